"""No report contradicts itself, whatever the place, the date and the counts."""

import re
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from model.errors import InputError
from model.fitting import fit, fitted_region
from model.observed import Observed
from model.places import new_region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from vaxdash.reporting.charts.base import Size
from vaxdash.rollout.effect import effect_of
from vaxdash.rollout.reports.levers import levers_stages
from vaxdash.rollout.reports.overview import overview_report
from vaxdash.rollout.view import View

NUMBER = r"(−?[\d,]*\.?\d+)"
NONSENSE = (
    r"\bnan\b|\binf\b|None|[Aa]bout (0|under|−\S+) |  |\.\.|\b1 (deaths|illnesses|hospital stays)"
)
SEASON_STARTS = date(2026, 8, 1)


def number(text):
    return float(text.replace("under 0.1", "0.05").rstrip("%").replace(",", "").replace("−", "-"))


def place_of(disease, people, day, counts):
    today = SEASON_STARTS + timedelta(day)
    place = new_region("Elm", disease, people, today)
    last = today - timedelta(today.isoweekday() % 7 + 1)  # a Saturday
    first = last - timedelta(7 * len(counts) - 1)
    if not counts or not place.is_seasonal or first < place.start_date:
        return place
    weekly = tuple(round(each * people / 1e6) for each in counts)
    series = Observed(source="Invented", first_date=first, days_each=7, counts=weekly)
    place = place.replace(observed={"admissions": series.model_dump()})
    try:
        return fitted_region(place, fit(place))
    except InputError:  # too few counts to fit
        return place


def check_the_headline(report, result):
    figures = {each.label: each for each in report.figures}
    lead = next(x for x in report.figures if re.fullmatch(r"[\w ]+ prevented", x.label))
    outcome = lead.label.split()[0].lower().replace("hospital", "admissions")
    share = next(
        (x for x in report.figures if x.label.startswith("Share") and x.value != "–"), None
    )
    headline = report.headline
    if said := re.search(rf"(?<!changes )(?:would|should) prevent about {NUMBER}", headline):
        assert said[1] == lead.value
        assert number(said[1]) <= result.baseline.total(outcome).max()
        assert not share or 0 <= number(share.value) <= 100
    if said := re.search(rf"{NUMBER}% of those expected", headline):
        assert f"{said[1]}%" == share.value
    if said := re.search(rf"changes would (prevent|lead to) about {NUMBER}", headline):
        way = "More" if said[1] == "prevent" else "Fewer"
        [label] = [x for x in figures if x.endswith("with your changes")]
        assert label.startswith("More prevented") == (way == "More")
        assert figures[label].value == said[2]
    if part := figures.get("Of those, by doses still to come"):
        assert 0 <= number(part.value) <= number(lead.value)
        if "Most of that comes from doses still" not in headline:
            assert number(part.value) <= 0.75 * number(lead.value)
    if re.search("no doses are given|All of that comes", headline):
        assert report.charts[2].title.startswith("No ")
    if "no clear difference" in headline and "Your changes" not in headline:
        assert not any("of the benefit" in each for each in report.cautions)


def check_the_peak(chart):
    if said := re.search(r"(lowers|raises) the .* by about (\d+)%", chart.title):
        lines = [x["y"] for x in chart.draw(Size(600, 300))["data"] if "hovertext" in x]
        change = 100 * (max(lines[1]) / max(lines[0]) - 1)
        assert change == pytest.approx(int(said[2]) * (1 if said[1] == "raises" else -1), abs=0.51)


def check_the_ranking(chart):
    """The title names the best by direct protection first, and the best in all last."""
    figure = chart.draw(Size(900, 400))
    rows = [
        re.sub(r"</?b>", "", x).replace("<br>", " ") for x in figure["layout"]["yaxis"]["ticktext"]
    ]
    direct, in_all = (np.array(trace["x"]) for trace in figure["data"])
    ages = [
        f"Age {x}".replace(" and over", "+")
        for x in re.findall(r"\d+–\d+|\d+ and over", chart.title)
    ]
    named = [rows.index(x) for x in re.findall("“(.*?)”", chart.title) or ages]
    if not named:
        return
    if chart.key == "levers":  # Some of its rows are never recommended.
        assert direct[named[0]] > 0 or in_all[named[0]] > 0
        assert in_all[named[-1]] >= in_all[named[0]]
        return
    assert direct[named[0]] == direct.max()
    if re.search("may (do|prevent) more|does most|prevents the most", chart.title):
        assert in_all[named[-1]] == in_all.max()


CHANGES = [
    *({}, {}, {}, {"uptake": 0.05}, {"uptake": 0.9}, {"efficacy": 0.02}),
    *({"weekly_doses": 3}, {"extra_contacts": 1.5}, {"minimum_age": 65}),
]


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(["influenza", "covid", "pandemic-severe", "pandemic-moderate"]),
    st.sampled_from([300, 1000, 6000, 40_000, 300_000, 4_000_000]),
    st.integers(0, 325),
    st.just([]) | st.lists(st.integers(0, 300), min_size=4, max_size=8),
    st.sampled_from(CHANGES),
)
@example("pandemic-severe", 500, 141, [], {})
@example("influenza", 40_000, 14, [], {})
@example("covid", 1000, 261, [104, 159, 152, 153, 282], {})
@example("influenza", 1000, 0, [], {})
@example("influenza", 300_000, 290, [90, 50, 20, 8, 3, 0], {})
def test_no_report_contradicts_itself(disease, people, day, counts, changes):
    kept = {}

    class Memo:
        get, put = kept.get, kept.__setitem__

    def run(scenarios, **options):
        return run_plans(scenarios, memo=Memo, **options)

    view = View.of(Scenario(region=place_of(disease, people, day, counts), runs=32, **changes))
    report, levers = overview_report(view, run), next(levers_stages(view, run))
    for each in (report, levers):
        titles = [text for chart in each.charts for text in (chart.title, chart.subtitle)]
        for text in (each.headline, *each.warnings, *titles):
            assert not re.search(NONSENSE, text.replace("None held", "")), text
    check_the_headline(report, effect_of(view.scenario, run).result)
    check_the_peak(report.charts[0])
    check_the_ranking(report.charts[1])
    check_the_ranking(levers.charts[0])
