"""Today's diseases beside published figures. The burden is fitted; the vaccine's effect is not."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from itertools import product
from typing import Any

import numpy as np

from model.ages import Array
from model.checks import Check
from model.data import read_csv, read_toml
from model.diseases import DiseaseDocument, bundled_disease
from model.places import new_region
from model.rollout import MODEL_VERSION
from model.rollout.epidemic.disease import growth_rate
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval, percent

FIRST_DAY = date(2026, 8, 1)
LATE_PEAK = date(2027, 3, 10)
LEAD_DAYS = 112  # the earliest campaign of the pandemic table, before the first infections
PANDEMIC_RUNS = 32  # each has one reproduction number, in a place so large that runs hardly differ
NOTES = (
    "Each check is for ten million people with the age mix of the United States.",
    "“Fitted” marks a figure that the disease was made to match, so agreement proves little.",
    "CDC's share averted is close to circular: it comes from the same coverage and efficacy. It "
    "tests the timing, the waning and the arithmetic.",
    "At 0–4, CDC counts 72% efficacy against admission, where the model has one figure, 65%, for "
    "illness and admission. At every age ours is lower, probably as a leaky vaccine loses more to "
    "repeated exposure than CDC's method allows.",
    "The hubs' figures are other models' results, not observations. The share averted for COVID-19 "
    "turns on how many are infected in a year, which is assumed†; ours also counts a summer wave "
    "that comes before most doses.",
    "Biggerstaff's method counts direct protection only. Its better vaccine is given half of its "
    "efficacy after one dose here†.",
)


def validate(
    run: Runner, progress: Callable[[float], None] = lambda share: None, runs: int | None = None
) -> dict[str, Any]:
    """Every check, and each cell of the pandemic table, as JSON values."""
    runs = runs or read_toml("published_seasons.toml")["runs"]
    parts = [
        *(("influenza", part) for part in (_against_cdc, _against_flu_hub, _coverage, _range)),
        *(("covid", _covid), ("pandemic", _pandemic_burden)),
    ]
    checks = []
    for done, (disease, part) in enumerate(parts, 1):
        checks += [check._asdict() | {"disease": disease} for check in part(run, runs)]
        progress(done / (len(parts) + 2))
    cells = _pandemic_cells(run, min(runs, PANDEMIC_RUNS))
    checks += [check._asdict() | {"disease": "pandemic"} for check in _table_checks(cells)]
    progress(1)
    return {
        "model": "seasons",
        "model_version": MODEL_VERSION,
        "runs": runs,
        "passed": all(check["passed"] is not False for check in checks),
        "checks": checks,
        "cells": cells,
        "notes": list(NOTES),
    }


def _published(part: str) -> Any:
    return read_toml("published_seasons.toml")[part]


def _nation(disease: str | DiseaseDocument, runs: int, **keys: Any) -> Scenario:
    region = new_region("United States", disease, _published("population"), FIRST_DAY)
    return Scenario(region=region, runs=runs, **keys)


def _per_100k(counts: Array) -> Array:
    return np.asarray(counts * 1e5 / _published("population"))


def _near(name: str, published: float, ours: float, points: float) -> Check:
    close = bool(abs(ours - published) <= points)
    return Check(name, f"{published}%", f"{ours:.1f}%", f"within {points} points", close)


def _inside(name: str, published: Sequence[float], ours: Interval | None) -> Check:
    assert ours is not None, "ten million people have admissions in every run"
    shown = "{:.0f}% ({:.0f}–{:.0f})"
    inside = bool(published[1] <= ours.median <= published[2])
    return Check(name, shown.format(*published), shown.format(*ours), "median inside", inside)


def _against_cdc(run: Runner, runs: int) -> Iterator[Check]:
    cdc = _published("cdc")
    [result] = run([_nation("influenza", runs, efficacy=[cdc["efficacy"]] * 3)])
    with_plan, without = (each["admissions"].reshape(-1, 2, runs).sum(1) for each in result.replay)
    name = "Influenza 2023–24: admissions averted directly"
    overall = np.median(100 - 100 * with_plan.sum(0) / without.sum(0))
    yield _near(f"{name} (near circular)", cdc["overall"], float(overall), cdc["within"])
    by_age = np.median(100 - 100 * with_plan / without, axis=1)
    bands = result.scenario.place.groups[::2]
    for band, published, ours in zip(bands, cdc["by_age"], by_age, strict=True):
        ages = band.band_name.replace("-", "–")
        yield _near(f"{name}, at {ages} (near circular)", published, ours, cdc["within_by_age"])


def _against_flu_hub(run: Runner, runs: int) -> Iterator[Check]:
    hub, flu = _published("flu_hub"), bundled_disease("influenza")
    fresh = {"efficacy_by_age": [hub["vaccine"]["efficacy"]] * len(flu.first_ages)}
    fresh_vaccine = hub["vaccine"] | fresh | {"match": None, "still_protected": None}
    [result] = run([_nation(flu.replace(vaccine=fresh_vaccine), runs)])
    name = "Influenza, the hub's round 6 vaccine: admissions averted"
    yield _inside(name, hub["averted"], result.averted_pct("admissions"))
    without, with_plan = (arm.older[1].sum(axis=0) for arm in (result.baseline, result.plan))
    yield _inside(f"{name} at 65+", hub["averted_older"], percent(without - with_plan, without))


def _coverage(run: Runner, runs: int) -> Iterator[Check]:
    hub = _published("coverage")
    usual = _nation("influenza", runs, efficacy=hub["efficacy"])
    for factor, published in hub["changes"]:
        results = run([usual, usual.replace(uptake=usual.uptake * factor)])
        before, after = (result.plan.total("admissions") for result in results)
        ours = f"{np.median(after / before) - 1:+.1%}".replace("-", "−")
        yield Check(f"Influenza, coverage × {factor}: admissions", published, ours, "", None)


def _range(run: Runner, runs: int) -> Iterator[Check]:
    states = _published("states")
    scenario = _nation("influenza", runs, end_date=date(FIRST_DAY.year + 1, 5, 31))
    [result] = run([scenario], count_from=FIRST_DAY.replace(month=9))
    ours = Interval.of(_per_100k(result.plan.total("admissions")))
    rates = states["percentiles"]
    below = np.interp((ours.lo, ours.hi), rates, np.linspace(0, 1, len(rates)))
    held, shown = float(below[1] - below[0]), "{:.0f} ({:.0f}–{:.0f})"
    yield Check(
        "Influenza: a season's admissions per 100,000, against the states' (fitted)",
        shown.format(rates[len(rates) // 2], rates[1], rates[-2]),
        f"{shown.format(*ours)}, which holds {held:.0%}",
        f"holds {states['least_held']:.0%} of them",
        held >= states["least_held"],
    )
    yield Check(
        "Influenza: the top of that range over its bottom (fitted)",
        f"{rates[-2] / rates[1]:.1f}",
        f"{ours.hi / ours.lo:.1f}",
        f"at most {states['widest']}",
        ours.hi / ours.lo <= states["widest"],
    )
    [whole] = run([_nation("influenza", runs)])
    region = whole.scenario.place
    usual = region.by_band(region.document.spread.usual_illness or ())
    published = np.average(usual, weights=region.regroup(region.age_bands))
    ill = Interval.of(whole.plan.total("illnesses") / region.population)
    shown = "{:.1%} ({:.1%}–{:.1%})".format(*ill)
    yield Check("Influenza: share who fall ill in a season", f"{published:.1%}", shown, "", None)
    weekly, shown = whole.plan.weekly("admissions"), "{:.1f}% ({:.1f}–{:.1f})"
    peak = shown.format(*Interval.of(100 * weekly.max(axis=0) / weekly.sum(axis=0)))
    name = "Influenza: share of a season in its peak week (fitted)"
    yield Check(name, shown.format(*states["peak_week"]), peak, "", None)
    late = np.mean([whole.weeks[at].saturday > LATE_PEAK for at in weekly.argmax(axis=0)])
    name = "Influenza: seasons that peak after 10 March (fitted)"
    yield Check(name, f"{states['late_peaks']}%", f"{late:.1%}", "", None)


def _covid(run: Runner, runs: int) -> Iterator[Check]:
    covid, usual = _published("covid"), _nation("covid", runs)
    left_out = {g.name: 0 for g in usual.place.groups if not g.high_risk and g.ages[0] < 65}
    targeted, everyone = run([usual.replace(uptake_by_group=left_out), usual])
    name = "COVID-19, high risk and 65+ only: admissions averted"
    yield _inside(name, covid["averted"], targeted.averted_pct("admissions"))
    level = float(np.median(_per_100k(everyone.plan.total("admissions"))))
    yield Check(
        "COVID-19: a year's admissions per 100,000 (fitted)",
        str(covid["admissions"]),
        f"{level:.0f}",
        f"within {covid['within']:.0%}",
        abs(level / covid["admissions"] - 1) <= covid["within"],
    )
    confirmed = usual.place.document.severity.confirmed_share
    admitted = everyone.plan.total("admissions").sum() / confirmed
    for outcome, published in covid["for_each_admission"].items():
        ours = everyone.plan.total(outcome).sum() / admitted
        name = f"COVID-19: {outcome} for each of CDC's admissions (fitted)"
        yield Check(name, f"{published:g}", f"{ours:.3g}", "", None)
    infected = everyone.plan.total("infections").mean() / usual.place.population
    name = "COVID-19: infections a year, for each person (fitted)"
    yield Check(name, f"{covid['infected']}, assumed†", f"{infected:.2f}", "", None)


def _pandemic_burden(run: Runner, runs: int) -> Iterator[Check]:
    hhs = _published("pandemic")
    for (name, (admitted, dying)), end in product(hhs["severity"].items(), (0, 1)):
        document, ill = bundled_disease(name), hhs["ill"][end]
        scenario = _at_one_end(_nation(document, min(runs, PANDEMIC_RUNS), uptake=0), end)
        [result] = run([scenario])
        published = 1e5 * np.cumprod([ill, admitted, dying])
        outcomes = ("illnesses", "admissions", "deaths")
        ours = _per_100k(np.array([result.baseline.total(each).mean() for each in outcomes]))
        yield Check(
            f"{document.name}, {('mild', 'worse')[end]} end: ill, admitted and dead per 100,000 "
            "(fitted)",
            "; ".join(f"{x:,.0f}" for x in published),
            "; ".join(f"{x:,.0f}" for x in ours),
            f"each within {hhs['within']:.0%}",
            bool((abs(ours / published - 1) <= hhs["within"]).all()),
        )


def _at_one_end(scenario: Scenario, end: int) -> Scenario:
    ends = scenario.place.document.spread.reproduction_range
    assert ends is not None
    return scenario.replace(reproduction_number_range=[ends[end]] * 2)


def _pandemic_cells(run: Runner, runs: int) -> list[dict[str, Any]]:
    hhs, severe = _published("pandemic"), bundled_disease("pandemic-severe")
    better = {
        "efficacy": 0.8,
        "efficacy_by_age": [0.8 if a < 60 else 0.6 for a in severe.first_ages],
    }
    blocked = (severe.vaccine.against_infection or 0) / severe.vaccine.efficacy
    better |= {"first_dose_efficacy": 0.4, "against_infection": 0.8 * blocked}
    documents = {"62/43": severe, "80/60": severe.replace(vaccine=better)}
    rows, cells = read_csv("published_pandemic.csv"), []
    for (efficacy, document), end in product(documents.items(), (0, 1)):
        ill = round(100 * hhs["ill"][end])
        setting = _after_a_lead(_at_one_end(_nation(document, runs, priority="none"), end))
        mine = [r for r in rows if (r["efficacy"], int(r["percent_ill"])) == (efficacy, ill)]
        share = 1e6 * setting.place.population / hhs["nation"]
        plans = [
            setting.replace(
                rollout_date=FIRST_DAY + timedelta(LEAD_DAYS + 7 * int(row["start_week"])),
                weekly_doses=round(int(row["million_doses_a_week"]) * share),
            )
            for row in mine
        ]
        cells += [_cell(row, result) for row, result in zip(mine, run(plans), strict=True)]
    return cells


def _after_a_lead(scenario: Scenario) -> Scenario:
    """The same pandemic, `LEAD_DAYS` later."""
    assert scenario.reproduction_number_range is not None
    growth = growth_rate(scenario.place.disease, np.array(scenario.reproduction_number_range))[0]
    # Nobody is infected on the first day now. They seed about half of it, so imports are doubled.
    scale = 2 * float(np.exp(-growth * LEAD_DAYS))
    last = scenario.end_date + timedelta(LEAD_DAYS)
    return scenario.replace(initial_infections_scale=scale, end_date=last)


def _cell(row: dict[str, str], result: Result) -> dict[str, Any]:
    without = result.baseline.total("admissions").sum()
    direct = result.direct_pct()
    return {
        **{key: int(row[key]) for key in ("start_week", "million_doses_a_week", "percent_ill")},
        "efficacy": row["efficacy"],
        "published": float(row["percent_averted"]),
        "ours": round(100 * float(1 - result.plan.total("admissions").sum() / without), 1),
        "ours_direct": direct and round(direct.median, 1),
    }


def _table_checks(cells: list[dict[str, Any]]) -> Iterator[Check]:
    published = np.array([cell["published"] for cell in cells])
    for column, what in (("ours", "all admissions averted"), ("ours_direct", "the direct part")):
        ours = np.array([cell[column] or 0 for cell in cells])
        order = np.corrcoef(_ranks(published), _ranks(ours))[0, 1]
        yield Check(
            f"Pandemic vaccine, {len(cells)} cells of Biggerstaff et al.: {what}",
            f"{published.min():.0f}% to {published.max():.0f}%, direct only†",
            f"{ours.min():.0f}% to {ours.max():.0f}%; at most {(published - ours).max():.1f} "
            f"points below; rank correlation {order:.2f}",
            "",
            None,
        )


def _ranks(values: Array) -> Array:
    """Ties share their mean rank."""
    ordered = np.sort(values)
    return np.asarray(np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right"))
