"""What the browser is sent: a stage at a time, and only what it lacks."""

import json
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from dash import html
from plotly.io.json import to_json_plotly

from model.rollout.engines import kernel
from model.rollout.engines.simulation import Simulation
from tests.servers import wait_until
from vaxdash.rollout.charts.weekly import Weekly
from vaxdash.rollout.pages.compare import ComparePage
from vaxdash.rollout.pages.plan import PlanPage
from vaxdash.services import pacing
from vaxdash.services import service as services
from vaxdash.services.pacing import NotNowError
from vaxdash.services.settings import Settings
from vaxdash.services.turns import LATER, Visit
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request
from vaxdash.ui.wire import encode


@pytest.fixture
def service(tmp_path):
    return services.Service(Settings(cache_dir=tmp_path), shared=True)


@pytest.fixture
def ask(service):
    controller = Controller([PlanPage(service), ComparePage(service)])
    usual = {"number": 1, "visitor": 7, "page": "", "query": "runs=8"}
    return lambda **request: controller.answer(Request(**usual | request))


@pytest.fixture
def plans(monkeypatch):
    """An entry for each plan that is run."""
    run, original = [], Simulation.plan
    monkeypatch.setattr(Simulation, "plan", lambda *given: run.append(1) or original(*given))
    return run


def shown(reply):
    return to_json_plotly(reply["tree"])


def test_the_first_answer_runs_one_plan_and_the_stages_end_as_the_whole_page(ask, plans):
    first = ask(stage=1)
    assert (len(plans), first["next"]) == (1, 2)
    assert "data-pending" in shown(first)
    assert ask(stage=1)["next"] == 2
    assert len(plans) == 1  # Looking ahead runs nothing.
    second = ask(stage=2)
    assert second["next"] is None
    assert shown(second) == shown(ask())


def test_finished_results_are_kept_for_the_same_link_and_screen_only(ask, monkeypatch):
    finished = encode(ask(stage=2))
    drawn, original = [], Weekly.draw
    monkeypatch.setattr(Weekly, "draw", lambda *given: drawn.append(1) or original(*given))
    assert encode(ask(stage=1)) == finished
    assert drawn == []
    others = [{"width": 400}, {"query": "runs=8&outcome=beds"}, {"query": "runs=8&table=doses"}]
    replies = [ask(stage=1, **each) for each in others]
    assert [reply["next"] for reply in replies] == [None] * 3  # All their plans are cached.
    assert len(drawn) == 3


def test_a_later_stage_keeps_what_was_said_of_the_first(ask):
    edits = {"uptake": {"text": "many"}}
    first = ask(stage=1, steps=[{"action": "nonsense"}, {"edits": edits}])
    second = ask(stage=2, **{key: first[key] for key in ("query", "held", "errors", "messages")})
    for words in ("no such action", "from 0 to 100", '"value":"many"'):
        assert words in shown(second)


def test_a_stage_too_large_to_compute_says_so_and_leaves_the_others(ask, monkeypatch):
    monkeypatch.setattr(services, "MAX_REQUEST_PLANS", 0.1)
    reply = ask(stage=2)
    assert reply["next"] is None
    assert "too large for one request" in shown(reply)
    assert "key-figures" in shown(reply)
    assert "data-pending" not in shown(reply)


def test_comparisons_stop_when_their_visitor_moves_on(ask, service, plans, monkeypatch):
    ask(stage=1)
    original = Simulation.plan

    def plan(*given):
        # Another visitor's move, and then a move of our own.
        with service.turns.answering(Visit(8 if len(plans) < 3 else 7, 2)):
            return original(*given)

    monkeypatch.setattr(Simulation, "plan", plan)
    with pytest.raises(NotNowError):
        ask(stage=2)
    assert len(plans) == 4


def test_first_answers_go_ahead_of_comparisons(ask, service, plans, monkeypatch):
    with service.turns.take("somebody's comparisons", LATER):
        ask(stage=1)  # It would wait for ever if the queue were shared.
    monkeypatch.setattr(pacing, "LONGEST_PAUSE_SECONDS", 600)
    with ThreadPoolExecutor(1) as pool:
        with service.turns.answering(Visit(8, 1)):
            comparisons = pool.submit(ask, stage=2)
            wait_until(lambda: service.turns.in_use(LATER), "the comparisons' turn")
            ask(stage=1, query="runs=8&uptake=0.5")
            assert len(plans) == 2
        assert comparisons.result()["next"] is None


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has priorities by thread")
def test_only_comparisons_and_jobs_run_at_a_lower_priority(ask, service, monkeypatch):
    usual, seen, original = os.nice(0), [], kernel.advance
    lower = min(usual + 10, 19)
    monkeypatch.setattr(kernel, "advance", lambda *x: seen.append(os.nice(0)) or original(*x))
    ask(stage=1)
    assert set(seen) == {usual}
    seen.clear()
    ask(stage=2)
    assert set(seen) == {lower}
    service.jobs.start("key", lambda _: os.nice(0))
    wait_until(lambda: service.jobs.status("key").state == "done", "the job")
    assert (service.jobs.status("key").result, os.nice(0)) == (lower, usual)


def test_one_dose_or_two_first_sets_the_policies_side_by_side(ask, plans):
    tab = {"page": "compare", "query": "runs=8&view=doses"}
    first = shown(ask(stage=1, **tab))
    assert len(plans) == 4  # each policy, as assumed and at one efficacy
    assert "With both at 52%" in first
    assert "data-pending" in first
    assert shown(ask(stage=2, **tab)) == shown(ask(**tab))


def nodes(node):
    if isinstance(node, list):
        for child in node:
            yield from nodes(child)
    elif isinstance(node, dict):
        yield node
        yield from nodes(node.get("props", {}).get("children"))


def plain(tree, known=None):
    """As assets/tree.js reads a reply, less what Dash would leave out or ignore."""
    if isinstance(tree, list):
        return [plain(child, known) for child in tree]
    if not isinstance(tree, dict):
        return tree
    if "same" in tree:
        return plain(known[tree["same"]])
    children = plain(tree["props"].get("children"), known)
    return tree["type"], tree["namespace"], tree["props"] | {"children": children}


def test_only_what_changed_is_sent_and_it_adds_up_to_the_page(ask):
    before = encode(ask())
    known = {x["digest"]: x for x in nodes(json.loads(before)["tree"]) if "digest" in x}
    reply = ask(steps=[{"edits": {"outcome": {"choice": "beds"}}}])
    after = encode(reply, known)
    assert len(after) < len(before) / 3
    assert len(re.findall(b'"data-figure"', after)) == 1
    assert plain(json.loads(after)["tree"], known) == plain(json.loads(shown(reply)))


def test_odd_values_are_sent_as_json_that_a_browser_reads():
    figure = {"data-figure": {"y": [np.int64(2), np.float32(0.5), float("nan")], "x": np.arange(2)}}
    tree = json.loads(encode({"number": 1, "tree": html.Div("\ud800", **figure)}))["tree"]
    assert tree["props"] == {
        "children": "\ud800",
        "data-figure": {"y": [2, 0.5, None], "x": [0, 1]},
    }
