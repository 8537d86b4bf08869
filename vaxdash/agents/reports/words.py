"""A study in words: what was assumed, where the numbers come from, and what is left out."""

from model.agents import MODEL_VERSION
from model.agents.parameters import MIAMI, SOURCES
from model.agents.study import PACE_LABELS, SPECS, WINTER_LABELS, Study
from model.dates import full_date
from vaxdash.agents.view import setting_of
from vaxdash.reporting.estimates import share_text
from vaxdash.reporting.report import NOT_A_FORECAST
from vaxdash.reporting.tables import Cell, Table
from vaxdash.version import __version__

PAPER = "Tatapudi, Das and Das, BMC Medical Research Methodology, 2021"
PROVENANCE = (
    f"The structure is that of {PAPER} (“the paper”). Its input tables could not be obtained, so "
    "most parameters are substitutes, and those marked † were not rechecked."
)
WINTER_WORDS = {
    "data": (
        "The model is tuned to 2020's reported cases alone, and does not give the paper's results."
    ),
    "paper": (
        "The winter is tuned to infect 41% of people, as in the paper, so a likeness to its "
        "results is no test of the model."
    ),
}
STRATEGY_WORDS = {
    "cdc": "First responders, educators and 75+; then 65–74; then 16–64.",
    "age": "65+, then 55–64, then 45–54, then 16–44.",
    "random": "Everyone aged 16 or over, in no order.",
}
SPOKEN = {
    "infected": "infections",
    "reported": "reported cases",
    "admitted": "hospital stays",
    "deaths": "deaths",
}
DOING = {
    "cdc": "following CDC's order",
    "age": "vaccinating the oldest first",
    "random": "vaccinating in no set order",
    "campaign": "the campaign",
}
FIRST_WINDOW = "Every order starts with healthcare workers and nursing-home residents."
_MIXING = (
    "Here people meet the same household, class and colleagues every day, so outbreaks use up "
    "their own surroundings. The rollout model mixes whole age groups. So the two infect different "
    "ages, and a dose prevents a different amount of further spread."
)
_ORDER = (
    "Here healthcare workers and nursing-home residents go first, and risk depends only on age. "
    "The rollout model has no jobs and no windows: its orders keep only the ages, and it gives "
    "doses as they arrive."
)
_COMPLETE = (
    "Protection becomes complete and permanent. There are no variants, waning or imported cases."
)
_LABELS_ONLY = (
    "Healthcare workers and nursing-home residents are only labels for priority: they have no "
    "extra exposure or risk, which understates the case for putting them first."
)
_SENSITIVE = (
    "Results are sensitive to the size of errand groups, which is assumed, and to the paper's rule "
    "that exposure accumulates."
)


def matching_words(study: Study) -> str:
    if study.is_seasonal:
        return (
            "This model copies the season with no vaccine from the main one, that of Plan the "
            "rollout. So only the campaign's effect is a second opinion."
        )
    day = full_date(study.date_of(study.followed_days - 1))
    if study.followed_days < 7:
        return "The two models share only their first day and how fast the virus spreads."
    return (
        f"Until {day}, this model copies the infections of the main one, that of Plan the rollout. "
        "After that they share only how fast the virus spreads."
    )


def differences(study: Study) -> Table:
    rows = {
        "In common": (
            "Both start from the region's ages, immunity and risks by age, and get the same doses "
            f"and dates. {matching_words(study)}"
        ),
        "Mixing": _MIXING,
        "The disease": (
            "Here its timing is that of COVID-19 in 2020, with testing and isolation. The rollout "
            "model uses the region's own durations."
        ),
        "The vaccine": (
            "Here protection grows from the first dose and becomes complete. The rollout model "
            "waits about two weeks and uses trial efficacies. Both start at age 16."
        ),
    }
    if study.own_disease:
        rows["The disease"] = (
            "Both have its durations, susceptibility and severity by age, imported infections and "
            "any waning. Here time passes in whole days, and nobody is at higher risk than others "
            "of their age."
        )
        rows["The vaccine"] = (
            "Both have the same protection by age against infection and illness, and the same cut "
            "in spread when it prevents symptoms."
        )
    if study.accumulation:
        rows["Accumulation"] = (
            "Exposure here adds up over days, so the reproduction number rises with prevalence "
            "and cannot be matched. Turn this off to compare the models."
        )
    if not study.is_seasonal:
        rows["The order"] = _ORDER
    rows["Daily life"] = "Households, schools and jobs are substitutes made for Miami-Dade."
    return Table("Why the two models may differ", ["Topic", "Note"], list(rows.items()))


def strategy_words(study: Study) -> dict[str, str]:
    """Empty for a season, which has no orders."""
    if study.is_seasonal:
        return {}
    if study.minimum_age >= 16:
        return STRATEGY_WORDS
    return {
        "cdc": "First responders, educators and 75+; then 65–74; then everyone else.",
        "age": f"{STRATEGY_WORDS['age'][:-1]}, then children.",
        "random": "Everyone old enough, in no order.",
    }


def interval_words(study: Study) -> str:
    if study.replicates == 1:
        return "There is one simulation, so there are no ranges."
    if study.own_disease:
        return (
            f"The ranges hold 95% of {study.replicates} simulations. Each takes its epidemic, and "
            "how well the vaccine works, from one of the main model's."
        )
    return (
        f"The ranges hold 95% of {study.replicates} simulations. They allow for chance, but not "
        "for doubt about the inputs."
    )


def caution(study: Study) -> str:
    """What the headline must not be read without."""
    doubt = "Most of this model's inputs are our own stand-ins."
    if study.own_disease:
        doubt = "Both models assume the same vaccine, so their agreeing does not test it."
    return f"This counts slowing the spread, which is less certain than direct protection. {doubt}"


def caveat(study: Study) -> str:
    setting = WINTER_WORDS[study.winter] if study.winter else matching_words(study)
    parts = (NOT_A_FORECAST, interval_words(study), setting)
    return " ".join(parts).strip()


def _supply(study: Study) -> str:
    if study.supply == "deliveries":
        return "the region's deliveries"
    return f"{study.weekly_doses:,} doses a week{'' if study.place else ' on average'}"


def summary(study: Study) -> str:
    epidemic = f"{study.reproduction_number or 0:.3g} new cases from each case"
    if study.winter:
        fitted = " (tuned to match it)" * (study.winter == "paper")
        epidemic = WINTER_LABELS[study.winter].lower() + fitted
    parts = [
        epidemic,
        f"from {full_date(study.rollout_date)}",
        f"{share_text(study.uptake)} willing",
        _supply(study),
        PACE_LABELS[study.pace].lower(),
    ]
    if study.is_seasonal:
        parts = [f"{share_text(study.uptake)} coverage", f"at most {_supply(study)}"]
    return (
        f"{setting_of(study).line}. {study.agents:,} simulated people, with mostly stand-in "
        f"inputs: {', '.join(parts)}."
    )


def limits(study: Study) -> list[str]:
    found = [PROVENANCE, interval_words(study), _SENSITIVE]
    found += [_COMPLETE] * (not study.own_disease) + [_LABELS_ONLY] * (not study.is_seasonal)
    if study.agents != study.population:
        found.append(
            f"Each simulated person stands for {study.scale:,.3g} residents, which changes how "
            "much chance matters."
        )
    if study.place and study.own_disease:
        return [
            *found,
            matching_words(study),
            "The disease and the vaccine are the rollout model's, so an error in them is in both. "
            "Households, schools and jobs are made for Miami-Dade, and nobody isolates.",
            *study.place.document.caveats,
        ]
    if study.winter is None:
        return [
            *found,
            f"{matching_words(study)} Reports assume Miami-Dade's testing in 2020.",
            "People vaccinated outside the plan finish their course without using its doses. "
            "Whatever a fit assumed about waning or efficacy reaches only the rollout model.",
        ]
    last = MIAMI["observed"]["months"][-1]
    return [
        *found,
        WINTER_WORDS[study.winter],
        f"The real epidemic did not end: {last['cases']:,} cases were reported by "
        f"{full_date(last['date'])}. Observed counts: {MIAMI['observed']['source']}.",
    ]


def assumptions_table(study: Study) -> Table:
    shown = {
        "winter": WINTER_LABELS.get(study.winter or ""),
        "reproduction_number": study.reproduction_number,
        "rollout_date": study.rollout_date,
        "uptake": share_text(study.uptake),
        "supply": _supply(study),
        "pace": None if study.is_seasonal else PACE_LABELS[study.pace],
        "accumulation": "Yes" if study.accumulation else "No",
    } | {key: getattr(study, key) for key in ("errand_group_size", "agents", "replicates", "seed")}
    labels = {key: spec.label for key, spec in SPECS.items()}
    if study.is_seasonal:
        labels |= {"uptake": "Coverage", "rollout_date": "Further doses from"}
    rows: list[list[Cell]] = [
        ["Period", f"{full_date(study.start_date)} to {full_date(study.end_date)}"],
        *([labels[key], value] for key, value in shown.items() if value is not None),
    ]
    return Table("Assumptions", ["Setting", "Value"], [*setting_of(study).rows, *rows])


def stamp(study: Study) -> str:
    return f"vaxdash {__version__}, agent model version {MODEL_VERSION}, seed {study.seed}"


def parameters_table() -> Table:
    def text(value: float | list[float]) -> str:
        return ", ".join(f"{x:,g}" for x in (value if isinstance(value, list) else [value]))

    rows = [
        [
            each["label"],
            text(each["value"]) + " †" * each.get("recalled", False),
            "The authors'" if each.get("authors") else "Substitute",
            each["source"],
        ]
        for each in SOURCES.values()
    ]
    note = (
        "† Recalled from the source, and not rechecked. A region brings its own risks of admission "
        "and death and, unless it is COVID-19 as in 2020, its own course of illness and vaccine."
    )
    return Table(
        "Parameters of the agent model", ["Parameter", "Value", "Status", "Source"], rows, note
    )


def orders_table() -> Table:
    rows = [
        [each["name"], each["from"], *map(share_text, (*each["attend"], each["errand"]))]
        for each in MIAMI["orders"]
    ]
    columns = ["Order", "From", "Essential workers attend", "Other workers", "Students", "Errands"]
    note = (
        f"Masks from {full_date(MIAMI['masks_from'])}; tracing from "
        f"{full_date(MIAMI['tracing_from'])}. The dates are the paper's; the shares are assumed."
    )
    return Table("Miami-Dade's dated orders", columns, rows, note)
