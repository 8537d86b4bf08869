"""A study: one flat document, the same in Python, in links and on the command line."""

from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import PrivateAttr

from model.agents.course import PAPERS, Course, course_of
from model.agents.parameters import MIAMI, VALUES
from model.dates import full_date
from model.errors import InputError
from model.fields import Choice, Day, Number, Share, Structured, Switch, read_fields, specs_of
from model.places import builtin_region
from model.region import MAX_WEEKLY_DOSES, Frozen, Region
from model.rollout.epidemic import seasonal
from model.rollout.epidemic.transmission import Epidemic
from model.rollout.inputs.scenario import SUPPLY_LABELS, Scenario
from model.rollout.inputs.values import MAX_REPRODUCTION_NUMBER
from model.rollout.results.outcomes import Outcomes
from model.rollout.running import run_plans

MIAMI_ID: str = MIAMI["id"]
FEWEST_AGENTS, DEFAULT_AGENTS, MOST_AGENTS = 5_000, 200_000, MIAMI["population"]
MAX_WORK = 20 * MOST_AGENTS  # agents x replicates, which bounds the time
MIAMI_ROLLOUT_DATES = (date(2020, 10, 1), date(2021, 6, 30))
MIAMI_WEEKLY_DOSES = round(
    7
    * sum(sum(period["doses"]) for period in MIAMI["deliveries"])
    / sum(period["days"] for period in MIAMI["deliveries"])
)

STRATEGY_LABELS = {
    "none": "No vaccine",
    "cdc": "CDC order",
    "age": "Oldest first",
    "random": "Random order",
    "campaign": "The campaign",
}
ORDERS = ("cdc", "age", "random")
WINTER_LABELS = {"data": "Data only", "paper": "Paper's winter"}
PACE_LABELS = {"windows": "The paper's windows", "supply": "As fast as supply"}
MIAMI_ONLY, REGION_ONLY = ("winter",), ("reproduction_number", "supply")


class Study(Frozen):
    """What to simulate. Every key is optional; bad input raises `InputError`.

    `region` is Miami-Dade, a bundled region's name or a `Region`.
    """

    region: Annotated[
        str, Structured("Region", "The place and season.", "a region's name", str)
    ] = MIAMI_ID
    winter: Annotated[
        str | None,
        Choice(
            "Winter transmission",
            "Miami-Dade only. Keep the level fitted to 2020's reports, or raise it until 41% are "
            "infected by 31 January, as in the paper.",
            WINTER_LABELS,
            optional=True,
        ),
    ] = None
    reproduction_number: Annotated[
        float | None,
        Number(
            "Reproduction number",
            "Not for Miami-Dade. People infected by one case at the start, in a school week.",
            0,
            MAX_REPRODUCTION_NUMBER,
            optional=True,
        ),
    ] = None
    rollout_date: Annotated[date, Day("Rollout date", "The day the first doses are given.")]
    uptake: Annotated[
        float, Share("Willingness", "The share of those old enough who accept the vaccine.")
    ]
    weekly_doses: Annotated[
        int,
        Number(
            "Weekly supply",
            "Doses delivered each week. For Miami-Dade it is the mean of 198 days of deliveries.",
            0,
            MAX_WEEKLY_DOSES,
            unit="doses",
            whole=True,
        ),
    ]
    supply: Annotated[
        str | None,
        Choice(
            "Supply",
            "Not for Miami-Dade. The region's deliveries can replace the weekly supply.",
            SUPPLY_LABELS,
            optional=True,
        ),
    ] = None
    pace: Annotated[
        str,
        Choice(
            "Pace",
            "The paper spreads each group over a fixed window, so extra doses wait in stock. "
            "Otherwise the windows set only the order.",
            PACE_LABELS,
        ),
    ]
    agents: Annotated[
        int,
        Number(
            "Simulated people",
            "Counts and doses are scaled to the whole population. More are slower and steadier.",
            FEWEST_AGENTS,
            MOST_AGENTS,
            whole=True,
        ),
    ]
    replicates: Annotated[
        int,
        Number("Simulations", "Each has its own city and its own luck.", 1, 100, whole=True),
    ] = 10
    seed: Annotated[
        int, Number("Seed", "The same seed gives the same numbers.", 0, 2**32 - 1, whole=True)
    ] = 0
    accumulation: Annotated[
        bool,
        Switch(
            "Exposure accumulates",
            "The paper's rule: exposure adds up until two days pass without any. It speeds growth "
            "when many are infected, so it is off for a region.",
        ),
    ]
    errand_group_size: Annotated[
        int,
        Number(
            "Errand group size",
            "People who could share a place and hour. Assumed, and results are sensitive to it.",
            2,
            25,
            whole=True,
        ),
    ] = VALUES.errand_group_size

    _place: Region | None = PrivateAttr()

    def __init__(self, /, **given: Any) -> None:
        place = given.get("region")
        if isinstance(place, Region):
            given["region"] = place.id
        values = {key: x for key, x in read_fields(SPECS, given).items() if x is not None}
        if not isinstance(place, Region):
            name = values.get("region", MIAMI_ID)
            place = None if name == MIAMI_ID else builtin_region(name)
        super().__init__(**(_defaults(place) | values))
        self._place = place
        if problems := self._conflicts():
            raise InputError(problems)

    @property
    def place(self) -> Region | None:
        """The region itself, or None for Miami-Dade."""
        return self._place

    @property
    def own_disease(self) -> bool:
        """Whether the region's disease and vaccine replace those of the paper."""
        return self.place is not None and self.place.document.kind != "paper"

    @property
    def is_seasonal(self) -> bool:
        return self.place is not None and self.place.is_seasonal

    @cached_property
    def course(self) -> Course:
        return course_of(self.scenario.place.disease) if self.own_disease else PAPERS

    @property
    def plans(self) -> tuple[str, ...]:
        """People come for a seasonal vaccine in their own time, so there is no order to choose."""
        return ("campaign",) if self.is_seasonal else ORDERS

    @property
    def doses(self) -> int:
        """In a course of the vaccine."""
        return self.place.document.vaccine.doses if self.place else 2

    @property
    def minimum_age(self) -> int:
        if self.place and self.own_disease:
            return -(-self.place.document.vaccine.minimum_age_months // 12)
        return int(VALUES.minimum_age)

    @property
    def name(self) -> str:
        return self.place.name if self.place else MIAMI["name"]

    @property
    def population(self) -> int:
        return self.place.population if self.place else MIAMI["population"]

    @property
    def people_by_age(self) -> NDArray[np.int64]:
        """In proportion to the population at each year of age."""
        if self.place:
            return np.array(self.place.population_by_age)
        return np.repeat(MIAMI["people_by_five_years"], 5)

    @property
    def scale(self) -> float:
        """The people for whom each agent stands."""
        return self.population / self.agents

    @property
    def start_date(self) -> date:
        return self.place.start_date if self.place else MIAMI["start_date"]

    @property
    def end_date(self) -> date:
        return self.place.end_date if self.place else MIAMI["end_date"]

    @property
    def days(self) -> int:
        return self.day_of(self.end_date) + 1

    @property
    def rollout_dates(self) -> tuple[date, date]:
        """The earliest and the latest allowed."""
        if self.place is None:
            return MIAMI_ROLLOUT_DATES
        return self.place.decision_date if self.is_seasonal else self.start_date, self.end_date

    @property
    def count_from(self) -> date:
        """Shares averted count from the decision date, or from the rollout if that is earlier.

        A season's campaign is judged whole.
        """
        if self.is_seasonal:
            return self.start_date
        decided = self.place.decision_date if self.place else MIAMI["rollout_date"]
        return min(decided, self.rollout_date)

    def day_of(self, day: date) -> int:
        return (day - self.start_date).days

    def date_of(self, day: int) -> date:
        return self.start_date + timedelta(day)

    def replace(self, **changes: Any) -> Self:
        """A copy with some keys changed."""
        return type(self)(**(self.to_dict() | {"region": self.place or MIAMI_ID} | changes))

    def to_dict(self) -> dict[str, Any]:
        """Every key that applies to this place, as JSON values."""
        return self.model_dump(mode="json", exclude_none=True)

    @cached_property
    def scenario(self) -> Scenario:
        """The same region and plan in the rollout model, as near as its keys allow."""
        assert self.place is not None, "The rollout model has no Miami-Dade"
        pfizer, moderna = VALUES.days_between_doses
        shared = {"rollout_date", "uptake", "weekly_doses", "seed", *REGION_ONLY}
        keys = self.model_dump(include=shared)
        if not self.own_disease:
            keys["minimum_age"] = self.minimum_age
            keys["days_between_doses"] = round((2 * pfizer + moderna) / 3)
        if self.doses > 1:
            keys["second_dose_return"] = 1
        if self.is_seasonal:
            keys["compare_with"] = "no_vaccine"
        return Scenario(region=self.place, end_date=self.end_date, **keys)

    @cached_property
    def epidemic(self) -> Epidemic:
        """Each of that model's runs: its first day, its severity and its imported infections."""
        return seasonal.epidemic(self.scenario)

    @cached_property
    def baseline(self) -> Outcomes:
        """The rollout model's epidemic with no plan."""
        return run_plans([self.scenario], count_from=self.count_from)[0].baseline

    @property
    def followed_days(self) -> int:
        """For how long a region's infections follow the rollout model's.

        A season may be followed to its end.
        """
        if self.is_seasonal:
            return self.days
        return self.day_of(Scenario(region=self.place).rollout_date) + 1

    def run_of(self, replicate: int) -> int:
        """Which of that model's runs a replicate follows: the median, the quartiles, and so on."""
        sizes = self.baseline.total("admissions" if self.is_seasonal else "infections")
        by_size = np.argsort(sizes, kind="stable")
        digits = f"{replicate + 1:b}"
        return int(by_size[len(by_size) * int(digits[::-1], 2) >> len(digits)])

    def _conflicts(self) -> dict[str, str]:
        """Values that are valid alone but not together."""
        unused = MIAMI_ONLY if self.place else REGION_ONLY
        problems = {
            key: f"This does not apply to {self.name}. Leave it out."
            for key in unused
            if getattr(self, key) is not None
        }
        if self.is_seasonal and self.pace == "windows":
            problems["pace"] = "A seasonal campaign goes at the pace of demand. Leave this out."
        first, last = self.rollout_dates
        if not first <= self.rollout_date <= last:
            problems["rollout_date"] = (
                f"{full_date(self.rollout_date)} is outside the period. "
                f"Give a date from {full_date(first)} to {full_date(last)}."
            )
        if self.agents > (most := max(self.population, FEWEST_AGENTS)):
            problems["agents"] = f"{self.name} has fewer people. Give at most {most:,}."
        elif self.agents * self.replicates > MAX_WORK:
            problems["replicates"] = (
                f"With {self.agents:,} agents, give at most {MAX_WORK // self.agents} replicates."
            )
        if self.place and not problems:
            _ = self.scenario  # It raises InputError for a supply that the region cannot give.
        return problems


SPECS = specs_of(Study)


def _defaults(place: Region | None) -> dict[str, Any]:
    if place is None:
        return {key: MIAMI[key] for key in ("rollout_date", "uptake")} | {
            "winter": "data",
            "weekly_doses": MIAMI_WEEKLY_DOSES,
            "pace": "windows",
            "accumulation": True,
            "agents": DEFAULT_AGENTS,
        }
    usual = Scenario(region=place).model_dump(
        include={"rollout_date", "uptake", "weekly_doses", *REGION_ONLY}
    )
    agents = min(max(place.population, FEWEST_AGENTS), DEFAULT_AGENTS)
    return usual | {"pace": "supply", "agents": agents, "accumulation": False}
