"""The form's vaccination records, by the region's own groups."""

import numpy as np

from model.errors import InputError
from model.local.form import CityForm
from model.region import DosesGiven, Group, Region, Vaccinated, apportion
from model.rollout import given
from model.rollout.priority import groups_named
from model.rollout.states import DEAD


def _named(field: str, name: str, region: Region) -> list[Group]:
    try:
        return groups_named(name, region)
    except ValueError as error:
        raise InputError({field: str(error)}) from None


def doses_given(form: CityForm, region: Region) -> list[DosesGiven]:
    """In date order, with the groups' standard names."""
    rows = sorted(form.doses_given or (), key=lambda row: row.date)
    names: dict[str | None, str | None] = {None: None}
    for name in {row.group for row in rows if row.group is not None}:
        first, *other = _named("doses_given", name, region)
        names[name] = first.band_name if other else first.name
    return [row.model_copy(update={"group": names[row.group]}) for row in rows]


def already_vaccinated(form: CityForm, region: Region) -> Vaccinated:
    """As typed, or else added up from the doses given before the start date."""
    people = np.zeros((len(region.groups), 2), np.int64)  # [group, (one dose, two doses)]
    earlier = [row for row in doses_given(form, region) if row.date < form.start_date]
    if form.vaccinated:
        living, seen = region.first_day_table()[:, :DEAD].sum(axis=1), set[int]()
        for row in form.vaccinated:
            members = [region.groups.index(g) for g in _named("vaccinated", row.group, region)]
            both, size = row.one_dose + row.two_doses, int(living[members].sum())
            if seen.intersection(members):
                raise InputError({"vaccinated": f"{row.group} overlaps another row. Give it once."})
            if both > size:
                message = (
                    f"{row.group} has {size:,} people, fewer than {both:,}. Count those with two "
                    "doses only once."
                )
                raise InputError({"vaccinated": message})
            seen.update(members)
            vaccinated = apportion(both, living[members])
            people[members, 1] = apportion(row.two_doses, vaccinated)
            people[members, 0] = vaccinated - people[members, 1]
    elif earlier:
        first, second = given.by_group(region, earlier).sum(axis=0).T
        if first.sum() < sum(row.first for row in earlier):
            message = "There are more first doses before the start date than people to take them."
            raise InputError({"doses_given": message})
        people[:, 0], people[:, 1] = first - second, second
    if not people.any():
        return Vaccinated()
    return Vaccinated(one_dose=people[:, 0].tolist(), two_doses=people[:, 1].tolist())
