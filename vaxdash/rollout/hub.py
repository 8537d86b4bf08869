"""CSV in the layout of the Scenario Modeling Hub."""

from collections.abc import Iterator, Mapping

import numpy as np

from model.region import Region
from model.rollout.results.outcomes import Counts, Outcomes
from model.rollout.results.result import Result
from vaxdash.reporting.tables import Plain
from vaxdash.reporting.writers.csv_files import write_csv
from vaxdash.rollout.links import changed_values, versions
from vaxdash.rollout.pins import baseline_name
from vaxdash.services.links import write_query

COLUMNS = (
    *("origin_date", "scenario_id", "target", "horizon", "location", "age_group"),
    *("output_type", "output_type_id", "value", "run_grouping", "stochastic_run"),
)
QUANTILES = (0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99)
YOUNGER, OLDER, ALL_AGES = "0-64", "65-130", "0-130"
# The fewest and most samples that each Hub takes. Any disease but influenza follows COVID-19's.
COVID_SAMPLES, INFLUENZA_SAMPLES = (100, 300), (300, 600)
_INFLUENZA_ASKS_MORE = (
    "The influenza Hub also asks for five age groups, and for each sample's susceptible share on "
    "1 October as the target S0. This file has neither."
)


def samples_asked(region: Region) -> tuple[int, int]:
    return INFLUENZA_SAMPLES if region.document.id == "influenza" else COVID_SAMPLES


def _by_age(outcomes: Outcomes, outcome: str) -> dict[str, Counts]:
    everyone, older = outcomes.weekly(outcome), outcomes.weekly_older(outcome)
    parts = {} if older is None else {YOUNGER: everyone - older, OLDER: older}
    return parts | {ALL_AGES: everyone}


def _rows(name: str, result: Result, outcomes: Outcomes) -> Iterator[list[Plain]]:
    scenario = result.scenario
    # The layout has no column for settings, so the scenario's id carries them.
    settings = {"region": scenario.region, "seed": scenario.seed, **changed_values(scenario)}
    name = f"{name} [{write_query(settings | versions(scenario))}]"
    whole = [at for at, week in enumerate(result.weeks) if week.days == 7]
    origin = result.weeks[whole[0]].sunday
    location, most = scenario.place.fips or scenario.region, samples_asked(scenario.place)[1]
    for short, outcome in (("death", "deaths"), ("hosp", "admissions")):
        for ages, counts in _by_age(outcomes, outcome).items():
            for kind, weekly in (("inc", counts[whole]), ("cum", counts[whole].cumsum(axis=0))):
                levels = np.quantile(weekly, QUANTILES, axis=1).T.round(1).tolist()
                # The Hub asks for no cumulative samples; by age they would add half to the file.
                samples = weekly[:, : most * (kind == "inc" or ages == ALL_AGES)].tolist()
                for horizon, (runs, values) in enumerate(zip(samples, levels, strict=True), 1):
                    start: list[Plain] = [origin, name, f"{kind} {short}", horizon, location, ages]
                    for run, value in enumerate(runs, 1):
                        yield [*start, "sample", "NA", value, run, run]
                    for level, value in zip(QUANTILES, values, strict=True):
                        yield [*start, "quantile", level, value, "NA", "NA"]


def hub_warnings(results: Mapping[str, Result]) -> list[str]:
    """Where the file falls short of the Hub's rules. It has no room to say so itself."""
    first = next(iter(results.values()))
    warnings, asked = [], samples_asked(first.scenario.place)
    if (runs := min(result.scenario.runs for result in results.values())) < asked[0]:
        warnings.append(
            f"The Hub needs at least {asked[0]} samples, and this file has {runs}. "
            "Raise the number of runs."
        )
    if first.baseline.weekly_older("deaths") is None:
        warnings.append(f"No age band starts at 65, so the file has only ages {ALL_AGES}.")
    if asked == INFLUENZA_SAMPLES:
        warnings.append(_INFLUENZA_ASKS_MORE)
    return warnings


def hub_csv(results: Mapping[str, Result]) -> bytes:
    first = next(iter(results.values()))

    def rows() -> Iterator[list[Plain]]:
        yield list(COLUMNS)
        yield from _rows(baseline_name(first.scenario), first, first.baseline)
        for name, result in results.items():
            yield from _rows(name, result, result.plan)

    return write_csv(rows(), for_excel=False)
