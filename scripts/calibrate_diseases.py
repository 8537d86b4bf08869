"""Print the fitted figures of the bundled diseases, to paste into model/data/diseases.

Only the burden is fitted: who falls ill, and how gravely. The vaccine's effect never is.
Given NHSN's weekly influenza admissions and the states' populations, in the layout that
scripts/season_profiles.py reads, it prints the states' figures in published_seasons.toml instead.
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from model.ages import Array
from model.data import read_toml
from model.diseases import DiseaseDocument, bundled_disease
from model.places import new_region
from model.rollout.epidemic.seasonal import epidemic
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import run_plans
from model.states import FIRST_ONLY, WANED

POPULATION = 10_000_000
ROUNDS = 6
COVID_NET = np.array([44, 6, 22, 64, 332])  # admissions per 100,000 by age, 2024-25
COVID_INFECTED = read_toml("published_seasons.toml")["covid"]["infected"]
# CDC's burden for 2023-24: for each admission, and the share of each at 65+.
COVID_ILLNESSES, COVID_DEATHS = 38, 0.11
OLDER_ILLNESSES, OLDER_ADMISSIONS, OLDER_DEATHS = 0.48, 0.68, 0.81
# Qualls et al. 2017, Table 9, in thousands under 18, at 18-64 and at 65+.
PANDEMIC_ADMISSIONS, PANDEMIC_DEATHS = np.array([80, 220, 250]), np.array([2.5, 12, 20.5])


def nation(document: DiseaseDocument, **keys: object) -> Result:
    region = new_region("US", document, POPULATION, date(2026, 8, 1), age_bands=document.first_ages)
    return run_plans([Scenario(region=region, runs=128, **keys)])[0]


def by_age(result: Result, outcome: str) -> Array:
    """For each person, in the mean run."""
    region = result.scenario.place
    counts = result.replay.with_plan[outcome].mean(axis=1).reshape(-1, 2).sum(axis=1)
    return counts / region.regroup(region.age_bands)


def shares(result: Result) -> Array:
    region = result.scenario.place
    return region.regroup(region.age_bands) / POPULATION


def show(disease: str, **values: Array) -> None:
    print(f"# {disease}")
    for key, numbers in values.items():
        print(f"{key} = {[float(f'{x:.3g}') for x in numbers]}")


def influenza() -> None:
    document = bundled_disease("influenza")
    for _ in range(ROUNDS):
        ill = by_age(nation(document), "illnesses")
        wanted = np.array(document.susceptibility) * (document.spread.usual_illness / ill) ** 0.8
        document = document.replace(susceptibility=wanted / wanted[1])
    show("influenza", susceptibility=np.array(document.susceptibility), gives_illness=ill)
    show("influenza", still_protected=np.array([still_protected(nation(document))]))


def still_protected(result: Result) -> float:
    """Of those vaccinated two weeks or more before, when they meet the season's infections.

    It turns a season's average effectiveness into that of a fresh dose.
    """
    people = result.schedule.headcount[3::7].sum(axis=1)
    exposure = result.plan.exposure.mean(axis=(1, 2))[: len(people)]
    protected, waned = exposure @ people[:, FIRST_ONLY], exposure @ people[:, WANED]
    return float(protected / (protected + waned))


def covid() -> None:
    # Under its own id, a graver disease would have more admissions instead of fewer infections.
    document = bundled_disease("covid").replace(
        id="trial", severity={"counted_illness_share": None}, spread={"infection_level": None}
    )
    for _ in range(ROUNDS):
        result = nation(document)
        infected, ill = by_age(result, "infections"), by_age(result, "illnesses")
        factor = COVID_INFECTED / (infected @ shares(result))
        admitted = by_age(result, "admissions")
        mix = COVID_NET / (COVID_NET @ shares(result)) * (admitted @ shares(result))
        ratios = np.array(document.severity.admissions_per_illness) * mix / admitted / factor
        immune = infected * factor * (document.spread.immunity_days or 0) / 365
        document = document.replace(
            severity={"admissions_per_illness": ratios},
            spread={"share_immune": immune, "usual_illness": ill * factor},
        )
    older = np.array(document.first_ages) >= 65
    at_65 = OLDER_DEATHS / OLDER_ADMISSIONS, (1 - OLDER_DEATHS) / (1 - OLDER_ADMISSIONS)
    relative, weights = np.where(older, *at_65), mix * shares(result)
    fatality = relative * COVID_DEATHS / np.average(relative, weights=weights)
    counted = COVID_ILLNESSES * weights.sum() / document.severity.confirmed_share
    # A run's share moves with its severity, and so do its admissions: take both at their means.
    severity = epidemic(result.scenario).severity
    with_symptoms = result.replay.with_plan["illnesses"] @ severity / len(severity) / POPULATION
    by_band = with_symptoms.reshape(-1, 2).sum(axis=1)
    old, young = (
        OLDER_ILLNESSES / by_band[older].sum(),
        (1 - OLDER_ILLNESSES) / by_band[~older].sum(),
    )
    show("covid", counted_illness_share=counted * np.where(older, old, young))
    show("covid", admissions_per_illness=ratios, deaths_per_admission=fatality)
    show("covid", share_immune=immune, usual_illness=ill * factor, gives_infected=infected)


def pandemics() -> None:
    for name, overall in read_toml("published_seasons.toml")["pandemic"]["severity"].items():
        document = bundled_disease(name)
        result = nation(document, uptake=0)
        third = np.searchsorted([18, 65], document.first_ages, side="right")
        ill = np.bincount(third, by_age(result, "illnesses") * shares(result))
        admitted = overall[0] * ill.sum() * PANDEMIC_ADMISSIONS / PANDEMIC_ADMISSIONS.sum()
        died = overall[1] * admitted.sum() * PANDEMIC_DEATHS / PANDEMIC_DEATHS.sum()
        ratios, fatality = (admitted / ill)[third], (died / admitted)[third]
        show(name, admissions_per_illness=ratios, deaths_per_admission=fatality)


def state_seasons(folder: Path) -> None:
    counts = pd.read_csv(folder / "influenza_admissions.csv", parse_dates=["week_ending"])
    places = pd.read_csv(folder / "locations.csv").set_index("location").drop("US")
    when = counts["week_ending"].dt
    counts["season"] = when.year - (when.month < 8)
    kept = counts[~when.month.isin([6, 7, 8]) & counts["season"].between(2022, 2024)]
    totals = kept.groupby(["season", "location"])["admissions"].sum().unstack("season")
    rates = (totals.div(places["population"], axis=0) * 1e5).dropna().to_numpy().ravel()
    show(f"{len(rates)} seasons", percentiles=np.percentile(rates, np.linspace(0, 100, 41)))
    whole = counts[(when.month != 7) & counts["season"].between(2022, 2024)]
    seasons = whole[whole["location"] != "US"].groupby(["season", "location"])["admissions"]
    peaks = counts.loc[seasons.idxmax(), "week_ending"].dt.strftime("%m-%d")
    peak_week = np.percentile(100 * seasons.max() / seasons.sum(), [50, 2.5, 97.5])
    late = 100 * peaks.between("03-11", "06-30").mean()
    show("shape", peak_week=peak_week, late_peaks=np.array([late]))


if __name__ == "__main__":
    if sys.argv[1:]:
        state_seasons(Path(sys.argv[1]))
    else:
        influenza()
        covid()
        pandemics()
