"""A place and a season: who lives there, how they mix, and where the epidemic stands."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, update_wrapper
from itertools import pairwise
from typing import Annotated, Any, Concatenate, Literal, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from model import states
from model.ages import band_means, by_year
from model.data import read_toml
from model.dates import day_month, full_date
from model.diseases import PAPER, DiseaseDocument, bundled_disease
from model.errors import InputError, quoted
from model.observed import Fitted as Fitted
from model.observed import Observed as Observed
from model.parts import VACCINE_STATE
from model.parts import Calendar as Calendar
from model.parts import Contacts as Contacts
from model.parts import Delivery as Delivery
from model.parts import Disease as Disease
from model.parts import DosesGiven as DosesGiven
from model.parts import FirstDay as FirstDay
from model.parts import Group as Group
from model.parts import Provenance as Provenance
from model.parts import Vaccinated as Vaccinated
from model.records import MAX_POPULATION as MAX_POPULATION
from model.records import OLDEST as OLDEST
from model.records import Count, Date, Fraction, checked
from model.records import Frozen as Frozen

BUNDLED = ("austin-2020",)
MAX_DAYS = 1096
MAX_WEEKLY_DOSES = 50_000_000
MAX_ROWS = 20_000
P = ParamSpec("P")
T = TypeVar("T")


def _unset(value: Any) -> bool:
    """Such fields are left out of a region's JSON, so that one without them keeps its digest."""
    return not value


class Region(Frozen):
    """See `data/austin-2020.toml` for what each field means."""

    format: Literal[1] = 1
    id: str = Field(pattern=r"^[a-z0-9][a-z0-9-]{0,59}$")
    revision: int = Field(1, ge=1)
    name: str = Field(min_length=1, max_length=60)
    start_date: Date
    end_date: Date
    decision_date: Date
    weekly_doses: int = Field(ge=0, le=MAX_WEEKLY_DOSES)
    stated_weekly_doses: Count | None = None  # set when `weekly_doses` is inferred
    population_by_age: tuple[Count, ...] = Field(min_length=OLDEST + 1, max_length=OLDEST + 1)
    age_bands: tuple[Annotated[int, Field(ge=0, le=OLDEST)], ...] = Field(
        min_length=1, max_length=21
    )
    transmission_rate: Fraction | None = None  # None: solve it from the reproduction number
    reproduction_number: float = Field(ge=0.1, le=10)
    first_day: FirstDay
    contacts: Contacts
    calendar: Calendar = Calendar()
    disease: Disease
    observed: dict[Literal["admissions", "beds", "deaths"], Observed] = {}
    vaccinated: Vaccinated = Vaccinated()
    deliveries: tuple[Delivery, ...] = Field((), max_length=MAX_ROWS)
    # A fit uses them all. A plan and its baseline both get those before the decision date.
    doses_given: tuple[DosesGiven, ...] = Field((), max_length=MAX_ROWS)
    fitted: Fitted | None = None  # runs start from these states, and `first_day` is their mean
    disease_document: DiseaseDocument | None = Field(None, exclude_if=_unset)  # None: covid-2020
    assumed: tuple[Annotated[str, Field(max_length=600)], ...] = Field(
        (), max_length=60, exclude_if=_unset
    )
    fips: str | None = Field(None, pattern=r"^[0-9]{2}([0-9]{3})?$", exclude_if=_unset)
    provenance: tuple[Provenance, ...] = Field((), max_length=60, exclude_if=_unset)

    @classmethod
    def read(cls, document: Mapping[str, Any]) -> Self:
        """Check a region document. Raises InputError, naming each bad field."""
        return checked(cls, document, "region")

    def replace(self, **changes: Any) -> Self:
        return self.read({**self.model_dump(), **changes})

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        def require(holds: object, key: str, message: str) -> None:
            if not holds:
                raise InputError({key: message})

        rising = self.age_bands[0] == 0 and all(a < b for a, b in pairwise(self.age_bands))
        require(rising, "age_bands", "Give first ages that start at 0 and rise.")
        days = (self.end_date - self.start_date).days + 1
        require(14 <= days <= MAX_DAYS, "end_date", f"The period must be 14 to {MAX_DAYS} days.")
        inside = self.start_date <= self.decision_date <= self.end_date
        require(inside, "decision_date", "Give a date from start_date to end_date.")
        if (season := self.document.season) and not self.fitted:
            first = season.first_date(self.start_date)
            message = (
                f"A season is simulated from its first day, {day_month(first)}. "
                "Give a later start as decision_date."
            )
            require(self.start_date == first, "start_date", message)
        total = f"The total must be from 1 to {MAX_POPULATION:,} people."
        require(0 < self.population <= MAX_POPULATION, "population_by_age", total)
        bands = len(self.age_bands)
        for part in ("first_day", "contacts", "disease"):
            for key, rows in getattr(self, part):
                sizes = {len(rows)} if isinstance(rows, tuple) else {bands}
                if part == "contacts":
                    sizes |= {len(row) for row in rows}
                require(sizes == {bands}, f"{part}.{key}", f"Give one entry per band: {bands}.")
        for key, periods in self.calendar:
            ordered = all(first <= last for first, last in periods)
            require(ordered, f"calendar.{key}", "A period ends before it starts.")
        in_table = self.first_day_table().reshape(bands, -1).sum(axis=1)
        for group, listed, living in zip(
            self.groups[::2], in_table, self.regroup(self.age_bands), strict=True
        ):
            message = (
                f"Ages {group.band_name} add up to {listed:,}, not to their {living:,} people."
            )
            require(listed == living, "first_day", message)
        if problems := self._vaccination_problems() or self._fitted_problems():
            raise InputError(problems)
        return self

    def _vaccination_problems(self) -> dict[str, str]:
        for key, people in self.vaccinated:
            if len(people) not in (0, len(self.groups)):
                return {f"vaccinated.{key}": f"Give one entry per group: {len(self.groups)}."}
        # After a fit, some of the vaccinated have died.
        most = self.first_day_table()[:, : None if self.fitted else states.DEAD].sum(axis=1)
        had = self.first_day_headcount()[:, 1:].sum(axis=1)
        for group, people, limit in zip(self.groups, had, most, strict=True):
            if people > limit:
                return {"vaccinated": f"{group.name} has {limit:,} people, fewer than {people:,}."}
        names = dict.fromkeys(name for g in self.groups for name in (g.band_name, g.name))
        for row in self.doses_given:
            if row.group is not None and row.group not in names:
                known = ", ".join(names)
                return {"doses_given": f"{quoted(row.group)} is not a group. Give one of {known}."}
            if row.date < self.start_date:
                return {"doses_given": "Give doses before start_date as people already vaccinated."}
        return {}

    def _fitted_problems(self) -> dict[str, str]:
        if self.fitted is None:
            return {}
        headcount, rows = self.first_day_headcount(), self.fitted.people
        if (
            len(rows) != len(self.fitted.reproduction_numbers)
            or {len(row) for row in rows} != {np.count_nonzero(headcount) * states.COMPARTMENTS}
            or (self.fitted_people().sum(axis=3) != headcount).any()
        ):
            return {"fitted": "These states do not match the region's people. Fit it again."}
        return {}

    @property
    def population(self) -> int:
        return sum(self.population_by_age)

    @property
    def document(self) -> DiseaseDocument:
        """The disease: the source of this region's defaults, and of its scenarios'."""
        return self.disease_document or bundled_disease(PAPER)

    @property
    def is_seasonal(self) -> bool:
        return self.document.season is not None

    @property
    def mid_season(self) -> bool:
        """Whether the season, and so its campaign, began before the decision date."""
        season = self.document.season
        return season is not None and season.first_date(self.start_date) < self.decision_date

    @property
    def season_label(self) -> str:
        if self.document.kind == "pandemic":
            return f"exercise from {full_date(self.start_date).split(' ', 1)[1]}"
        season = self.document.season
        first = (season.first_date(self.start_date) if season else self.start_date).year
        last = min(self.end_date.year, first + 1) if season else self.end_date.year
        return f"{first}–{last % 100:02d}" if last > first else str(first)

    @property
    def disease_label(self) -> str:
        name = self.document.name
        return name if self.document.kind == "paper" else f"{name}, {self.season_label}"

    @property
    def label(self) -> str:
        return f"{self.name} · {self.disease_label}"

    def about(self) -> dict[str, Any]:
        """What a figure from this region must be labelled with, as JSON values."""
        counts = self.observed.get("admissions")
        return {
            "place": self.name,
            "disease": self.document.name,
            "season": self.season_label,
            "assumed": list(self.assumed),
            "newest_data": counts.last_date.isoformat() if counts else None,
            "admissions_estimated": counts is not None and counts.estimated,
        }

    def by_band(self, values: Sequence[float]) -> NDArray[np.float64]:
        """One of the disease's lists by age, in this region's bands."""
        if self.document.first_ages == self.age_bands or len(set(values)) == 1:
            return np.resize(np.array(values, float), len(self.age_bands))
        yearly = by_year(values, self.document.first_ages)
        return band_means(yearly, self.population_by_age, self.age_bands)

    def regroup(self, first_ages: tuple[int, ...]) -> NDArray[np.int64]:
        """The population in bands that start at these ages."""
        return np.add.reduceat(np.array(self.population_by_age), first_ages)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        edges = pairwise((*self.age_bands, OLDEST + 1))
        return tuple(
            Group(band, range(*ages), high_risk)
            for band, ages in enumerate(edges)
            for high_risk in (True, False)
        )

    def first_day_table(self) -> NDArray[np.int64]:
        """People on the first day, as [group, compartment]."""
        both = zip(self.first_day.high_risk, self.first_day.low_risk, strict=True)
        return np.array([row for pair in both for row in pair])

    def first_day_headcount(self) -> NDArray[np.int64]:
        """People on the first day, as [group, vaccine state], the dead included."""
        headcount = np.zeros((len(self.groups), states.VACCINE_STATES), np.int64)
        for key, people in self.vaccinated:
            if people:
                headcount[:, VACCINE_STATE[key]] = people
        everyone = self.first_day_table().sum(axis=1)
        headcount[:, states.UNVACCINATED] = everyone - headcount.sum(axis=1)
        return headcount

    def fitted_people(self) -> NDArray[np.int64]:
        """The fitted states, as [state, group, vaccine state, compartment]."""
        assert self.fitted is not None
        occupied, count = self.first_day_headcount() > 0, len(self.fitted.people)
        people = np.zeros((count, *occupied.shape, states.COMPARTMENTS), np.int64)
        people[:, occupied] = np.reshape(self.fitted.people, (count, -1, states.COMPARTMENTS))
        return people

    @cached_property
    def has_earlier_doses(self) -> bool:
        """Whether anyone is vaccinated even with no plan, which then means no further doses."""
        given = (row.first for row in self.doses_given if row.date < self.decision_date)
        usual = self.is_seasonal and not self.doses_given and self.start_date < self.decision_date
        return self.starts_vaccinated or any(given) or usual

    @property
    def starts_vaccinated(self) -> bool:
        return any(any(people) for _, people in self.vaccinated)

    def life_expectancy(self) -> NDArray[np.float64]:
        """Mean remaining years of the people in each band, the two sexes weighted equally."""
        table = read_toml("life_expectancy.toml")
        by_decade = np.mean([table["female"], table["male"]], axis=0)
        by_age = by_decade[np.minimum(np.arange(OLDEST + 1) // 10, len(by_decade) - 1)]
        years = np.add.reduceat(by_age * self.population_by_age, self.age_bands)
        return np.asarray(years / np.maximum(self.regroup(self.age_bands), 1))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()

    def resized(self, population: int) -> Self:
        """A place like this one with another population, and supply in proportion."""
        table = apportion(population, self.first_day_table())
        by_age: list[int] = []
        for group in self.groups[::2]:
            people = int(table[2 * group.band : 2 * group.band + 2].sum())
            shape = np.array([self.population_by_age[age] for age in group.ages])
            by_age += apportion(people, shape).tolist()
        return self.replace(
            id=f"like-{self.id[:40]}-{population}",
            name=f"A place of {population:,}",
            population_by_age=by_age,
            first_day={"high_risk": table[::2].tolist(), "low_risk": table[1::2].tolist()},
            weekly_doses=round(self.weekly_doses * population / self.population),
            stated_weekly_doses=None,
            observed={},
            **_rescaled(self, table),
        )


def _rescaled(region: Region, table: NDArray[np.int64]) -> dict[str, Any]:
    """The region's doses and fitted states, in proportion to a new first-day table."""
    factor = int(table.sum()) / region.population
    headcount, fitted = region.first_day_headcount(), None
    if region.fitted:
        headcount = apportion_each(table.sum(axis=1), headcount)
        people = apportion_each(headcount, region.fitted_people())
        fitted = dict(region.fitted) | {"people": Fitted.rows(people)}
    else:
        headcount[:, states.UNVACCINATED] -= region.first_day_table()[:, states.DEAD]
        headcount = apportion_each(table[:, : states.DEAD].sum(axis=1), headcount)

    def scaled(rows: tuple[Frozen, ...], *keys: str) -> list[dict[str, Any]]:
        # Running totals are rounded, or a small place would lose every small row.
        counts = np.array([[getattr(row, key) for key in keys] for row in rows], float)
        running = np.round(counts.cumsum(axis=0) * factor).astype(np.int64)
        each = np.diff(running, axis=0, prepend=0).tolist()
        return [
            dict(row) | dict(zip(keys, new, strict=True))
            for row, new in zip(rows, each, strict=True)
        ]

    return {
        "vaccinated": Vaccinated.of(headcount),
        "deliveries": scaled(region.deliveries, "doses"),
        "doses_given": scaled(region.doses_given, "first", "second"),
        "fitted": fitted,
    }


@dataclass(frozen=True)
class _ByDigest:
    digest: str
    region: Region = field(compare=False)


def cached_by_region(
    size: int,
) -> Callable[[Callable[Concatenate[Region, P], T]], Callable[Concatenate[Region, P], T]]:
    """`lru_cache` for a function whose first argument is a region. Never change what it returns."""

    def decorate(
        function: Callable[Concatenate[Region, P], T],
    ) -> Callable[Concatenate[Region, P], T]:
        kept: Any = lru_cache(size)(lambda key, *a, **k: function(key.region, *a, **k))

        def cached(region: Region, /, *a: P.args, **k: P.kwargs) -> T:
            return kept(_ByDigest(region.digest, region), *a, **k)

        return update_wrapper(cached, function)

    return decorate


def apportion(total: int, weights: NDArray[Any]) -> NDArray[np.int64]:
    """Whole numbers in proportion to `weights` that add up to `total`."""
    running = np.cumsum(weights, dtype=float)
    rounded = np.round(running * (total / (running[-1] or 1))).astype(np.int64)
    return np.diff(rounded, prepend=0).reshape(weights.shape)


def apportion_each(totals: NDArray[Any], weights: NDArray[Any]) -> NDArray[np.int64]:
    """`apportion` along the last axis of `weights`, with a total for each row."""
    running = np.cumsum(weights, axis=-1, dtype=float)
    whole = running[..., -1:]
    rounded = np.round(running * (totals[..., None] / np.where(whole > 0, whole, 1)))
    return np.diff(rounded, axis=-1, prepend=0).astype(np.int64)


@cache
def bundled_region(name: str) -> Region:
    if name not in BUNDLED:
        known = ", ".join(BUNDLED)
        raise InputError({"region": f"{quoted(name)} is not a known region. Give one of {known}."})
    return Region.read(read_toml(f"{name}.toml"))
