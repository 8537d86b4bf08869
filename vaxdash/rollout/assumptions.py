"""A scenario in words: what was assumed, what the intervals hold, and what the model leaves out."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from model.dates import day_month, full_date
from model.fields import Choice, Number, Share
from model.fitting import transmission_assumption
from model.fitting.caveats import POOR_FIT
from model.fitting.handover import has_failed_fit
from model.region import BUNDLED, Region
from model.rollout import MODEL_VERSION
from model.rollout.analyses.campaign import TIMING_CAUTION
from model.rollout.doses.vaccine import effects, first_dose_efficacy
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.priority import Phase, priority_label
from model.rollout.inputs.scenario import DOSE_POLICY_LABELS, SPECS, Scenario
from model.rollout.inputs.values import Distancing, Efficacy, ExtraDoses
from vaxdash.reporting.estimates import share_text, singular
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout import keys
from vaxdash.rollout.links import changed_values
from vaxdash.rollout.words import sentence_case, timing_text
from vaxdash.version import __version__

_SHORTAGE_KEYS = ("weekly_doses", "priority")
FEW_RUNS = 40  # fewer cannot reach the 2.5th percentile

LIMITS = (
    "The model leaves out new variants, and changes in how people behave, unless you set them.",
    "The model spreads infection by age and risk, across the whole region at once. It leaves out "
    "job, care homes and access to clinics. The page Where ranks neighbourhoods by risk.",
    "The model leaves out the further deaths that would come if hospitals were full.",
)
NO_LUCK = (
    "Options are compared on what is expected in each simulation, without the luck of who happens "
    "to fall ill. In any one year, that luck can hide a small gain."
)
PAPER_TIMING = (
    "Dose timing is the paper's: the waits for protection and for a second dose are only averages, "
    "so some people are protected, or come back, within days. That flatters the vaccine, most of "
    "all in a fast epidemic. “Dose timing” can fix the days."
)


def _efficacy_text(efficacy: Efficacy) -> str:
    if isinstance(efficacy, tuple):
        low, likely, high = map(share_text, efficacy)
        return f"{likely} ({low} to {high})"
    return share_text(efficacy)


def phase_text(phase: Phase) -> str:
    opens = f" (from {full_date(phase.earliest_date)})" if phase.earliest_date else ""
    bands = [name.split()[0] for name in phase.groups]
    # A band with both its risk levels is named once.
    *names, last = dict.fromkeys(
        band if bands.count(band) == 2 else name
        for band, name in zip(bands, phase.groups, strict=True)
    )
    return " and ".join(filter(None, [", ".join(names), last])).replace("-", "–") + opens


def value_text(key: str, value: Any) -> str:
    spec = SPECS[key]
    match value:
        case None:
            return "not set"
        case bool():
            return "on" if value else "off"
        case date():
            return full_date(value)
        case dict():
            return ", ".join(f"{group} {share_text(x)}" for group, x in value.items())
        case (ExtraDoses(), *_):
            return "; ".join(extra_doses_words(value))
        case (Distancing(), *_):
            return ", ".join(
                f"−{share_text(p.reduction)} from {full_date(p.start)} to {full_date(p.end)}"
                for p in value
            )
    if key == "priority":
        custom = ", then ".join(map(phase_text, () if isinstance(value, str) else value))
        return custom or priority_label(value or "none")
    if key.endswith("efficacy"):
        return _efficacy_text(value)
    if key == "reproduction_number_range":
        return f"{value[0]:.8g} to {value[1]:.8g}"
    if isinstance(spec, Share):
        return share_text(value)
    if isinstance(spec, Choice):
        return spec.options[value]
    if isinstance(spec, Number) and key != "seed":
        return f"{value:,.10g}{'' if spec.unit == '×' else ' '}{spec.unit}".strip()
    return str(value)


def extra_people(scenario: Scenario) -> int:
    return round(sum(each.people for each in scenario.extra_doses or ()))


def extra_doses_words(rows: Sequence[ExtraDoses]) -> list[str]:
    """A phrase for each group."""
    words = []
    for group in dict.fromkeys(row.group for row in rows):
        own = [row for row in rows if row.group == group]
        first = min(row.date for row in own)
        last = max(row.date + timedelta(row.days - 1) for row in own)
        when = (
            f"on {day_month(first)}"
            if first == last
            else f"{day_month(first)} to {day_month(last)}"
        )
        people = round(sum(row.people for row in own))
        band, _, risk = group.replace("-", "–").partition(" ")
        words.append(f"{people:,} aged {band}{f' at {risk} risk' * bool(risk)}, {when}")
    return words


def supply_is_inferred(scenario: Scenario) -> bool:
    place = scenario.place
    return place.stated_weekly_doses is not None and scenario.weekly_doses == place.weekly_doses


def protection_text(scenario: Scenario) -> str:
    if scenario.protection != "hybrid":
        return f"protects against {scenario.protection}"
    # The efficacy settings scale the paper's mixed vaccine, so say what they come to.
    risks = effects(scenario)
    people = scenario.place.regroup(scenario.place.age_bands)
    infection, symptoms = (
        max(1 - float((people @ risk.mean(axis=0)).min() / people.sum()), 0)
        for risk in (risks.infection / (1 + scenario.extra_contacts), risks.symptoms)
    )
    fresh = ", when fresh," if scenario.vaccine_waning_days else ""
    return (
        f"protects{fresh} about {infection:.0%} against infection, and {symptoms:.0%} against "
        "symptoms if infected"
    )


def reproduction_range(scenario: Scenario) -> str:
    """The span that runs draw their own number from, if they do."""
    place, spread = scenario.place, scenario.place.document.spread
    if scenario.reproduction_number_range:
        return value_text("reproduction_number_range", scenario.reproduction_number_range)
    if not spread.reproduction_range or place.fitted:
        return ""
    moved = scenario.reproduction_number / spread.reproduction_number
    return "{:.2f} to {:.2f}".format(*(moved * x for x in spread.reproduction_range))


def plan_words(scenario: Scenario) -> dict[str, str]:
    """A short phrase for each main setting and each other one that was changed, by key."""
    place, changed = scenario.place, changed_values(scenario)
    inferred = " (inferred)" if supply_is_inferred(scenario) else ""
    spread = ", give or take" if place.fitted else ""
    efficacy = "effectiveness" if place.is_seasonal else "efficacy"
    words = {
        "rollout_date": f"start {full_date(scenario.rollout_date)}",
        "campaign_shift_days": timing_text(scenario),
        "uptake": f"{share_text(scenario.uptake)} {keys.label('uptake', place).lower()}",
        "weekly_doses": f"{scenario.weekly_doses:,} doses a week{inferred}",
        "priority": priority_label(scenario.priority).lower(),
        "dose_policy": DOSE_POLICY_LABELS[scenario.dose_policy].lower().replace(",", " with"),
        "efficacy": f"{efficacy} {_efficacy_text(scenario.efficacy)}",
        "single_dose_efficacy": f"single dose {_efficacy_text(scenario.single_dose_efficacy)}",
        "reproduction_number": "R "
        + (reproduction_range(scenario) or f"{scenario.reproduction_number:.10g}{spread}"),
    }
    main = keys.main_keys(place)
    words = {key: text for key, text in words.items() if key in main}
    if place.document.kind == "paper" or "protection" in changed:
        words["protection"] = protection_text(scenario)
    if scenario.dose_policy != "single_dose" and "single_dose_efficacy" not in changed:
        words.pop("single_dose_efficacy", None)
    if place.is_seasonal:  # The usual campaign has no shortage, and so no order.
        words = {k: x for k, x in words.items() if k in changed or k not in _SHORTAGE_KEYS}
    if scenario.supply == "deliveries":
        words.pop("weekly_doses", None)
        words["supply"] = "supply as delivered"
    if scenario.supply_share is not None:
        words.pop("weekly_doses", None)
        words["supply_share"] = f"supply at {share_text(scenario.supply_share)} of usual demand"
        if scenario.supply_share < 1:  # They will not all get one, so it is not the coverage.
            words["uptake"] = f"{share_text(scenario.uptake)} want a dose"
    if scenario.extra_doses:
        words["extra_doses"] = f"extra doses for {extra_people(scenario):,} people"
    # A report names its own baseline, and R's range is written above.
    said = {*main, *words, "compare_with", "reproduction_number_range"}
    for key in (key for key in changed if key not in said):
        words[key] = f"{keys.label(key, place).lower()}: {value_text(key, getattr(scenario, key))}"
    return words


def setting_of(place: Region) -> Setting:
    """As it stands beside the rollout model's results."""
    setting = Setting.of(place)
    if place.id in BUNDLED:
        return replace(setting, label=f"{setting.label} (the paper's scenario)")
    if has_failed_fit(place):
        failed = f"{POOR_FIT}, so do not rely on these figures."
        setting = replace(setting, warnings=(failed, *setting.warnings))
    # A season's first caveat says what its counts are, or how far to trust them.
    first = place.document.caveats[:1] if place.is_seasonal else ()
    return replace(setting, assumed=(*first, *setting.assumed))


def chart_note(scenario: Scenario, varied: Collection[str] = ()) -> str:
    """The setting and the assumptions, leaving out those that the chart itself varies."""
    words = "; ".join(text for key, text in plan_words(scenario).items() if key not in varied)
    return f"{Setting.of(scenario.place).line}. {sentence_case(words)}."


def caption(scenario: Scenario, varied: Collection[str] = ()) -> str:
    """The setting, with only the plan's date and uptake and whatever else was changed."""
    shown = {"rollout_date", "uptake", *changed_values(scenario)} - {*varied, "runs", "seed"}
    words = "; ".join(text for key, text in plan_words(scenario).items() if key in shown)
    return f"{Setting.of(scenario.place).line}." + f" {sentence_case(words)}." * bool(words)


def interval_words(scenario: Scenario, *, between_plans: bool = False) -> str:
    """What the 95% intervals include."""
    place, span = scenario.place, reproduction_range(scenario)
    vaccine = ["how well the vaccine works"] * _efficacy_varies(scenario)
    if place.is_seasonal and place.fitted:
        held = "They carry on from this season's counts."
    elif place.is_seasonal:
        held = "They range as widely as past seasons did."
    elif span:
        doubts = " and in ".join([*vaccine, f"how fast the virus spreads (R from {span})"])
        severity = ", but not in how severe it is" * (place.document.kind == "pandemic")
        held = f"They differ in {doubts}{severity}."
    elif place.fitted:
        doubts = ", in ".join(["luck", *vaccine])
        held = f"They differ in {doubts} and in how the counts are read. "
        "Later changes in spread are left out."
    else:
        held = (
            "They differ in luck and in how well the vaccine works, but not in how fast the virus "
            "spreads, which matters more."
        )
    if between_plans and place.document.kind == "paper":
        held += " Plans that are compared share the same luck."
    few = " That is too few to trust a range." if scenario.runs < FEW_RUNS else ""
    return f"Each range holds {interval_label(scenario)}.{few} {held}"


def _efficacy_varies(scenario: Scenario) -> bool:
    document = scenario.place.document
    drawn = document.kind == "paper" or document.vaccine.match is not None
    return drawn or isinstance(scenario.efficacy, tuple)


def runs_label(scenario: Scenario) -> str:
    runs = "possible seasons" if scenario.place.is_seasonal else "simulations"
    return f"{scenario.runs:,} {singular(runs) if scenario.runs == 1 else runs}"


def interval_label(scenario: Scenario) -> str:
    """What the intervals include, short enough for a chart."""
    return f"95% of {runs_label(scenario)}"


def stamp(scenario: Scenario) -> str:
    return f"vaxdash {__version__}, model version {MODEL_VERSION}, seed {scenario.seed}"


def limits(scenario: Scenario) -> list[str]:
    place = scenario.place
    found = [
        "These are scenarios, not forecasts: they show what would follow if the assumptions held.",
        *place.document.caveats,
    ]
    counts = place.observed.get("admissions")
    if place.fitted and counts and counts.estimate:
        found.append(counts.estimate.caution)
    if place.fitted:
        found.append(transmission_assumption(scenario))
    elif not place.is_seasonal and not reproduction_range(scenario):
        found.append(
            "Transmission is the weakest assumption. Near 1.2, a reproduction number 4% higher "
            "means about a quarter more deaths."
        )
    found += [TIMING_CAUTION] if place.is_seasonal else []
    found += [NO_LUCK] if place.document.kind != "paper" else []
    found += LIMITS
    if scenario.dose_timing == "paper":
        found.append(PAPER_TIMING)
    if place.stated_weekly_doses is not None:
        found.append(
            f"This is the paper's scenario, not what happened. Its supply of "
            f"{place.weekly_doses:,} doses a week is inferred from the paper's results; the paper "
            f"states {place.stated_weekly_doses:,}."
        )
    return found


def _setting_texts(scenario: Scenario) -> dict[str, str]:
    place = scenario.place
    lasting = (
        key for key in ("vaccine_waning_days", "infection_waning_days") if getattr(scenario, key)
    )
    shown = dict.fromkeys(
        [
            *keys.main_keys(place)[1:-2],
            *("first_dose_efficacy", "protection", "dose_timing", *lasting, "weekly_imports"),
            *(key for key in changed_values(scenario) if key != "compare_with"),
            *("runs", "seed"),
        ]
    )
    texts = {
        key: value_text(key, getattr(scenario, key)) for key in shown if keys.applies(key, place)
    }
    if keys.has_two_doses(place) and scenario.first_dose_efficacy is None:
        texts["first_dose_efficacy"] = share_text(round(first_dose_efficacy(scenario), 3))
    if place.is_seasonal:
        texts["campaign_shift_days"] = timing_text(scenario)
    if place.document.kind != "paper":
        texts["efficacy"] += f" {efficacy_meaning(scenario)}"
    if supply_is_inferred(scenario):
        texts["weekly_doses"] += f" (inferred; the paper states {place.stated_weekly_doses:,})"
    if scenario.protection == "hybrid":
        texts["protection"] += f": it {protection_text(scenario)}"
    if scenario.reproduction_number_range:
        texts["reproduction_number"] += " (replaced by the range)"
    elif span := reproduction_range(scenario):
        texts["reproduction_number"] += f" (each run draws from {span})"
    elif not place.is_seasonal:
        computed = computed_reproduction_number(scenario)
        texts["reproduction_number"] += f" (computed from contacts: {computed:.2f})"
    if scenario.supply == "deliveries":
        texts["weekly_doses"] += " (replaced by the deliveries)"
    elif scenario.supply_share is not None:
        texts["weekly_doses"] += " (replaced by the share of usual demand)"
        texts["supply_share"] += " of usual demand"
    return texts


def efficacy_meaning(scenario: Scenario) -> str:
    """What the efficacy setting measures, for any disease but the paper's."""
    vaccine = scenario.place.document.vaccine
    when = ", when fresh" if scenario.vaccine_waning_days else ""
    when = ", over the season" if vaccine.still_protected else when
    ages = "; varies by age" if len(set(vaccine.efficacy_by_age)) > 1 else ""
    return f"against {vaccine.measured_against}{when}{ages}"


def assumptions_table(scenario: Scenario, varied: Collection[str] = ()) -> Table:
    """The setting, every main key, and every other one that was changed."""
    place = scenario.place
    texts = _setting_texts(scenario) | dict.fromkeys(varied, "differs by plan")
    rows: list[list[Cell]] = [list(row) for row in Setting.of(place).rows]
    if place.id not in BUNDLED:
        rows.append(["Region", f"{place.id}, revision {place.revision}"])
    rows.append(["Period", f"{full_date(place.start_date)} to {full_date(scenario.end_date)}"])
    rows += [[keys.label(key, place), text] for key, text in texts.items()]
    return Table("Assumptions", ["Setting", "Value"], rows)
