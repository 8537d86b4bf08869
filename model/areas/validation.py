"""Does a ranking find the people at risk? On real years, and on counties whose truth is known."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model.ages import Array
from model.areas import priors, regression
from model.areas.inputs import Area, Areas
from model.areas.ranking import OWN_DRIFT, QUARTER, Ranking, how_many, rank
from model.checks import Check
from model.data import read_toml
from model.places import builtin_region
from model.region import Region

SCORES = "areas_scores.toml"  # made by benchmarks/areas_scores.py
WITHIN = 0.03
THINNED, SEEDS = 50, 100
COUNTIES, TRACTS = 40, 150
_REGION = "example--covid-2026"  # It gives only how admissions rise with age.


def score(order_by: Array, people: Array, admissions: Array) -> float:
    """The admission rate among the top quarter of people, in whole areas, over everyone's."""
    order = np.argsort(-order_by, kind="stable")
    top = order[: how_many(people[order], QUARTER)]
    return float(admissions[top].sum() / people[top].sum() / (admissions.sum() / people.sum()))


def _ranked(
    rows: Sequence[Area], counts: Sequence[Any] | None, region: Region
) -> tuple[Ranking, NDArray[Any]]:
    """The ranking that a user would get, and the place in it of each of `rows`."""
    given = counts or [None] * len(rows)
    # Through `Area`, so that counts from 1 to 10 are hidden as an upload's are.
    areas = (Area(**dict(row) | {"count": x}) for row, x in zip(rows, given, strict=True))
    ranking = rank(Areas(rows=tuple(areas)), region)
    place = {area.code: at for at, area in enumerate(ranking.areas)}
    return ranking, np.array([place[row.code] for row in rows])


def year_scores(
    rows: Sequence[Area], before: Array, after: Array, seeds: int = SEEDS
) -> dict[str, float]:
    """Rank on the admissions `before`, and score on those `after`."""
    region, people = builtin_region(_REGION), priors.column(rows, "people")

    def ours(counts: Array | None) -> float:
        listed = None if counts is None else counts.astype(int).tolist()
        return score(-_ranked(rows, listed, region)[1], people, after)

    top = _ranked(rows, before.astype(int).tolist(), region)[0].top()
    thinned = [
        np.random.default_rng(n).binomial(before.astype(int), 1 / THINNED) for n in range(seeds)
    ]
    found = {
        "ours": ours(before),
        "last_rate": score(before / people, people, after),
        "poverty": score(priors.column(rows, "share_poor"), people, after),
        "hindsight": score(after / people, people, after),
        "no_counts": ours(None),
        "thinned_ours": np.mean([ours(each.astype(float)) for each in thinned]),
        "thinned_rate": np.mean([score(each / people, people, after) for each in thinned]),
        **{f"claimed_{x}": y / top.share_of_people for x, y in top.share_of_risk._asdict().items()},
    }
    if not np.isnan(coverage := priors.column(rows, "coverage")).any():
        found["low_coverage"] = score(-coverage, people, after)
    return {name: round(float(value), 3) for name, value in found.items()}


def simulated(progress: Callable[[float], None] = lambda _: None) -> dict[str, float]:
    """Counties of tracts with about six admissions each, so that most counts are hidden."""
    region, random = builtin_region(_REGION), np.random.default_rng(0)
    rates, found = priors.age_rates(region), []
    for county in range(COUNTIES):
        people = random.integers(2000, 7000, TRACTS).astype(float)
        poor, old = random.beta(2, 11, TRACTS), random.beta(6, 30, TRACTS)
        rows = [
            Area(code=str(at), people=people[at], share_poor=poor[at], share_65_plus=old[at])
            for at in range(TRACTS)
        ]
        by_poverty = random.uniform(1.2, 3.2) ** priors.disadvantage(rows)
        own = random.gamma(regression.USUAL_SHAPE, 1, TRACTS)
        risk = priors.age_shares(rows, region) @ rates * by_poverty * own
        counts = random.poisson(6 * people * risk / np.mean(people * risk))
        risk = risk * np.exp(random.normal(0, OWN_DRIFT, TRACTS))  # the season to come
        risk /= np.average(risk, weights=people)
        ranking, at = _ranked(rows, counts.tolist(), region)
        inside = (ranking.lo[at] <= risk) & (risk <= ranking.hi[at])
        order = np.argsort(-risk)
        truly_top = np.isin(np.arange(TRACTS), order[: how_many(people[order], QUARTER)])
        right = (truly_top == (at < len(ranking.top().areas)))[~ranking.too_close()[at]]
        scores = (score(x, people, people * risk) for x in (-at, counts / people))
        found.append([inside.mean(), right.mean(), *scores])
        progress((county + 1) / COUNTIES)
    names = ("inside", "called_right", "ours", "rate")
    return dict(zip(names, np.mean(found, axis=0).round(3).tolist(), strict=True))


def checks(years: Mapping[str, Mapping[str, float]], made_up: Mapping[str, float]) -> list[Check]:
    def mean(name: str) -> float:
        return float(np.mean([year[name] for year in years.values()]))

    found = [
        Check(
            f"New York, {name}: the top quarter's rate over everyone's",
            f"{year['last_rate']:.2f} by last year's rate",
            f"{year['ours']:.2f}",
            f"Within {WITHIN}, or better",
            year["ours"] >= year["last_rate"] - WITHIN,
        )
        for name, year in years.items()
    ]
    found += [
        Check(
            f"New York, counts thinned to 1 in {THINNED}, and those from 1 to 10 hidden",
            f"{mean('thinned_rate'):.2f} by the thinned rate",
            f"{mean('thinned_ours'):.2f}",
            "Better",
            mean("thinned_ours") > mean("thinned_rate"),
        ),
        Check(
            "New York, with no counts",
            f"{mean('poverty'):.2f} by poverty",
            f"{mean('no_counts'):.2f}",
            "",
            None,
        ),
    ]
    found += [
        Check(
            f"New York, {name}: what the page would have claimed",
            f"{year['ours']:.2f} came true",
            f"{year['claimed_median']:.2f} ({year['claimed_lo']:.2f}–{year['claimed_hi']:.2f})",
            "",
            None,
        )
        for name, year in years.items()
    ]
    inside, right = made_up["inside"], made_up["called_right"]
    return [
        *found,
        Check(
            "Simulated counties: true risks inside their 95% range",
            "",
            f"{inside:.0%}",
            "92% to 98%",
            0.92 <= inside <= 0.98,
        ),
        Check(
            "Simulated counties: areas not too close to call that are on the right side",
            "",
            f"{right:.0%}",
            "80% or more",
            right >= 0.8,
        ),
        Check(
            "Simulated counties: the top quarter's risk over everyone's",
            f"{made_up['rate']:.2f} by the exact counts' rate",
            f"{made_up['ours']:.2f}",
            "Better",
            made_up["ours"] > made_up["rate"],
        ),
    ]


def validate(progress: Callable[[float], None] = lambda _: None) -> dict[str, Any]:
    """New York's data may not be bundled, so its scores are read. The simulation is run."""
    years, made_up = read_toml(SCORES)["years"], simulated(progress)
    found = checks(years, made_up)
    return {
        "model": "areas",
        "passed": all(check.passed is not False for check in found),
        "checks": [check._asdict() for check in found],
        "years": years,
        "simulated": made_up,
    }
