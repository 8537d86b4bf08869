from datetime import date

import numpy as np
import pytest

from model.fitting import fit, fitted_region
from model.places import new_region
from model.region import Observed
from model.rollout.inputs.scenario import Scenario
from tests.model.fitting.test_season import SUNDAY, WAVE
from tests.places import save_county
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.estimates import Units
from vaxdash.rollout.effect import effect_of
from vaxdash.rollout.reports.answer import answer
from vaxdash.services.store import SavedRegion
from vaxdash.week.drawing import screen
from vaxdash.week.drawing.sketches import Bar, Bars, Curve, Spread, Timeline, ticks_to
from vaxdash.week.topics.base import in_whole_numbers
from vaxdash.week.topics.vaccination import prevented_so_far, vaccination

TEN = [
    *("What are we asked to decide?", "What does it cost?", "Is it getting worse here?"),
    *("Is it worse than last year?", "When will it peak?", "Will hospitals cope?"),
    *("What has vaccination achieved?", "Whom should extra effort reach?", "Where?"),
    "How sure is this?",
]


def said(briefing):
    return {x.question: x.text for x in briefing.answers}


def saved(service, *how):
    return service.store.save_region(SavedRegion(new_region(*how))).id


def test_a_fitted_county_answers_from_its_own_counts(county, briefing_of):
    briefing = briefing_of(county, beds=2, dollars=50_000)
    answers = said(briefing)
    assert list(answers) == TEN
    assert f"had {WAVE[18]} hospital stays, up from {WAVE[17]}" in answers[TEN[2]]
    assert f"{sum(WAVE[:19])} hospital stays, against {sum(WAVE[:19])}" in answers[TEN[3]]
    assert answers[TEN[5]].startswith("Hospitals will probably run short of beds")
    assert "should have enough" in said(briefing_of(county, beds=10**5))[TEN[5]]
    assert "They were not counted" in briefing.vaccination.answers[-1].text

    sketch = briefing.seasons[0].topic.sketch
    curves = {x.name: dict(zip(sketch.weeks, x.values, strict=True)) for x in sketch.curves}
    assert "gap" not in briefing.seasons[0].topic.caption
    assert curves["This season"][date(2026, 12, 12)] == WAVE[18]
    assert curves["Last season"][date(2027, 1, 16)] == max(WAVE)
    # The middle line stops before it could be read as the peak, which is a window.
    assert max(x for x, n in curves["Next 2 weeks"].items() if n) == date(2026, 12, 26)
    first, last = (f"{day.day} {day:%b}" for day in sketch.window)
    assert f"between {first} and {last}" in briefing.headline
    assert sketch.height == briefing.seasons[0].topic.figures[0].estimate.median


def test_what_was_prevented_so_far_follows_from_coverage_and_effectiveness(service, county):
    region, source = service.region(county), service.region(county.removesuffix("--fit"))
    found = prevented_so_far(region, source, service.run)
    # If a share p of stays is prevented, p / (1 - p) are for each one counted. By mid-December
    # 25% to 65% of those at risk are protected, by 30% to 55%.
    low, high = (sum(WAVE[:19]) * p / (1 - p) for p in (0.25 * 0.3, 0.65 * 0.55))
    assert low < found.median < high
    unvaccinated = source.replace(decision_date=source.start_date, weekly_doses=0)
    assert prevented_so_far(region, unvaccinated, service.run).hi == 0


def test_late_in_a_season_what_was_already_prevented_leads(service):
    counts = Observed(source="", first_date=SUNDAY, days_each=7, counts=WAVE[:32])
    source = new_region("Elm", "influenza", 10**6, date(2027, 3, 21))
    effect = effect_of(Scenario(region=fitted_region(source, fit(source, counts))), service.run)
    first = vaccination(effect, source, [], service.run).answers[0]
    assert first.short.startswith("By 13 Mar, influenza vaccination had prevented about")
    assert first.more.startswith("From 21 Mar to 30 Jun")


def test_two_diseases_share_the_beds(service, county, briefing_of):
    covid = save_county(service.store, "covid")
    both, flu = briefing_of(county), briefing_of(county, beside="none")
    assert [x.id for x in both.view.regions] == [county, covid]
    assert both.setting.label == "Elm County · Influenza and COVID-19, 2026–27"
    alone = [x.hospitals.figures[0].estimate for x in (flu, briefing_of(covid, beside="none"))]
    together = both.hospitals.figures[0].estimate
    # They seldom peak in the same week.
    assert max(x.median for x in alone) < together.median < sum(x.median for x in alone)
    assert "COVID-19 vaccination campaign should prevent" in both.vaccination.answers[2].text


def test_a_small_unfitted_county_says_what_it_cannot_and_what_would_let_it(service, briefing_of):
    briefing = briefing_of(saved(service, "Ash County", "influenza", 20_000, date(2031, 9, 15)))
    answers = said(briefing)
    assert list(answers) == TEN
    for question in (TEN[2], TEN[3], TEN[5], TEN[8]):
        assert answers[question].startswith("We cannot say")
    assert briefing.cautions == [
        "No local counts are used, so this is a typical season and not this one."
    ]
    # A sum that nobody entered is not put to a council.
    assert "$" not in answers[TEN[0]]
    assert answers[TEN[1]].startswith("No amount has been set. As an example")
    sketch = briefing.seasons[0].topic.sketch
    typical = next(x for x in sketch.curves if x.name == "A typical season")
    assert sketch.peak.values[np.argmax(typical.values)]


def test_whom_to_reach_draws_what_its_title_ranks(county, briefing_of):
    topic = briefing_of(county).whom
    bars, _ = topic.sketch.series.values()
    assert "65 and over" in topic.title
    assert topic.sketch.labels[np.argmax([bar.value for bar in bars])] == "Age 65+"


def test_a_pandemic_is_called_an_exercise_and_says_why_its_vaccine_does_little(
    service, briefing_of
):
    briefing = briefing_of("example--pandemic-severe-2026")
    answers = said(briefing)
    assert briefing.headline.startswith("In this exercise")
    assert "The vaccine is late" in answers["What would vaccination achieve?"]
    assert "clinic days" in answers[TEN[1]]
    assert "invented areas" in answers["Where?"]
    plan = answer(Scenario(region=briefing.region), Units(), service.run)
    deaths = next(x.value for x in plan.figures if x.label == "Deaths prevented")
    assert f"about {deaths} deaths" in briefing.vaccination.answers[1].text


def test_a_failed_fit_gives_no_outlook_and_says_so_first(service, briefing_of):
    counts = Observed(source="", first_date=SUNDAY, days_each=7, counts=(5000,) * 6)
    region = new_region("Elm", "influenza", 2000, SUNDAY)
    found = fit(region, counts)
    failed = SavedRegion(fitted_region(region, found), fit={"fit": found.model_dump(mode="json")})
    briefing = briefing_of(service.store.save_region(failed).id, beds=10)
    assert briefing.headline.startswith("There is no outlook")
    assert "do not rely on these figures" in briefing.cautions[0]
    assert briefing.seasons[0].topic.sketch.spread is None
    assert said(briefing)[TEN[5]].startswith("We cannot say")


def test_a_season_that_has_ended_says_so(service, briefing_of):
    briefing = briefing_of(saved(service, "Ash County", "influenza", 20_000, date(2020, 6, 30)))
    assert briefing.cautions[0] == "This season ended on 30 Jun 2020."
    assert list(said(briefing)) == TEN


@pytest.mark.parametrize(
    ("highest", "ticks"),
    [(0.3, [0, 1]), (7, [0, 2, 4, 6, 8]), (60, list(range(0, 61, 10))), (61, [0, 20, 40, 60, 80])],
)
def test_an_axis_has_round_whole_ticks(highest, ticks):
    assert ticks_to(highest) == ticks


def test_a_council_reads_no_fraction_of_a_stay():
    said = "about 4.4 hospital stays, about 1.2 deaths, about 0.49 illnesses, about 1.5 million"
    assert in_whole_numbers("about 0 beds, about 0% of it") == "less than one bed, about 0% of it"
    assert in_whole_numbers(said) == (
        "about 4 hospital stays, about 1 death, less than one illness, about 1.5 million"
    )


def test_an_area_s_name_stays_text_in_a_chart():
    bars = Bars("", ["1. <b>Hill</b>"], {"Risk": [Bar(1, "1", "#000000")]})
    assert screen.figure(bars, Size(900, 200))["data"][0]["y"] == ["1. &lt;b&gt;Hill&lt;/b&gt;"]


def test_only_a_band_s_rare_heights_run_off_the_top():
    def timeline(hi):
        return Timeline("", [SUNDAY], [Curve("", [100], "")], Spread([0], [10], [50], [hi]))

    assert (timeline(140).ticks[-1], timeline(140).is_cut) == (150, False)
    assert (timeline(900).ticks[-1], timeline(900).is_cut) == (200, True)
