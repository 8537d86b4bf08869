"""This model beside the paper's 96 published results, and beside a separate prototype."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from model.checks import Check
from model.data import read_csv, read_toml
from model.targeting import MODEL_VERSION
from model.targeting.cells import group_risks
from model.targeting.place import Place
from model.targeting.strategies import STRATEGIES, Rule
from model.targeting.study import Studies, Study
from model.targeting.terms import GROUPS, OUTCOMES, california

WEIGHTINGS = {"people": "default", "published": "“as published”"}
_PROTOTYPE_CASES = ((2e6, "daly"), (5e6, "daly"), (10e6, "daly"), (5e6, "qaly"))
Row = dict[str, Any]


def validate() -> dict[str, Any]:
    """Every check and published result, as JSON values."""
    targets = read_toml("published_targeting.toml")
    studies, efficacy = Studies(Place()), california()["vaccine"]["death"]["start"]
    rows = [_published(row) for row in read_csv("published_targeting.csv")]
    gaps: list[float] = []
    checks: list[Check] = []
    for weighting in WEIGHTINGS:
        by_rank = {x: studies(Rule(x, weighting=weighting), efficacy) for x in ("daly", "qaly")}
        for row in rows:
            ours = by_rank[row["rank"]].averted(row["strategy"], row["vaccinated"])[row["outcome"]]
            percent = {key: round(x, 4) for key, x in ours.percent._asdict().items()}
            row[weighting] = {"percent": percent, "count": round(ours.number.median)}
        checks += paper_checks(rows, weighting, targets)
        gaps += _prototype_gaps(by_rank, targets["prototype"][weighting])
    default, within = studies(Rule(), efficacy), targets["prototype"]["within_points"]
    checks += [
        Check(
            f"Largest gap from a separate prototype, in {len(gaps)} percentages",
            "",
            f"{max(gaps):.2f} points",
            f"at most {within}",
            max(gaps) <= within,
        ),
        *_figure_checks(default, targets["prototype"]),
        *_accounting_checks(default),
    ]
    return {
        "model": "targeting",
        "model_version": MODEL_VERSION,
        "passed": all(check.passed is not False for check in checks),
        "checks": [check._asdict() for check in checks],
        "cells": rows,
    }


def _published(row: Mapping[str, str]) -> Row:
    percent = {"median": row["percent_mean"], "lo": row["percent_lo"], "hi": row["percent_hi"]}
    return {
        "table": row["table"],
        "vaccinated": int(row["vaccinated"]),
        "rank": row["ranking_metric"].lower(),
        "strategy": row["strategy"],
        "outcome": row["outcome"].lower(),
        "paper": {
            "percent": {key: int(x) for key, x in percent.items()},
            "count": int(row["count_mean"]),
        },
    }


def gap(row: Row, weighting: str) -> float:
    return abs(row[weighting]["percent"]["median"] - row["paper"]["percent"]["median"])


def is_inside(row: Row, weighting: str) -> bool:
    paper = row["paper"]["percent"]
    return paper["lo"] <= round(row[weighting]["percent"]["median"]) <= paper["hi"]


def paper_checks(rows: list[Row], weighting: str, targets: Mapping[str, Any]) -> Iterator[Check]:
    name, results = f"{WEIGHTINGS[weighting]} weighting", f"{len(rows)} results"
    worst, most = max(gap(row, weighting) for row in rows), targets["largest_gap"][weighting]
    yield Check(
        f"Largest gap, {name}", results, f"{worst:.2f} points", f"at most {most}", worst <= most
    )
    for outcome, words in OUTCOMES.items():
        gaps = [gap(row, weighting) for row in rows if row["outcome"] == outcome]
        mean, below = float(np.mean(gaps)), targets["mean_gap_below"]
        yield Check(
            f"Mean gap for {words}, {name}",
            f"{len(gaps)} results",
            f"{mean:.2f} points",
            f"under {below}",
            mean < below,
        )
    worst = max(abs(row[weighting]["count"] / row["paper"]["count"] - 1) for row in rows)
    most = targets["largest_count_error"]
    yield Check(
        f"Largest error in a count, {name}",
        results,
        f"{worst:.1%}",
        f"at most {most:.0%}",
        worst <= most,
    )
    inside = sum(is_inside(row, weighting) for row in rows)
    yield Check(f"Inside the published interval, {name}", results, f"{inside} inside", "", None)


def _prototype_gaps(by_rank: Mapping[str, Study], expected: Mapping[str, Any]) -> Iterator[float]:
    for strategy, cases in expected.items():
        for (supply, rank), percents in zip(_PROTOTYPE_CASES, cases, strict=True):
            averted = by_rank[rank].averted(strategy, supply)
            for outcome, percent in zip(("cases", "deaths", f"{rank}s"), percents, strict=True):
                yield abs(averted[outcome].percent.median - percent)


def _figure_checks(study: Study, prototype: Mapping[str, Any]) -> Iterator[Check]:
    cells, within = study.cells, prototype["within_share"]
    risks = dict(zip(GROUPS, group_risks(cells.place)[-1].tolist(), strict=True))
    ours = {
        "Cells with anyone in them": len(cells.people),
        "Baseline hazard, per million person-days": 1e6 * cells.baseline_hazard,
        "People in the first tier": float(study.rankings["random"].ends[0]),
        "Already infected, %": 100 * cells.infected_share,
        **{f"Relative risk, {key}": risk for key, risk in risks.items()},
        **{
            f"{words[0].upper()}{words[1:]} with no vaccine": study.totals[key]
            for key, words in OUTCOMES.items()
        },
    }
    for name, figure in prototype["figures"].items():
        form = ",.0f" if figure > 1000 else ".4g"
        yield Check(
            name,
            f"the prototype gave {figure:{form}}",
            f"{ours[name]:{form}}",
            f"within {within:.1%}",
            abs(ours[name] / figure - 1) <= within,
        )


def _accounting_checks(study: Study) -> Iterator[Check]:
    population = study.cells.place.population
    worst = max(
        abs(study.doses_given(strategy, supply) - min(supply, population))
        for strategy in STRATEGIES
        for supply in (0, 1e6, 2e6, 5e6, 10e6, 35e6, 50e6)
    )
    name = "Doses given equal the supply, or the population if that is less"
    yield Check(name, "", f"off by {worst:.3f}", "within 0.01 dose", worst <= 0.01)
    spread = float(np.ptp([study.averted(x, 1e6)["deaths"].number.median for x in STRATEGIES]))
    name = "Strategies agree while the first tier is being filled"
    yield Check(name, "", f"{spread:.3f} deaths apart", "within 0.01", spread <= 0.01)
