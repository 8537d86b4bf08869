"""This model beside the paper's published figures."""

from collections.abc import Iterator
from typing import Any

from model.checks import Check
from model.data import read_csv
from model.profile import MODEL_VERSION, sweeps
from model.profile.effect import Effect
from model.profile.inputs import Inputs
from model.profile.parameters import FIRST_AGES, OUTCOMES
from model.profile.scenario import DURING, Profile
from model.profile.threshold import BLOCKING, COMBINED, efficacy_needed

Figure = tuple[str, str, Any]  # its key in published_profile.csv, its name, and our value

_KINDS = {
    "ve_s": "against infection",
    "ve_i": "against passing it on",
    "ve_p1": "shortening infection",
    "ve_p2": "against severe disease",
    COMBINED: "combined",
}
_COUNTED = dict(
    zip(OUTCOMES, ("infections", "severe cases", "critical cases", "deaths"), strict=True)
)


def validate() -> dict[str, Any]:
    """Every published figure beside ours, as JSON values."""
    ours = {key: (name, value) for key, name, value in (*_five_profiles(), *_sweeps())}
    checks = []
    for row in read_csv("published_profile.csv"):
        name, value = ours[row["figure"]]
        name += " (used for fitting)" if row["fitted"] else ""
        name += " (not reproduced)" if row["not_reproduced"] else ""
        marks = {key: row[key] for key in ("figure", "fitted", "not_reproduced")}
        checks.append(judge(name, row["published"], row["within"], float(value))._asdict() | marks)
    return {
        "model": "profile",
        "model_version": MODEL_VERSION,
        "passed": all(check["passed"] is not False for check in checks),
        "checks": checks,
    }


def judge(name: str, published: str, within: str, ours: float) -> Check:
    target, shown = float(published.lstrip("~<=")), f"{ours:.2f}".removesuffix(".00")
    if published.startswith("<"):
        inclusive = published.startswith("<=")
        bound = f"{'at most' if inclusive else 'under'} {target:g}"
        return Check(name, bound, shown, bound, ours <= target if inclusive else ours < target)
    published = published.replace("~", "about ")
    if not within:
        return Check(name, published, shown, "", None)
    allowed = float(within.rstrip("%")) * (target / 100 if within.endswith("%") else 1)
    return Check(name, published, shown, f"within {within}", abs(ours - target) <= allowed)


def _five_profiles() -> Iterator[Figure]:
    before, during = (sweeps.five_profiles(x) for x in (Profile(), Profile(programme=DURING)))
    yield "r0", "R0", before["ve_s"].inputs.r0()
    yield "peak_day none", "Peak day, no vaccine", before["ve_s"].baseline.daily[0].argmax()
    for kind, effect in before.items():
        vaccine = f"50% {_KINDS[kind]}"
        yield f"peak_day {kind}", f"Peak day, {vaccine}", effect.vaccine.daily[0].argmax()
        yield f"rv {kind}", f"Reproduction number, {vaccine}", effect.inputs.rv()
        measures = {
            "peak": ("Cut in peak {}, %", effect.peak_reduction_pct()),
            "total": ("Cut in total {}, %", effect.reduction_pct()),
            "nnv": ("Number needed to vaccinate, {}", effect.nnv()),
            "during": ("Cut in {} by a campaign, %", during[kind].reduction_pct()),
        }
        for measure, (name, values) in measures.items():
            for (outcome, words), value in zip(_COUNTED.items(), values, strict=True):
                yield f"{measure} {kind} {outcome}", f"{name.format(words)}, {vaccine}", value
    reach = 100 * during["ve_s"].vaccine.doses[-1] / Profile().place.population
    yield "campaign_reach", "Campaign doses for every 100 people", reach


def _sweeps() -> Iterator[Figure]:
    inputs, useless = Inputs.of(Profile()), Inputs.of(Profile().only())

    def percent(share: float | None) -> float:
        return float("nan") if share is None else 100 * share

    for efficacy in (30, 60):
        name = f"Number needed to vaccinate, infections, {efficacy}% against infection"
        yield f"nnv_at {efficacy}", name, Effect.of(inputs.vary(ve_s=efficacy / 100)).nnv()[0]
    name = "Efficacy against infection that stops the epidemic"
    yield "elimination", f"{name}, %", percent(efficacy_needed(inputs, "ve_s"))
    needed = efficacy_needed(Inputs.of(Profile(r0=3)), "ve_s")
    yield "elimination_at 3", f"{name} at an R0 of 3, %", percent(needed)
    for kind in (*BLOCKING, COMBINED):
        name = f"Efficacy with no risk of a major outbreak, {_KINDS[kind]}, %"
        yield f"no_outbreak {kind}", name, percent(efficacy_needed(useless, kind))
    name = "Distancing that holds infections to 1% of those with no measures, %"
    yield "distancing", name, percent(sweeps.distancing_to_contain(inputs))
    cut = Effect.of(inputs.vary(extra_contacts=0.2)).reduction_pct()[0]
    yield "with_contacts 20", "Cut in infections with 20% extra contacts, %", cut
    name = "Extra contacts that cancel the benefit, %"
    yield "cancelling_contacts", name, percent(sweeps.contacts_that_cancel(inputs))
    nnv = sweeps.by_age(inputs).nnv()
    for age, outcome in ((20, "infections"), (60, "deaths")):
        worst = nnv[FIRST_AGES.index(age) :, OUTCOMES.index(outcome)].max()
        name = f"Number needed to vaccinate, {outcome}, worst band from age {age}"
        yield f"worst_band {age} {outcome}", name, worst
