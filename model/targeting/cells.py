"""A place cut into cells of alike people, each with a head count and a daily hazard of death."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from model.errors import InputError
from model.targeting import terms
from model.targeting.illness import Illness
from model.targeting.place import Place
from model.targeting.terms import AGES, GROUPS, RACES, SEXES, Array, Index, california, ratio

AXES = ("area", "age", "sex", "race", "group", "condition")
# The cells of a stratum differ in hazard, but not in what one death stands for.
STRATA = (len(AGES), len(SEXES), len(RACES), len(GROUPS))
MOST_INFECTED = 0.9


def fatality(illness: Illness | None = None, *, frailty: bool) -> Array:
    """The share of infections that kill, as [age, sex, group]."""
    disease = california()["disease"]
    by_group = np.ones(len(GROUPS))
    if frailty:
        by_group[terms.group_numbers(*terms.CARE_HOMES)] = disease["care_home_frailty"]
    base = np.transpose(disease["fatality_percent"]) * disease["fatality_scale"] / 100
    if illness:
        base = np.outer(illness.fatality, np.ones(len(SEXES)))
    return base[:, :, None] * by_group


def combinations(conditions: tuple[str, ...]) -> Array:
    """The share of each age with each combination of these independent conditions."""
    table = california()["conditions"]
    chance = np.transpose([table[key]["percent"] for key in conditions])[:, None, :] / 100
    present = terms.bits(2 ** len(conditions), len(conditions))
    return np.where(present, chance, 1 - chance).prod(axis=2)


def _condition_classes() -> tuple[Array, Array]:
    """Shares as [age, class], and each class's hazard ratio."""
    major, no_minor = combinations(terms.MAJOR_CONDITIONS), combinations(terms.MINOR_CONDITIONS)
    shares = np.column_stack([major, major[:, 0] * (1 - no_minor[:, 0])])
    shares[:, terms.NO_CONDITION] *= no_minor[:, 0]
    ratios = [california()["conditions"][key]["hazard_ratio"] for key in terms.MAJOR_CONDITIONS]
    return shares, np.where(terms.bits(terms.CLASSES, len(ratios)), ratios, 1).prod(axis=1)


def group_risks(place: Place) -> Array:
    """The risk of death relative to people in no group, as [age, group]."""
    members = place.demography.sum(axis=2)[:, :, None] * place.membership
    deadliness = fatality(place.illness, frailty=False)
    mean = ratio((members * deadliness).sum(axis=(0, 1)), members.sum(axis=(0, 1)))
    risks = np.ones((len(AGES), len(GROUPS)))
    for at, key in enumerate(terms.NAMED_GROUPS, 1):
        group = california()["groups"][key]
        if key in terms.CARE_HOMES:
            risks[:, at] = california()["disease"]["care_home_risk"]
        elif "infection_risk" in group:
            # This counts age twice, and puts education workers below 1. The paper does the same.
            risks[:, at] = group["infection_risk"] * ratio(mean[at], mean[0])
        else:
            risks[:, at] = group["death_risk"]
    return risks


@dataclass(frozen=True, eq=False)
class Cells:
    """Flat arrays with one entry for each cell that has anyone in it."""

    place: Place
    people: Array
    hazard: Array
    index: dict[str, Index]  # where each cell lies on each of AXES
    sizes: dict[str, int]
    stratum: Index
    infected: Array  # the share with a past infection, as [age, sex, group]
    baseline_hazard: float

    @classmethod
    def of(cls, place: Place) -> Self:
        shares, condition_risk = _condition_classes()
        within = np.einsum("asj,ac->asjc", place.membership, shares)
        # Groups and conditions move risk around within an age and sex, and add none to it.
        risk = group_risks(place)[:, None, :, None] * condition_risk
        risk = ratio(risk, (within * risk).sum(axis=(2, 3), keepdims=True))
        hazard = place.relative_hazard()
        # Deaths so far are everyone's. Those that a disease is expected to bring are not.
        dying = place.people if place.past_deaths else place.unvaccinated
        baseline = place.deaths_a_day / float((dying * hazard).sum())
        hazard *= baseline

        people = np.einsum("rase,asjc->rasejc", place.unvaccinated, within)
        occupied = people > 0
        index: dict[str, Index] = {
            axis: np.broadcast_to(along, people.shape)[occupied]
            for axis, along in zip(AXES, np.indices(people.shape, np.uint8, True), strict=True)
        }
        stratum = np.ravel_multi_index([index[axis] for axis in AXES[1:5]], STRATA)

        mean_hazard = ratio((place.people * hazard).sum(axis=(0, 3)), place.people.sum(axis=(0, 3)))
        died = place.past_days * mean_hazard[..., None] * (risk * shares[:, None, None]).sum(axis=3)
        cells = cls(
            place,
            people[occupied],
            np.einsum("rase,asjc->rasejc", hazard, risk)[occupied],
            index,
            dict(zip(AXES, people.shape, strict=True)),
            stratum.astype(np.uint16),
            # Another disease's deaths already allow for those who start immune.
            np.minimum(died / fatality(frailty=True), 1) * (place.illness is None),
            baseline,
        )
        if place.past_deaths or not place.illness:
            cells._check_plausible(died * place.horizon_days / place.past_days)
        return cells

    def _mean(self, by_age_sex_group: Array) -> float:
        total = np.einsum(
            "ase,asj,asj->", self.place.demography, self.place.membership, by_age_sex_group
        )
        return float(total) / self.place.population

    @property
    def infected_share(self) -> float:
        return self._mean(self.infected)

    def _check_plausible(self, will_die: Array) -> None:
        """With no transmission, nothing else stops the model infecting more people than exist."""
        ahead = np.minimum(will_die / fatality(self.place.illness, frailty=True), 1 - self.infected)
        if self._mean(self.infected + ahead) > MOST_INFECTED:
            place = self.place
            message = (
                f"{place.deaths_a_day * place.past_days:,.0f} deaths in {place.past_days:,} days "
                f"would mean that over {MOST_INFECTED:.0%} of people are infected by the end. "
                "The model cannot describe that. Check the deaths and the days."
            )
            raise InputError({"past_deaths" if place.past_deaths else "past_days": message})
