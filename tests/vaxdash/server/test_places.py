import re

import pytest

from vaxdash.server.places import COOKIE
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings

EXAMPLE = "example--influenza-2026"


def visit(client, page, query="", steps=(), base="/"):
    """The top bar's links, by their words."""
    asked = {"number": 1, "page": page, "query": query, "steps": list(steps), "stage": 1}
    bar = client.post(f"{base}_page", json=asked).get_json()["tree"]["props"]["children"][0]

    def links(node):
        if isinstance(node, list):
            return [link for child in node for link in links(child)]
        if not isinstance(node, dict):
            return []
        props = node["props"]
        own = [(props["children"], props["href"])] if node["type"] == "A" else []
        return own or links(props.get("children"))

    return dict(links(bar))


def region_in(address):
    return (re.search(r"region=([\w-]+)", address) or [None, None])[1]


@pytest.fixture
def store(tmp_path):
    return Service(Settings(data_dir=tmp_path / "data", cache_dir=tmp_path / "cache")).store


def test_the_bar_follows_a_user_s_week_and_takes_the_place_to_every_page(client_of, store, town):
    saved = store.save_region(town)
    links = visit(client_of(public=True), "", f"region={saved.id}&runs=2")
    assert list(links)[:5] == ["This week", "Plan the rollout", "Compare plans", "Budget", "Where"]
    assert (list(links)[-1], len(links)) == ("My city", 10)
    assert {region_in(x) for x in links.values()} == {saved.id}
    assert links["This week"] == f"./week?region={saved.id}"  # with no revision: the newest


def test_a_bare_address_returns_to_the_chosen_place_until_it_is_unlisted(client_of, store, town):
    saved, client = store.save_region(town), client_of(public=True, base_path="/vax/")
    assert client.get("/vax/").status_code == 200
    visit(client, "", f"region={saved.id}&runs=2", base="/vax/")
    assert client.get("/vax/").location == f"/vax/week?region={saved.id}"
    assert client.get("/vax/?uptake=0.5").status_code == 200
    assert region_in(visit(client, "nowhere", base="/vax/")["Budget"]) == saved.id
    store.unlist_region(saved.id)
    assert client.get("/vax/").status_code == 200


def test_an_old_link_to_the_paper_s_scenario_is_no_choice_but_picking_it_is(client_of):
    client = client_of(public=True)
    visit(client, "", f"region={EXAMPLE}&runs=2")
    links = visit(client, "", "region=austin-2020&runs=2")
    assert (region_in(links["Budget"]), region_in(links["Who first?"])) == ("austin-2020", None)
    assert client.get("/").location == f"/week?region={EXAMPLE}"
    picked = {"edits": {"region": {"choice": "austin-2020"}}}
    visit(client, "", f"region={EXAMPLE}&runs=2", [picked])
    assert client.get("/").status_code == 200


def test_a_cookie_that_names_no_region_is_ignored(client_of):
    client = client_of(public=True)
    client.set_cookie(COOKIE, "no such place")
    assert client.get("/").status_code == 200
