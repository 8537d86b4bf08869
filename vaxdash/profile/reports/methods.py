"""The evidence for the profile model, as tables and sentences."""

from typing import Any

import numpy as np

from model.profile import parameters as p
from vaxdash.profile.reports.words import LIMITS
from vaxdash.reporting.evidence import Section, checks_table, recorded_validation
from vaxdash.reporting.tables import Cell, Table

SOURCE = "Makhoul et al., medRxiv 2020 (later Vaccines 8:668)"
HOW = (
    f"The model follows {SOURCE}: equations with no chance in them, for "
    "nine age bands, vaccinated or not. People are susceptible, then infected, then infectious "
    "with mild, severe or critical disease. Severe and critical cases are isolated, and only "
    "critical cases die. The epidemic is stopped when each case causes at most one more."
)
DEPARTURES = (
    "The printed transmission rate and susceptibilities give an R0 of 1.04, not the stated 2.1. "
    "We use those in the authors' released code.",
    "Vaccination and waning are printed with the wrong sign.",
    "Extra contacts are printed as raising only the risk of catching it. The published results "
    "need them to raise the risk of passing it on too.",
    "The authors' code replaces the dead with newborns. The paper omits this; we include it.",
    "The paper does not give its schedules. The year of vaccination, the top-ups, the horizon and "
    "the rapid campaign were chosen by comparing alternatives with its results. So the checks show "
    "consistency, not blind prediction, and their tolerances were set with the results in view.",
    "The authors refit each of their 500 samples to case counts. We keep the early growth.",
    "Results that the paper shows only as figures were not compared, nor was the journal version.",
)


def validation_sentence(validation: dict[str, Any]) -> str:
    checks = validation["checks"]
    required = [x["passed"] for x in checks if x["passed"] is not None]
    fitted, missed = (sum(bool(x[key]) for x in checks) for key in ("fitted", "not_reproduced"))
    return (
        "This model asks what vaccine would stop a new virus. It comes close enough to "
        f"{sum(required)} of its source paper's {len(required)} figures. It was tuned to {fitted} "
        f"of those, and {missed} of them are near but not the same."
    )


def marked_table(validation: dict[str, Any]) -> Table:
    rows = [
        [
            x["name"],
            x["published"],
            x["ours"],
            x["not_reproduced"] or x["fitted"],
        ]
        for x in validation["checks"]
        if x["fitted"] or x["not_reproduced"]
    ]
    columns = ["Figure", "Published", "Ours", "Why"]
    return Table("Figures used for fitting, and figures not reproduced", columns, rows)


def parameters_table() -> Table:
    by_age = {
        "Susceptibility, relative": p.SUSCEPTIBILITY,
        "Infections that turn severe, %": 100 * p.SEVERE_SHARE,
        "Infections that turn critical, %": 100 * p.CRITICAL_SHARE,
        "Death rate while critical, % a day": 100 * p.DEATH_RATE,
        "People in China, millions": np.array(p.CHINA.people) / 1e6,
    }
    rows: list[list[Cell]] = [
        [name, *(round(float(x), 2) for x in values)] for name, values in by_age.items()
    ]
    rates = p.Progression()
    note = (
        f"On average: {1 / rates.onset:.3g} days latent, {1 / rates.mild_recovery:.3g} infectious, "
        f"{1 / rates.severe_recovery:.3g} isolated. "
        f"Transmission rate: {p.TRANSMISSION_RATE} a day. "
        f"Sources: {SOURCE}, its authors' code, and UN World Population Prospects 2019."
    )
    bands = [name.replace("-", "–") for name in p.BAND_NAMES]
    return Table("The profile model's parameters", ["Parameter", *bands], rows, note)


def section() -> Section:
    validation = recorded_validation("profile")
    details = [checks_table(validation), parameters_table()]
    return Section(
        key="profile",
        title="The profile model: how good must the vaccine be?",
        paragraphs=[validation_sentence(validation), HOW],
        lists={
            "Where we depart from the printed paper": DEPARTURES,
            "What it does not know": LIMITS,
        },
        tables=[marked_table(validation)],
        folded={"Every check and parameter of the profile model": details},
    )
