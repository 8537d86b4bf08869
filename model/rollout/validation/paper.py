"""This model beside the paper's published figures."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from model.checks import Check
from model.data import read_csv, read_toml
from model.rollout import MODEL_VERSION
from model.rollout.analyses.comparison import single_dose_tie
from model.rollout.analyses.sensitivity import ANALYSES
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval

CELL_KEYS = ("protection", "dose_policy", "priority", "rollout_date", "uptake")
Cell = dict[str, Any]


def validate(run: Runner, progress: Callable[[float], None] = lambda share: None) -> dict[str, Any]:
    """Every check and table cell, as JSON values."""
    targets = read_toml("published_rollout.toml")
    austin = Scenario(region="austin-2020", runs=targets["runs"])
    supplies = {"ours": austin.weekly_doses, "ours_stated_supply": austin.place.stated_weekly_doses}
    rows = read_csv("published_rollout.csv")
    cells: list[Cell] = []
    for start in range(0, len(rows), 6):
        batch = [
            {key: row[key] for key in CELL_KEYS}
            | {"published": {key: int(row[key]) for key in Interval._fields}}
            for row in rows[start : start + 6]
        ]
        for column, doses in supplies.items():
            plans = [
                austin.replace(weekly_doses=doses, **{k: c[k] for k in CELL_KEYS}) for c in batch
            ]
            for cell, result in zip(batch, run(plans), strict=True):
                cell[column] = {k: round(x, 2) for k, x in _share(result)._asdict().items()}
        cells += batch
        progress(len(cells) / len(rows))
    checks = [
        *table_checks(cells, targets["largest_mean_gap"]),
        *_other_checks(austin, run, targets),
    ]
    return {
        "model": "rollout",
        "model_version": MODEL_VERSION,
        "runs": austin.runs,
        "passed": all(check.passed is not False for check in checks),
        "checks": [check._asdict() for check in checks],
        "cells": cells,
    }


def _share(result: Result) -> Interval:
    share = result.averted_pct()
    assert share is not None, "Austin has deaths in every run"
    return share


def _with_interval(figures: Sequence[float]) -> str:
    return "{:,.0f} ({:,.0f}–{:,.0f})".format(*figures)


def is_inside(cell: Cell, column: str) -> bool:
    return cell["published"]["lo"] <= round(cell[column]["median"]) <= cell["published"]["hi"]


def table_checks(cells: list[Cell], largest_gap: float) -> Iterator[Check]:
    for column, supply in (("ours", "fitted"), ("ours_stated_supply", "stated")):
        inside = sum(is_inside(cell, column) for cell in cells)
        gap = float(np.mean([abs(c[column]["median"] - c["published"]["median"]) for c in cells]))
        required = supply == "fitted"
        yield Check(
            f"Table cells inside the published interval, {supply} supply",
            f"{len(cells)} cells",
            f"{inside} inside",
            "all inside" if required else "",
            inside == len(cells) if required else None,
        )
        yield Check(
            f"Mean gap from the published medians, {supply} supply",
            "",
            f"{gap:.2f} points",
            f"at most {largest_gap}" if required else "",
            gap <= largest_gap if required else None,
        )


def _other_checks(austin: Scenario, run: Runner, targets: dict[str, Any]) -> Iterator[Check]:
    [default] = run([austin])
    width, (least, most) = (
        _share(default).hi - _share(default).lo,
        targets["interval_width"]["required"],
    )
    yield Check(
        "Width of the interval for % averted, default plan",
        f"{targets['interval_width']['published']} points",
        f"{width:.1f} points",
        f"{least} to {most}",
        least <= width <= most,
    )
    cases = ANALYSES["transmission"].cases(austin)
    for (label, changes), target in zip(cases.items(), targets["transmission"], strict=True):
        [result] = run([austin.replace(uptake=0.9, **changes)])
        peak, share = Interval.of(result.baseline.peak("deaths")), _share(result).median
        yield Check(
            f"Peak weekly deaths with no vaccine, {label}",
            _with_interval(target["peak"]),
            _with_interval(peak),
            f"median within {target['peak_within']:.0%}",
            abs(peak.median / target["peak"][0] - 1) <= target["peak_within"],
        )
        yield Check(
            f"Deaths averted at 90% uptake, {label}",
            f"{target['averted']}%",
            f"{share:.1f}%",
            f"within {targets['averted_within_points']} points",
            abs(share - target["averted"]) <= targets["averted_within_points"],
        )
    deaths, target = Interval.of(default.baseline.total("deaths")), targets["baseline_deaths"]
    yield Check(
        "Deaths from 15 Jan with no vaccine",
        f"none; prototypes gave {_with_interval(target['prototypes'])}",
        _with_interval(deaths),
        f"median within {target['within']:.0%}",
        abs(deaths.median / target["prototypes"][0] - 1) <= target["within"],
    )
    tie = single_dose_tie(austin, run).efficacy
    yield Check(
        "Single-dose efficacy that ties with two doses",
        f"about {targets['single_dose_tie']:.0%}",
        f"{tie.median:.0%} ({tie.lo:.0%}–{tie.hi:.0%})" if tie else "no tie",
        "",
        None,
    )
