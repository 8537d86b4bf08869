"""Every rollout page and export copes with the corners of valid input."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.io.json import to_json_plotly

from model.rollout.inputs.scenario import SPECS
from vaxdash.methods.page import MethodsPage
from vaxdash.reporting.charts.slide import standalone
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.rollout.pages.compare import ComparePage
from vaxdash.rollout.pages.plan import PlanPage
from vaxdash.rollout.reports.tabs import STAGES
from vaxdash.rollout.view import View, offered
from vaxdash.services.links import parse_query, write_query
from vaxdash.services.service import Service
from vaxdash.ui.controller import Controller
from vaxdash.ui.form import Request
from vaxdash.ui.page import Screen

EVERYTHING = {
    "priority": [{"groups": ["65+"], "earliest_date": "2021-02-01"}, "18-49 high"],
    "efficacy": [0.5, 0.6, 0.7],
    "protection": "hybrid",
    "uptake_by_group": {"65+": 0.9},
    "reproduction_number_range": [1.1, 1.3],
    "distancing": [{"start": "2021-01-01", "end": "2021-01-31", "reduction": 0.2}],
    "hospital_capacity": 500,
    "matched_chance": True,
    "outcome": "beds",
    "scale": "per_100k",
    "plans": [{"name": "A & B", "uptake": 0.3, "priority": ["5-17"]}],
}
CORNERS = [
    EVERYTHING,
    {"uptake": 0, "runs": 1},
    {"weekly_doses": 0, "dose_policy": "single_dose"},
    {"reproduction_number": 0, "initial_infections_scale": 0, "analysis": "efficacy"},
    {"rollout_date": "2021-09-17", "uptake": 1, "priority": []},
    {"rollout_date": "2020-11-08", "end_date": "2020-11-21", "weekly_doses": 50_000_000},
    {"efficacy": 0, "extra_contacts": 1, "initial_immunity_scale": 9, "analysis": "immunity"},
    {"region": "elm-town", "weekly_doses": 1, "outcome": "admissions"},
    {"region": "example--influenza-2026", "uptake": 0, "campaign_shift_days": 180},
    {"region": "example--covid-2026", "rollout_date": "2027-07-31", "scale": "per_100k"},
    {"region": "example--pandemic-moderate-2026", "reproduction_number": 0.5, "efficacy": 0},
]


@pytest.mark.slow
@pytest.mark.parametrize("values", CORNERS, ids=range(len(CORNERS)))
def test_every_view_draws_and_exports(service, town, values):
    service.store.save_region(town)
    tabs = offered("view", service.region(values.get("region", "austin-2020"))).keys() & STAGES
    views = [(PlanPage, "plans"), *((ComparePage, tab) for tab in sorted(tabs))]
    if "region" in values or values is EVERYTHING:  # It depends on little but the region.
        views.append((MethodsPage, "plans"))
    whole_year = "region" in values or "rollout_date" in values
    short = {} if whole_year else {"end_date": "2021-03-06"}
    for kind, tab in views:
        page = kind(service)
        state = page.read({"runs": 4, "view": tab, **short, **values})
        report = page.report(state)
        figures = [standalone(chart, "") for chart in report.charts]
        text = json.dumps(figures, allow_nan=False) + to_json_plotly(page.render(state, Screen()))
        text += WRITERS["csv"](report, "").decode()
        assert not {"nan", "inf", "None", "{"} & set(f"{report.headline} {report.summary}".split())
        assert ",nan," not in text


def test_a_link_holds_everything(service):
    view = View.read(service, EVERYTHING)
    assert View.read(service, parse_query(write_query(view.values()))) == view


def test_a_change_too_large_to_compute_leaves_the_page_as_it_was(service, monkeypatch):
    monkeypatch.setattr("vaxdash.services.service.MAX_REQUEST_PLANS", 1)
    step = {"edits": {"runs": {"text": "2000"}}}
    request = Request(number=1, page="compare", query="view=doses&runs=10", steps=[step])
    reply = Controller([ComparePage(service)]).answer(request)
    assert parse_query(reply["query"])["runs"] == "10"
    assert "too large for one request" in to_json_plotly(reply["tree"])


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["name", "groups", "start", "self"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=150)
@given(st.sampled_from([*SPECS, "plans", "pair", "model", "revision", "outcome"]), JUNK)
def test_any_link_gets_a_page(key, value):
    query = write_query({"runs": 2, "end_date": "2021-01-31", key: value})
    reply = Controller([PlanPage(Service(shared=True))]).answer(
        Request(number=1, page="", query=query)
    )
    drawn = to_json_plotly(reply["tree"])
    assert ("chart-weekly" in drawn) != ("This link cannot be opened" in drawn)
