"""A county's admissions, which nobody publishes, estimated from what is published."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from model.data import read_toml
from model.errors import InputError
from model.local.visits import LocalVisits
from model.observed import Observed, reported
from model.records import Count, Date, Fraction, Frozen
from model.region import OLDEST

# The three datasets, as a region's provenance names them.
POPULATION, ADMISSIONS, VISITS = "Population", "State admissions", "Emergency visits"
PUBLISHED = (ADMISSIONS, VISITS)

MAX_COUNTIES = 50
MAX_WEEKS = 240  # this season, and up to four before it to draw behind it
# The state's ratio of admissions to visits is taken over this season, and further back if that
# holds less than this.
RATIO_WEEKS, RATIO_ADMISSIONS = 8, 200
# Weekly admissions per 100,000 for each 1% of visits, roughly, for weeks with no state visits.
ROUGH_RATIO = 2

Name = Annotated[str, Field(min_length=1, max_length=60)]
Percents = tuple[Annotated[float, Field(ge=0, le=100)] | None, ...]


class County(Frozen):
    code: str = Field(pattern=r"^[0-9]{5}$")
    name: Name
    people: Count


class Area(Frozen):
    """The counties that a region adds up, all of one state."""

    state: Name
    counties: tuple[County, ...] = Field(min_length=1, max_length=MAX_COUNTIES)
    state_people: tuple[Count, ...] = Field(min_length=OLDEST + 1, max_length=OLDEST + 1)

    @property
    def codes(self) -> list[str]:
        return [county.code for county in self.counties]

    @model_validator(mode="after")
    def _inhabited(self) -> Self:
        if not sum(self.state_people):
            raise ValueError("The state has no people")
        return self


class Surveillance(Frozen):
    """What CDC published for one disease, by week from `first_date`, a Sunday. None is a gap.

    `sparse` has the Saturdays of the weeks in which CDC marks the local visits as few.
    """

    disease: Name
    first_date: Date
    admissions: tuple[Count | None, ...] = Field(min_length=1, max_length=MAX_WEEKS)  # the state's
    reporting: tuple[Fraction | None, ...]  # the share of its hospitals
    state_visits: Percents
    local_visits: Percents
    sparse: tuple[Date, ...] = Field(default=(), max_length=MAX_WEEKS, exclude_if=lambda x: not x)

    @model_validator(mode="after")
    def _same_weeks(self) -> Self:
        others = (self.reporting, self.state_visits, self.local_visits)
        if {len(series) for series in others} != {len(self.admissions)}:
            raise ValueError("Give every series the same weeks")
        return self

    @property
    def saturdays(self) -> list[date]:
        return [self.first_date + timedelta(7 * at + 6) for at in range(len(self.admissions))]

    def beside_the_state(self, people: int, state_people: int) -> LocalVisits:
        """The local visits, ready to be judged. A state's visits can be placeholders too."""
        state = [
            percent or (count or 0) / state_people * 100_000 / ROUGH_RATIO
            for percent, count in zip(self.state_visits, self.admissions, strict=True)
        ]
        sparse = [day in self.sparse for day in self.saturdays]
        return LocalVisits(self.saturdays, self.local_visits, sparse, state, people)


class VisitShares(Frozen):
    """A user's own weekly percent of emergency visits."""

    source: str = Field("", max_length=200)
    first_date: Date
    percents: Percents = Field(min_length=1, max_length=5000)


class Estimated(NamedTuple):
    admissions: Observed
    method: str


def age_factor(people: Sequence[int], state: Sequence[int], risk: Sequence[float]) -> float:
    """Admissions a head here over the state's, if only their ages differ. `risk` is by age."""
    here, there = (
        sum(n * x for n, x in zip(each, risk, strict=True)) / sum(each) for each in (people, state)
    )
    return here / there if here and there else 1


def state_ratio(published: Surveillance, state_people: int, season_start: date) -> float | None:
    """The state's weekly admissions per 100,000 for each 1% of its emergency visits."""
    counts = reported(published.admissions, published.reporting)
    weeks = [
        (day, count, percent)
        for day, count, percent in zip(
            published.saturdays, counts, published.state_visits, strict=True
        )
        if count is not None and percent
    ]
    admitted, percents = 0, 0.0
    # Without the newest week, as late reports will still raise it.
    for used, (day, count, percent) in enumerate(reversed(weeks[:-1])):
        if day < season_start and used >= RATIO_WEEKS and admitted >= RATIO_ADMISSIONS:
            break
        admitted, percents = admitted + count, percents + percent
    return admitted / state_people * 100_000 / percents if admitted else None


def _weeks_to_judge(published: Surveillance, season_start: date) -> list[int]:
    """Those of this season that the state has counts for, and early in it the last few."""
    days, over = published.saturdays, season_start + timedelta(365)
    counted = [at for at, n in enumerate(published.admissions) if n is not None and days[at] < over]
    weeks = [at for at in counted if days[at] >= season_start]
    return weeks if len(weeks) >= RATIO_WEEKS else counted[-RATIO_WEEKS:]


def estimate_admissions(
    disease: str,
    people: Sequence[int],
    risk: Sequence[float],
    season_start: date,
    area: Area | None,
    published: Surveillance | None,
    own: VisitShares | None,
) -> Estimated | None:
    """From the user's own visits, or else the county's in NSSP, or else the state's admissions."""
    population = sum(people)
    if area is None or published is None or published.disease != disease:
        return _with_national_ratio(disease, own, population) if own else None
    state_people, older = sum(area.state_people), age_factor(people, area.state_people, risk)
    ratio = state_ratio(published, state_people, season_start)
    ages = f", times {older:.2f} for this place's ages" if round(older, 2) != 1 else ""
    local = published.beside_the_state(sum(x.people for x in area.counties), state_people)
    weeks = _weeks_to_judge(published, season_start)
    doubt = local.doubt(weeks)
    if ratio and (own or not doubt):
        percents = tuple(local.believed(before=season_start))
        visits = own or VisitShares(
            source="CDC's NSSP", first_date=published.first_date, percents=percents
        )
        odd = 0 if own else local.left_out(weeks)
        gaps = f" Weeks left out as too odd to be measurements: {odd}." if odd else ""
        where = "in your file" if own else "in and around the county"
        return Estimated(
            Observed.from_visits(
                f"Estimated from emergency visits ({visits.source})",
                visits.first_date,
                visits.percents,
                ratio * older,
                population,
            ),
            f"Admissions are estimated from the share of emergency visits that are for this "
            f"disease, {where}. In {area.state}, 1% of visits has lately gone with {ratio:.2f} "
            f"weekly admissions per 100,000{ages}.{gaps}",
        )
    if own:
        return _with_national_ratio(disease, own, population)
    counts = reported(published.admissions, published.reporting)
    if all(count is None for count in counts):
        return None
    alike = max(round(population * older), 1)  # so many of the state's people have our admissions
    source = f"Estimated from {area.state}'s admissions (CDC's NHSN)"
    return Estimated(
        Observed.from_state(source, published.first_date, counts, state_people, alike),
        f"Admissions are estimated from {area.state}'s: this place has "
        f"{100 * population / state_people:.3g}% of its people{ages}. "
        f"{_why_state(area, published, doubt)}. So it follows the state, and a local wave that is "
        "earlier, later or worse cannot show.",
    )


def _why_state(area: Area, published: Surveillance, doubt: str) -> str:
    if area.state == "Connecticut":
        return "CDC gives emergency visits for its old counties, not its planning regions"
    if all(percent is None for percent in published.state_visits):
        return "CDC's emergency visits could not be fetched"
    if all(percent is None for percent in published.local_visits):
        return "CDC gives no emergency visits for it"
    return f"CDC's emergency visits for it {doubt or 'cannot be turned into admissions'}"


def _with_national_ratio(disease: str, own: VisitShares, population: int) -> Estimated:
    ratio = read_toml("emergency_visits.toml")["admissions_per_percent"].get(disease)
    if ratio is None:
        message = "Visits can stand in for admissions only for influenza and today's COVID-19."
        raise InputError({"visit_shares": message})
    source = f"Estimated from emergency visits ({own.source})"
    return Estimated(
        Observed.from_visits(source, own.first_date, own.percents, ratio, population),
        f"Admissions are estimated from your file's share of emergency visits, at a typical "
        f"state's {ratio} weekly admissions per 100,000 for each 1%. A state's own ratio can be "
        "half or twice that.",
    )
