"""The form's vaccination records, by the region's own groups."""

from datetime import timedelta

import numpy as np

from model.errors import InputError
from model.local.form import CityForm
from model.region import DosesGiven, Group, Region, Vaccinated, apportion
from model.rollout.inputs import demand, given
from model.rollout.inputs.priority import groups_named
from model.states import DEAD


def _named(field: str, name: str, region: Region) -> list[Group]:
    try:
        return groups_named(name, region)
    except ValueError as error:
        raise InputError({field: str(error)}) from None


def with_doses(form: CityForm, region: Region) -> Region:
    rows = [row for row in doses_given(form, region) if row.date >= region.start_date]
    if not region.is_seasonal:
        return region.replace(vaccinated=already_vaccinated(form, region), doses_given=rows)
    if not form.vaccinated:
        return region.replace(doses_given=rows)
    vaccinated = already_vaccinated(form, region)
    if any(vaccinated.two_doses) and region.document.vaccine.doses == 1:
        raise InputError({"vaccinated": "This vaccine has one dose. Count everyone under that."})
    if not region.mid_season or not vaccinated.one_dose:
        return region.replace(vaccinated=vaccinated, doses_given=rows)
    later = [row for row in rows if row.date >= region.decision_date]
    return region.replace(doses_given=[*_through_the_season(region, vaccinated), *later])


def _through_the_season(region: Region, vaccinated: Vaccinated) -> list[DosesGiven]:
    """Those vaccinated by the decision date, week by week at the usual campaign's pace."""
    days = (region.decision_date - region.start_date).days
    edges = np.array([*range(0, days, 7), days])
    pace = np.diff(demand.reached(region, edges.astype(float))) + 1e-9
    middles = [region.start_date + timedelta(int(x)) for x in (edges[:-1] + edges[1:] - 1) // 2]
    rows = []
    for group, one, two in zip(
        region.groups, vaccinated.one_dose, vaccinated.two_doses, strict=True
    ):
        weeks = zip(middles, apportion(one + two, pace), apportion(two, pace), strict=True)
        rows += [
            DosesGiven(date=day, first=first, second=second, group=group.name)
            for day, first, second in weeks
            if first or second
        ]
    return sorted(rows, key=lambda row: row.date)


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
