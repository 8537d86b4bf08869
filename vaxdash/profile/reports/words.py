"""Numbers and assumptions in words. Each run is exact, so figures keep two or three digits."""

from collections.abc import Collection

import numpy as np

from model.profile.effect import Effect
from model.profile.parameters import CAMPAIGN_DAYS
from model.profile.scenario import BEFORE, EFFICACIES, SPECS
from model.profile.threshold import COMBINED
from vaxdash.profile.charts.lines import rounded
from vaxdash.profile.view import OWN, ProfileView
from vaxdash.reporting.estimates import Units, share_text
from vaxdash.reporting.tables import Cell, Table

NOTHING = 0.5  # percent: replacing the dead with newborns alone moves totals by about 0.1
KIND_LABELS = {kind: SPECS[kind].label for kind in EFFICACIES} | {COMBINED: "Three together"}
KIND_WORDS = {kind: SPECS[kind].label.lower() for kind in EFFICACIES} | {
    "ve_p1": "at shortening infection"
}
_DOES = {
    "ve_s": "cut the chance of infection",
    "ve_i": "cut the spread from each case",
    "ve_p1": "shorten an infection",
    "ve_p2": "cut the chance of severe illness",
}
A_PANDEMICS_QUESTION = "This page asks a pandemic's question, not this season's."
LIMITS = (
    "These are scenarios, not forecasts: they show what would follow if the assumptions held.",
    "The disease is COVID-19 as fitted to China in early 2020. Children are far less susceptible "
    "than adults, and deaths per infection are well above later estimates. Trust shares and "
    "thresholds more than counts.",
    "The model mixes everyone almost evenly. It has no households, schools or workplaces.",
    "It assumes that nobody starts immune, that immunity from infection lasts, and that no "
    "variant appears.",
    "It gives everyone vaccinated partial protection at once, and counts a full course as one "
    "dose.",
    "The model has no chance in it and no later imported cases. An epidemic can regrow from a "
    "fraction of one case.",
    "The population ages, and only the epidemic's dead are replaced by births. So R0 drifts up, "
    "in China by about 2% a year; thresholds are for day 0.",
)


def limits(view: ProfileView) -> list[str]:
    first, china, *others = LIMITS
    if view.own_disease:
        own = (
            "The disease's durations and severity by age are the region's. Its immunity, season, "
            "doses and fit are not used, nor its vaccine: that is what you set here. Severity "
            "is smoothed across the adult age bands."
        )
        return [first, own, *others]
    ages = ["This place changes only the number of people of each age, and R0 if you set it."]
    return [first, china, *ages * bool(view.region), *others]


def qualified(view: ProfileView, headline: str) -> str:
    if view.disease != OWN:
        return headline
    return f"{A_PANDEMICS_QUESTION} It supposes a new strain to which nobody is immune. {headline}"


def cautions(view: ProfileView) -> list[str]:
    """What a headline must not be read without."""
    spread = "These figures count slowing the spread, which is less certain than direct protection."
    if view.region and not view.own_disease:
        return [f"The disease here is China's COVID-19 of early 2020, not your own. {spread}"]
    if view.region and view.profile.programme == BEFORE:
        early = (
            "Everyone is assumed to be vaccinated before the virus comes; a new vaccine takes "
            "months."
        )
        return [f"{early} {spread}"]
    fitted = view.region and view.region.fitted
    return ["Days count from the first infections, not from today. " * bool(fitted) + spread]


def cutting(kind: str, share: str) -> str:
    """What a vaccine of this efficacy does, starting with a verb."""
    return f"{_DOES[kind]} by {share}"


def caption(view: ProfileView) -> str:
    return f"{_where(view)}. Slowing the spread is counted."


def _where(view: ProfileView) -> str:
    if view.region and not view.own_disease:
        return f"{view.setting.line}, with China's disease"
    return view.setting.line + ", but as a new strain with nobody immune" * (view.disease == OWN)


def disease_words(view: ProfileView) -> str:
    if view.own_disease:
        return (
            "A severe case is a hospital stay that ends in recovery, and a critical case is one "
            "that ends in death."
        )
    return (
        "The disease is COVID-19 as understood in early 2020: nobody is immune, and death rates "
        "are well above later estimates."
    )


def r0_origin(view: ProfileView) -> str:
    return "the disease's, with nobody immune" if view.own_disease else "the fit to China"


def count(value: float, units: Units) -> str:
    scaled = value * units.factor
    for size, name in ((1e9, " billion"), (1e6, " million"), (1, "")):
        if abs(rounded(scaled) or 0) >= size:
            short = rounded(scaled / size) or 0
            return f"{short if name or units.per else round(short):,}{name}"
    return "under 1" if not units.per else f"{rounded(scaled, 2)}"


def percent(value: float) -> str:
    """Never 0% or 100% by rounding."""
    if 99.5 <= value < 100:
        return "over 99%"
    return (
        "under 1%" if 0 < value < 0.5 else f"{value:,.0f}%".replace("-0%", "0%").replace("-", "−")
    )


def threshold(needed: float, yours: float, decimals: int = 0) -> str:
    """With enough digits that rounding does not put the user's own value on the wrong side."""
    if round(1000 * needed) % 10 == 5:  # 86.45 would be 86% in one place and 86.5% in another
        decimals = max(decimals, 1)
    while decimals < 5 and (yours >= round(needed, decimals + 2)) != (yours >= needed):
        decimals += 1
    return f"{100 * needed:.{decimals}f}%"


def doses(nnv: float) -> str:
    return f"{rounded(nnv, 2 if nnv < 10 else 3):,}"


def cut_cell(percentage: float) -> Cell:
    return None if np.isnan(percentage) else round(float(percentage), 1) + 0.0


def gain(effect: Effect, units: Units) -> str:
    """What a vaccine does to infections and deaths, starting with a verb."""
    cuts, extra = effect.reduction_pct(), effect.vaccine.totals - effect.baseline.totals
    averts, adds = [], []
    for at, name in ((0, "infections"), (3, "deaths")):
        if cuts[at] >= NOTHING:
            averts.append(f"{percent(cuts[at])} of {name}")
        elif cuts[at] <= -NOTHING:
            adds.append(f"{count(extra[at], units)} {name}{units.per}")
    parts = [f"{verb} {' and '.join(x)}" for verb, x in (("prevents", averts), ("adds", adds)) if x]
    return " but ".join(parts) or "makes almost no difference"


def cut_short(effect: Effect) -> str:
    """A warning, if counting stops before either epidemic does."""
    day = effect.inputs.profile.horizon_days
    warnings = {
        "postponed": f"The epidemic is only postponed: infections are still rising on day {day}.",
        "unfinished": f"The epidemic is not over by day {day}, so some of that is only delayed.",
        "returning": f"By day {day} enough people are unprotected for a second wave.",
    }
    if effect.baseline_course() in ("postponed", "unfinished"):
        return f"Even with no vaccine the epidemic runs past day {day}, so totals are incomplete."
    return warnings.get(effect.course(), "")


def summary(view: ProfileView, varied: Collection[str] = ()) -> str:
    profile = view.profile
    kinds = [x for x in EFFICACIES if x not in varied]
    efficacies = [
        f"{share_text(getattr(profile, x))} {KIND_WORDS[x]}" for x in kinds if getattr(profile, x)
    ]
    if profile.programme == BEFORE:
        share = "" if "coverage" in varied else f" to {share_text(profile.coverage)} of people"
        given = f"given before the epidemic{share}"
    else:
        given = f"given for {CAMPAIGN_DAYS} days from day {profile.campaign_start_day:g}"
    years = f"{profile.protection_years:g} year{'s' * (profile.protection_years != 1)}"
    parts = [", ".join(["Vaccine " + given, *efficacies, f"lasting {years}"])]
    if "r0" not in varied:
        parts.append(f"Unchecked, each case causes {view.inputs.r0():.2f} more")
    for key in ("distancing", "extra_contacts"):
        if key not in varied and getattr(profile, key):
            parts.append(f"{SPECS[key].label} {share_text(getattr(profile, key))}")
    return ". ".join([_where(view), *parts]) + "."


def assumptions_table(view: ProfileView) -> Table:
    profile = view.profile
    shown: dict[str, Cell] = {
        **{f"Efficacy {KIND_WORDS[x]}": share_text(getattr(profile, x)) for x in EFFICACIES},
        "Protection lasts, years": profile.protection_years,
        "Vaccination": "Before the epidemic",
        "Coverage before the epidemic": (
            f"{share_text(profile.coverage)} nominal; "
            f"{view.before().inputs.protected_share:.1%} protected on day 0, then topped up"
        ),
        "R0": f"{view.inputs.r0():.2f}" + (f": {r0_origin(view)}" * (profile.r0 is None)),
    }
    if profile.programme != BEFORE:
        shown["Vaccination"] = (
            f"During the epidemic: {CAMPAIGN_DAYS} days from day {profile.campaign_start_day:g}, "
            f"at a rate of {profile.campaign_rate:g} a day"
        )
    for key in ("distancing", "extra_contacts", "major_outbreak_share"):
        shown[SPECS[key].label] = share_text(getattr(profile, key))
    for key in ("initial_infections", "horizon_days", "introductions"):
        shown[SPECS[key].label] = getattr(profile, key)
    return Table("Assumptions", ["Setting", "Value"], [*view.setting.rows, *shown.items()])
