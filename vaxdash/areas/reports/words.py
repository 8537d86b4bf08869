"""The sentences about a ranking."""

import numpy as np

from model.areas.ranking import SURE
from model.dates import day_month
from model.summary import Interval
from vaxdash.areas.measures import people_text
from vaxdash.areas.study import Study
from vaxdash.reporting.estimates import Estimate

_PARTS = {
    0.05: "twentieth",
    0.1: "tenth",
    0.2: "fifth",
    0.25: "quarter",
    1 / 3: "third",
    0.5: "half",
}
COVERAGE_GAP = 0.15
SMALLER_THAN_IT_LOOKS = (
    "A map makes differences look larger than they are. In New York City, the quarter of residents "
    "ranked highest went on to have about a quarter more COVID-19 stays than average, and even "
    "hindsight finds little over a third more. That is one city and one disease: nothing is known "
    "for influenza."
)
TOO_CLOSE = (
    f"A rank is too close to call if the chance is under {SURE:.0%} that the area is on the right "
    "side of the line between chosen and not. The chosen areas together are surer than any one."
)
LIMITS = (
    "This ranks areas by risk. It does not model spread between them, and a dose's worth counts "
    "only the protection of the person who has it.",
    SMALLER_THAN_IT_LOOKS,
    "A season's pattern fades, so the top areas' share tends to come out a little below the "
    "estimate. The ranges allow for that, but not for the size of the season.",
    "Without local counts, a college or a prison can look poorer, and so at more risk, than it is.",
    "Race and ethnicity are never used, and coverage does not affect an area's rank.",
)


def percent(share: Interval) -> Estimate:
    return Estimate(*Interval(*(100 * x for x in share)), suffix="%", coarsest=1)


def times(ratio: Interval) -> Estimate:
    return Estimate(*ratio, finest=0.1, coarsest=0.1)


def top_words(study: Study) -> str:
    share = study.top.share_of_people
    near = (words for part, words in _PARTS.items() if abs(share / part - 1) < 0.05)
    return f"top {next(near, f'{share:.0%}')}"


def finding(study: Study) -> str:
    count, chosen = len(study.ranking.areas), len(study.top.areas)
    if study.ranking.is_flat:
        return (
            f"Nothing known of these {count:,} areas tells them apart. Add their ages, poverty or "
            "past admissions."
        )
    whose = "residents" if study.season.adds_up else "these areas' residents"
    *others, last = ["invented figures"] if study.ranking.invented else study.ranking.grounds
    last = last.removeprefix("score on ")
    grounds = f"{', '.join(others)} and {last}" if others else last
    return (
        f"Going by {grounds}, the {top_words(study)} of {whose}, in {chosen:,} of {count:,} areas, "
        f"has about {percent(study.top.share_of_risk).value} of hospital stays."
    )


def gain(study: Study) -> str:
    if study.ranking.is_flat:
        return ""
    if (ratio := study.season.gain(study.share)) is None:
        return "It is too late for more doses to prevent any."
    if ratio < 1.05:
        return "A dose there gives about the average direct protection."
    return f"A dose there gives about {ratio:.1f} times the average direct protection."


def left_text(study: Study, at: int) -> str:
    """Coverage of 100% or more says only that the area's people were miscounted."""
    return "not known" if study.season.coverage[at] == 1 else people_text(study.season.left[at])


def cautions(study: Study) -> list[str]:
    """Gravest first."""
    ranking, season, region = study.ranking, study.season, study.region
    source, found = ranking.source, []
    if source.invented:
        found.append(ranking.evidence)
    if source.people_assumed:
        found.append(
            "No file gives the areas' people, so each is taken to have the same number. Add a "
            "table of people before relying on the shares."
        )
    elif not season.adds_up:
        rest = (
            "The others are left out, and these areas are taken to be at its average risk."
            if season.covered < 1
            else "Check for a total or an overlap, and that this is the right region."
        )
        found.append(
            f"The areas hold {ranking.people.sum():,.0f} people, but {region.name} has "
            f"{region.population:,}. {rest}"
        )
    if source.has("coverage") and not source.invented:
        own = float(np.average(season.coverage, weights=ranking.people))
        planned = float(
            np.average(ranking.age_shares @ season.level.coverage, weights=ranking.people)
        )
        if abs(own - planned) > COVERAGE_GAP:
            found.append(
                f"The areas' coverage averages {own:.0%}, but the plan has {planned:.0%} "
                f"on {day_month(region.decision_date)}. If theirs is of another season or "
                "vaccine, the people left to vaccinate are wrong. Ranks are not affected."
            )
    if not (source.has("count") or ranking.is_flat):
        found.append(ranking.evidence)
    if not source.invented and source.has("count") and source.counted != "admissions":
        found.append(f"Past {source.counted} stand in for hospital stays.")
    if missing := source.has("count") and sum(area.count is None for area in source.rows):
        found.append(f"There is no count for {missing:,} of the areas, so less is known of them.")
    return found


def rank_text(study: Study, at: int) -> str:
    best, worst = study.ranking.rank_range[:, at]
    return f"{best:,}" if best == worst else f"{best:,} to {worst:,}"


def verdict(study: Study, at: int) -> str:
    side = "Chosen" if study.chosen[at] else "Not chosen"
    return f"{side}, too close to call" if study.too_close[at] else side
