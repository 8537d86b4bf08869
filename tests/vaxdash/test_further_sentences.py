"""Over places, dates and counts, no report of the further models contradicts itself."""

import json
import re
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from model.agents.engine import run_study
from model.agents.findings import Findings
from model.places import new_region
from model.targeting.strategies import STRATEGIES
from vaxdash.agents.reports.report import agents_report
from vaxdash.agents.view import StudyView
from vaxdash.profile.reports.tabs import tab_report
from vaxdash.profile.view import TAB_LABELS, ProfileView
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.estimates import Estimate
from vaxdash.services.service import Service
from vaxdash.targeting.reports.briefing import briefing
from vaxdash.targeting.reports.words import way
from vaxdash.targeting.view import SPOKEN, TargetingView

pytestmark = pytest.mark.slow

JARGON = r"\b(median|runs?|seed|fit(ted)?|leaky|efficac\w+|reproduction|replicates?|avert\w*|R0)\b"
QUICK = settings(phases=[Phase.explicit, Phase.generate])  # Each try runs a model.
SHARES = st.sampled_from([0, 0.01, 0.3, 0.5, 0.68, 0.95])
places = st.tuples(
    st.sampled_from(["influenza", "covid", "pandemic-severe", "covid-2020"]),
    st.sampled_from([40, 500, 20_000, 1_000_000]),
    st.sampled_from([0, 141, 240, 333]),  # days after 1 August; the last ends influenza's season
)


@pytest.fixture(scope="module")
def shared():
    return Service()


@cache
def region_of(disease, people, days):
    return new_region("Elm", disease, people, date(2026, 8, 1) + timedelta(days))


def number(text):
    return float(text.replace(",", ""))


def check_words(report):
    """What holds of every report."""
    titles = [chart.title for chart in report.charts]
    for text in (report.headline, *titles, *(x.label for x in report.figures), *report.cautions):
        assert not re.search(JARGON, text) and "  " not in text and ".." not in text, text
        assert not re.search(r"\b(about 0|about 1 \w+s|1 people)\b(?![.,]\d)", text), text
    assert report.headline[0].isupper() and report.headline.endswith(".")
    assert "lowing the spread" in report.cautions[0]
    drawn = [chart.draw(Size(500, 300)) for chart in report.charts]
    tables = [table.as_numbers() for table in report.all_tables()]
    text = json.dumps([report.headline, titles, drawn, tables], allow_nan=False, default=str)
    assert not re.search(r"\b(nan|inf|None(?! is enough))\b", text)
    for table in report.all_tables():
        for cell in (x for row in table.rows for x in row if isinstance(x, Estimate)):
            assert cell.lo <= cell.median + 1e-9 <= cell.hi + 2e-9
            assert cell.suffix != "%" or cell.hi <= 100 + 1e-9


@settings(QUICK, max_examples=20)
@example(("influenza", 20_000, 333), 0.13, None, "age", "deaths")
@example(("pandemic-severe", 500, 0), 1.5, 1, "optimal", "cases")
@given(
    places,
    st.sampled_from([0, 0.001, 0.13, 0.5, 1.5]),
    st.sampled_from([None, 0, 0.3, 1]),
    st.sampled_from(list(STRATEGIES)),
    st.sampled_from(list(SPOKEN)),
)
def test_who_first(shared, place, supply, efficacy, strategy, outcome):
    region = region_of(*place)
    values = {"vaccinated": round(supply * region.population), "strategy": strategy}
    values |= {"outcome": outcome} | ({} if efficacy is None else {"efficacy": efficacy})
    view = TargetingView.read(shared, values, region)
    report = briefing(view)
    check_words(report)
    for key, total in view.study.totals.items():
        assert 0 <= view.averted[strategy][key].number.median <= total * (1 + 1e-9)
    assert view.study.totals["deaths"] <= view.place.reachable <= region.population
    assert view.study.totals["cases"] <= view.place.reachable * (3 if region.is_seasonal else 1)
    tiers = next(table for table in report.tables if table.title.startswith("Order of tiers"))
    assert sum(row[4] for row in tiers.rows) == view.doses <= sum(row[2] for row in tiers.rows)
    if said := re.search(r"could prevent about ([\d,.]+) ", report.headline):
        assert said[1] in [figure.value for figure in report.figures]
    if "too late" in report.headline or "no order prevents anything" in report.headline:
        assert view.averted[strategy][outcome].percent.median < 1
    shares = {way(view, key): x[outcome].percent.median for key, x in view.averted.items()}
    if best := re.match(r"Going (.+) prevents (the most|as many)", report.charts[0].title):
        level = 1e-5 if best[2] == "the most" else 1  # as far as rounding shows
        assert shares[best[1]] == pytest.approx(max(shares.values()), abs=level)
        assert "makes no difference" not in report.headline


@settings(QUICK, max_examples=25)
@given(places, st.sampled_from(list(TAB_LABELS)), SHARES, SHARES, st.sampled_from([1, 2]))
def test_the_profile(shared, place, tab, efficacy, coverage, programme):
    values = {"region": region_of(*place), "view": tab, "ve_s": efficacy, "coverage": coverage}
    view = ProfileView.read(shared, values | {"programme": programme, "horizon_days": 365})
    report = tab_report(view, lambda view: None)
    check_words(report)
    assert report.headline.startswith("This page asks a pandemic's") == view.region.is_seasonal
    if needed := re.search(r"infection by ([\d.]+)% to stop", report.headline):
        assert number(needed[1]) <= 100
        if "is enough." in report.headline:
            assert 100 * efficacy >= number(needed[1]) and view.inputs.rv() <= 1
        if "falls short" in report.headline or "only postpones it:" in report.headline:
            assert 100 * efficacy < number(needed[1]) and view.inputs.rv() > 1
    if tab == "answer":
        assert all(row[2] <= 1.01 * row[1] + 0.001 for row in report.tables[0].rows)


@cache
def one_simulation(service):
    view = StudyView.read(service, {"region": "austin-2020", "agents": 5000, "replicates": 1})
    [one] = zip(*run_study(view.study).runs, strict=True)
    return view.study.replace(agents=200_000, replicates=6), one


@settings(QUICK, max_examples=12)
@given(st.sampled_from([0, 0.1, 1, 1.2, 3]), st.sampled_from([0, 0.47, 1, 1.3]), st.integers(0, 9))
def test_the_second_opinion(shared, size, left, seed):
    """Invented results stand in for the model's, which is slow."""
    study, one = one_simulation(shared)
    runs = Findings.of(study, [one] * 6).runs
    runs.daily[:] = 0
    deaths = size * np.median(study.baseline.total("deaths")) / study.scale
    counts = np.random.default_rng(seed).poisson(deaths * np.array([1, left, left, left]), (6, 4))
    runs.daily[:, :, -1, -1] = counts
    report = agents_report(StudyView(study), Findings(study, runs), shared.run)
    check_words(report)
    ours, theirs, our_size, their_size = (figure.estimate for figure in report.figures)
    if "models agree" in report.headline:
        assert abs(our_size.median / their_size.median - 1) <= 0.25
    if "that vaccination helps" in report.headline:
        assert ours.median > 0 and theirs.lo > 0
    if "within their ranges" in report.headline:
        assert ours.lo <= theirs.hi and theirs.lo <= ours.hi
    assert "about −" not in report.headline
