"""All that a link to “Who first?” holds, checked, with the model made ready for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

from model.areas import Ranking, ranking_of
from model.dates import full_date
from model.errors import InputError, quoted
from model.fields import Choice, Spec, Structured, Switch, read_fields
from model.region import Region, cached_by_region
from model.targeting import MODEL_VERSION
from model.targeting.areas import Area, from_ranking, read_areas
from model.targeting.burden import Averted
from model.targeting.fitted import adopt
from model.targeting.illness import Illness
from model.targeting.inputs import SPECS
from model.targeting.periods import Stability, stability
from model.targeting.place import Place
from model.targeting.privacy import guarded_fit, guarded_stability, has_small_counts
from model.targeting.regression import DeathTable, Fit, fit_ratios
from model.targeting.strategies import STRATEGIES, Rule
from model.targeting.study import Studies, Study
from model.targeting.terms import OUTCOMES, california
from vaxdash.reporting.setting import Setting
from vaxdash.services.links import VERSION_SPECS, changed_version_notices
from vaxdash.services.service import Service
from vaxdash.services.store import Store

CALIFORNIA = "california-2020"
TABS = {
    "strategies": "Strategies",
    "doses": "Who gets the doses",
    "tiers": "Order of tiers",
    "place": "Local inputs",
    "fit": "Fit local risks",
}
UPLOAD_KINDS = ("groups", "areas", "deaths_table")
OUTCOME_LABELS = {key: words[0].upper() + words[1:] for key, words in OUTCOMES.items()}
SPOKEN = {
    "cases": "illnesses",
    "deaths": "deaths",
    "dalys": "lost years of health",
    "qalys": "lost years of health",
}


def _text(value: Any) -> str:
    return value.strip()


def _references(given: Any) -> dict[str, str]:
    return {factor: _text(level) for factor, level in sorted(given.items())}


def _upload(given: Any) -> dict[str, Any]:
    if given["kind"] not in UPLOAD_KINDS:
        raise KeyError
    answers = _references(given["answers"])
    return {"kind": given["kind"], "token": _text(given["token"]), "answers": answers}


LINK_SPECS: dict[str, Spec] = {
    "region": Structured("Region", "", f"{CALIFORNIA} or a region's id", _text),
    **SPECS,
    "areas": Structured(
        "Sub-areas",
        "",
        'a list such as [{"name": "East", "people": 52000}], or the id of a stored list',
        lambda given: given if isinstance(given, str) else read_areas(given),
        optional=True,
    ),
    "deaths_table": Structured("Deaths", "", "the id of a stored table", _text, optional=True),
    "references": Structured(
        "References", "", 'levels by factor, as in {"sex": "Male"}', _references, optional=True
    ),
    "fit_from": Structured("Fit from", "", "a period of the table", _text, optional=True),
    "use_fit": Switch("Hazard ratios", "Whether the strategies use the fitted ratios."),
    "view": Choice("Question", "The tab.", TABS),
    "outcome": Choice("Count", "What the sentences and charts count.", OUTCOME_LABELS),
    "all_tiers": Switch("All tiers", "Whether a long list of tiers is shown in full."),
    "upload": Structured("Upload", "", "what the page wrote, or nothing", _upload, optional=True),
    **VERSION_SPECS,
}
DEFAULTS: dict[str, Any] = dict.fromkeys(LINK_SPECS) | {
    "region": CALIFORNIA,
    "efficacy": california()["vaccine"]["death"]["start"],
    "strategy": "age_county",
    **Rule()._asdict(),
    "past_days": california()["past_days"],
    **{"use_fit": False, "view": "strategies", "outcome": "deaths", "all_tiers": False},
}
# Written even at their defaults, so that a reader of the link can see and edit them.
_ALWAYS = ("region", "vaccinated", "efficacy", "strategy", "rank", "model", "revision")

_CALIFORNIA = Setting(
    "California · COVID-19 as in 2020, first half of 2021",
    rows=(
        ("Place", "California"),
        ("Disease", "COVID-19 as in 2020"),
        ("Season", "The first half of 2021"),
    ),
)

_studies = lru_cache(2)(Studies)
_adopted = lru_cache(4)(adopt)
_stability = lru_cache(2)(stability)


@lru_cache(2)
def _fitted(
    table: DeathTable, references: tuple[tuple[str, str], ...], first: str | None, exact: bool
) -> Fit:
    fit = fit_ratios if exact or not has_small_counts(table) else guarded_fit
    if first:
        if first not in table.periods:
            raise InputError({"fit_from": f"The table has no period {quoted(first)}."})
        table = table.during(table.periods.index(first), len(table.periods))
    return fit(table, dict(references))


@cached_by_region(8)
def _illness(region: Region, service: Service) -> Illness | None:
    return Illness.of(region, service.run)


def _mapped(region: Region, store: Store, notices: list[str]) -> Ranking | None:
    try:
        return ranking_of(region, store)
    except InputError as error:
        notices.append(f"The region's areas are not used here. {error}")
        return None


@lru_cache(2)
def _stored_table(store: Store, name: str) -> DeathTable:
    try:
        return DeathTable.from_dict(store.document(name, "deaths_table"))
    except (TypeError, KeyError):
        raise InputError({"deaths_table": f"{quoted(name)} is not a table of deaths."}) from None


@lru_cache(4)
def _stored_areas(store: Store, name: str) -> tuple[Area, ...]:
    document = store.document(name, "areas")
    try:
        return read_areas(document)
    except (TypeError, ValueError):
        raise InputError({"areas": f"{quoted(name)} is not a list of areas."}) from None


@dataclass(frozen=True)
class TargetingView:
    settings: Mapping[str, Any]  # every key of LINK_SPECS
    region: Region | None  # None for California
    areas: tuple[Area, ...]  # as the user gave them on this page
    mapped: Ranking | None  # the region's own areas, if those are in use instead
    table: DeathTable | None  # with every period; the fit may leave out the earliest
    fit: Fit | None
    unused: Mapping[str, str]  # why some fitted ratios are not in use
    studies: Studies
    notices: tuple[str, ...]

    @classmethod
    def read(
        cls,
        service: Service,
        given: Mapping[str, Any],
        region: Region | None = None,
        table: DeathTable | None = None,
    ) -> Self:
        """The command line passes a `region` or `table` that it read from a file.

        Such a table never leaves its owner's machine, so its small counts are not withheld.
        """
        checked = read_fields(LINK_SPECS, given)
        values = DEFAULTS | {key: x for key, x in checked.items() if x not in ((), {})}
        by_id = region is None
        if by_id and values["region"] != CALIFORNIA:
            region = service.region(values["region"], values["revision"])
        if values["deaths_table"]:
            table = _stored_table(service.store, values["deaths_table"])
        references, exact = tuple((values["references"] or {}).items()), not values["deaths_table"]
        fit = _fitted(table, references, values["fit_from"], exact) if table else None
        for key in ("references", "fit_from", "use_fit"):
            if values[key] and fit is None:
                raise InputError({key: "This needs a table of deaths, and there is none."})
        areas = values["areas"] or ()
        areas = _stored_areas(service.store, areas) if isinstance(areas, str) else areas
        has_own = areas or (fit and values["use_fit"] and "area" in fit.levels)
        notices: list[str] = []
        mapped = (
            _mapped(region, service.store, notices) if region and by_id and not has_own else None
        )
        place = Place(
            name=region.name if region else Place.name,
            by_age=region.population_by_age if region else None,
            areas=from_ranking(mapped, region.population) if region and mapped else areas,
            groups=tuple((values["groups"] or {}).items()),
            past_deaths=values["past_deaths"],
            past_days=values["past_days"],
            illness=_illness(region, service) if region else None,
        )
        if region and place.illness and "efficacy" not in checked:
            values["efficacy"] = region.document.vaccine.efficacy
        unused: dict[str, str] = {}
        if fit and values["use_fit"]:
            place, unused = _adopted(place, fit)
        if values["vaccinated"] is None:
            share = california()["vaccinated"] / Place().population
            values["vaccinated"] = round(float(f"{share * place.population:.2g}"))
        now = {"model": MODEL_VERSION, "revision": (region and region.revision) or 1}
        if values["model"] == 1 and not place.illness:  # Version 2 changed other diseases only.
            values["model"] = None
        notices += changed_version_notices(values, now, place.name)
        values |= now | {"region": region.id if region else CALIFORNIA}
        return cls(
            values, region, areas, mapped, table, fit, unused, _studies(place), tuple(notices)
        )

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    def values(self) -> dict[str, Any]:
        values = {k: x for k, x in self.settings.items() if k in _ALWAYS or x != DEFAULTS[k]}
        if isinstance(self["areas"], tuple):
            values["areas"] = [area.to_dict() for area in self.areas]
        return values

    @property
    def place(self) -> Place:
        return self.studies.cells.place

    @cached_property
    def study(self) -> Study:
        return self.studies(Rule(*(self[key] for key in Rule._fields)), self["efficacy"])

    @cached_property
    def averted(self) -> dict[str, dict[str, Averted]]:
        """By strategy, then by outcome."""
        return {key: self.study.averted(key, self["vaccinated"]) for key in STRATEGIES}

    @property
    def stability(self) -> Stability | None:
        """None unless the table of deaths tells periods apart."""
        if not (self.table and self.fit and len(self.table.periods) > 1):
            return None
        found = _stability(self.table)
        return guarded_stability(found) if self.fit.guarded else found

    @property
    def setting(self) -> Setting:
        return Setting.of(self.region) if self.region else _CALIFORNIA

    @property
    def period(self) -> str:
        """Follows a count: "deaths in six months"."""
        if not (self.region and self.place.illness):
            return "in six months"
        return f"from {full_date(self.region.decision_date)} to {full_date(self.region.end_date)}"

    @property
    def doses(self) -> int:
        return min(self["vaccinated"], self.place.reachable)

    @property
    def some_are_vaccinated(self) -> bool:
        return self.place.reachable < self.place.population

    @property
    def counted(self) -> str:
        """The chosen outcome as a plural noun, for a table."""
        return OUTCOMES[self["outcome"]]

    @property
    def spoken(self) -> str:
        """The same, for a sentence."""
        return SPOKEN[self["outcome"]]
