"""No report on a fit contradicts itself, or the counts that it was given."""

import re
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from model.fitting import fit, fitted_region, outlook, seasonal, since_last_week
from model.places import new_region
from model.region import Observed
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from vaxdash.city.reports.findings import findings_report
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.estimates import Estimate
from vaxdash.rollout.effect import effect_of

SUNDAY = date(2026, 8, 2)
NUMBER, DAY = r"(\d[\d,]*)", r"(\d+ [A-Z][a-z]{2})"
JARGON = r"\b(median|runs|seed|fit(ted)?|leaky|efficacy|reproduction number|at most|up to)\b"


class Memo(dict):
    put = dict.__setitem__

    def run(self, scenarios, **keys):
        """Few runs, as the words must agree whatever the numbers are."""
        return run_plans([each.replace(runs=32) for each in scenarios], memo=self, **keys)


def wave(peak, height, width=3.5):
    return height * np.exp(-0.5 * ((np.arange(52) - peak) / width) ** 2)


# Admissions per 100,000 in each week of a season.
SHAPES = {
    "none": np.zeros(52),
    "level": np.full(52, 2.0),
    "early": 0.1 + wave(14, 10),
    "usual": 0.1 + wave(22, 12),
    "late": 0.1 + wave(31, 15),
    "twice": 0.1 + wave(20, 14, 2) + wave(29, 9, 2.5),
    "summer and winter": 0.4 + wave(4, 2) + wave(23, 3) + wave(55, 2),
    "over": wave(12, 6, 2),
}


def number(text):
    return float(re.sub("none|no", "0", text.replace(",", "")))


def day_of(text):
    """Reports leave the year out. None of these runs past the August after its start."""
    day = datetime.strptime(f"{text} 2026", "%d %b %Y").date()
    return day if day.month >= 8 else day.replace(year=2027)


@pytest.mark.slow
@settings(max_examples=10, phases=[Phase.explicit, Phase.generate])
@given(
    disease=st.sampled_from(["influenza", "covid"]),
    people=st.sampled_from([500, 3000, 60_000, 1_000_000, 20_000_000]),
    weeks=st.integers(1, 47),
    shape=st.sampled_from(list(SHAPES)),
    last_season=st.sampled_from([None, "usual", "none"]),
    estimated=st.booleans(),
    capacity=st.none() | st.integers(1, 300),
)
@example("covid", 20_000_000, 50, "summer and winter", None, False, None)
@example("covid", 20_000_000, 14, "summer and winter", "usual", True, 1)
@example("influenza", 1_000_000, 20, "none", None, False, 50)
@example("influenza", 20_000_000, 28, "twice", "usual", False, None)
@example("influenza", 1_000_000, 19, "level", "usual", False, 300)
def test_no_outlook_contradicts_itself(
    disease, people, weeks, shape, last_season, estimated, capacity
):
    counted_among = 30_000_000 if estimated else people
    rates = [*(SHAPES[last_season] if last_season else ()), *SHAPES[shape][:weeks]]
    counts = np.random.default_rng(weeks).poisson(np.array(rates) * counted_among / 1e5).tolist()
    first, as_of = SUNDAY - timedelta(364 * bool(last_season)), SUNDAY + timedelta(7 * weeks - 1)
    observed = Observed(source="", first_date=first, days_each=7, counts=counts)
    if estimated:
        observed = Observed.from_state("", first, counts, counted_among, people)
    source = new_region("Elm", disease, people, min(as_of + timedelta(8), date(2027, 6, 1)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(seasonal, "PARTICLES", 512)
        found = fit(source, observed)
        region, run = fitted_region(source, found), Memo().run
        report = findings_report(region, {"fit": found.model_dump(mode="json")}, run, capacity)
        if "does not follow" in report.headline:
            assert "season" not in [chart.key for chart in report.charts]
            return
        news = " ".join(since_last_week(region, run))
    seen = outlook(region, run, capacity)
    said = " ".join([*seen.sentences(), news, *(f"{x.title}. {x.subtitle}" for x in report.charts)])
    check_the_trend(report.headline, news, counts[-weeks:], seen)
    check_the_peak(report, said, seen)
    check_the_numbers(report, said, seen)
    assert not re.search(JARGON, " ".join([report.headline, *(x.title for x in report.charts)]))
    effect = effect_of(Scenario(region=region), run)
    figures = {each.label.split(" from ")[0]: each for each in report.figures}
    assert figures["Hospital stays"].value == Estimate(*effect.to_come("admissions")).value
    every, to_come, _ = report.tables[0].rows
    assert every[1] >= to_come[1]
    assert every[2] == Estimate(*effect.prevented("admissions").saved)


def check_the_trend(headline, news, counts, seen):
    recent = counts[-4:]
    if sum(recent) < 10:
        assert not re.search(r"rising|falling|to rise|to fall", headline)
    assert ("counted yet" in headline) == (not any(counts))
    if re.search(r"probably (still )?rising|are up", headline):
        assert counts[-1] >= counts[-2]
        assert counts[-1] > min(recent)
        assert "down from" not in news
        assert "had no hospital" not in news
    if re.search(r"probably falling|are down", headline):
        assert counts[-1] <= counts[-2]
        assert "up from" not in news
    if re.search(r"probably (still )?rising|likely to rise", headline):
        assert seen.chance_rising > 0.5
        assert not re.search("was probably|may have been", headline)
    if "still rising" in headline:
        assert seen.chance_peak_passed < 0.75
    if re.search(r"probably falling|likely to fall", headline):
        assert seen.chance_rising < 0.5
        assert ("likeliest time" in headline) == ("a rise should follow" in headline)


def check_the_peak(report, said, seen):
    when = report.figures[0]
    if "too small for a clear peak" in report.headline:
        assert when.value == "–"
        assert not re.search("busiest week [a-z ]*(had|may have)", said)
    if past := re.search(rf"(was probably|which was|may have been) in the week to {DAY}", said):
        assert day_of(past[2]) <= seen.as_of
    assert bool(re.search("busiest week( of this wave)? had", said)) <= (
        seen.chance_peak_passed >= 0.75
    )
    drawn = report.charts[0].draw(Size(600, 300))["layout"]["shapes"]
    if coming := re.search(rf"between {DAY} and {DAY}", report.headline):
        first, last = map(day_of, coming.groups())
        assert seen.as_of < first < last <= seen.last_date
        assert when.value == f"{coming[1]} to {coming[2]}"
        assert (drawn[0]["x0"], drawn[0]["x1"]) == (str(first), str(last))


def check_the_numbers(report, said, seen):
    ranges = rf"about {NUMBER} [a-z ]+, though it could be (?:as few as )?(none|[\d,]+\d|\d)?"
    for middle, lo, hi in re.findall(rf"{ranges}(?: or )?(?:as many as {NUMBER})?", said):
        assert not lo or number(lo) < number(middle)
        assert not hi or number(middle) < number(hi)
    assert not re.search(
        r"(?<![\d,.])1 (beds|hospital stays)|(?<![\d,.])[02-9] (bed|hospital stay)\b", said
    )
    count = r"(?:an estimated )?(none|no|[\d,.]+)"
    for way, now, then in re.findall(rf"is (\w+) than the last: {count}\D+?against {count} ", said):
        assert number(now) > number(then) if way == "worse" else number(now) < number(then)
    beds = next(each for each in report.figures if each.label.startswith("Beds"))
    assert set(re.findall(rf"may need about {NUMBER}", said)) == {beds.value}
    typical = report.charts[1].draw(Size(600, 300))["data"][0]["y"]
    assert max(typical) == pytest.approx(seen.peak_beds.median, rel=0.15, abs=1)
    if "enough beds" in said:
        assert seen.peak_beds.median <= seen.capacity
    if "probably run short" in said:
        assert seen.peak_beds.median > seen.capacity


@pytest.mark.parametrize(
    ("disease", "words"), [("influenza", "as they usually are"), ("covid-2020", "older, high-risk")]
)
def test_a_fit_says_truly_where_doses_with_no_group_went(disease, words):
    region = new_region("Elm", disease, 100_000, date(2026, 8, 1))
    given = [{"date": region.start_date + timedelta(3), "first": 3000}]
    counts = Observed(source="", first_date=region.start_date, days_each=7, counts=(2, 3, 2))
    found = fit(region.replace(doses_given=given), counts)
    [note] = [each for each in found.notes if "Doses with no" in each]
    children = fitted_region(region.replace(doses_given=given), found).first_day_headcount()[:4, 1:]
    assert words in note
    assert children.any() == (disease == "influenza")
