"""Who had the doses that a region records as given."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from model.compiling import kernel
from model.region import DosesGiven, Region
from model.rollout.inputs import demand
from model.rollout.inputs.priority import phases_of
from model.rollout.inputs.rounding import Counts, share_out
from model.states import DEAD, FIRST_PENDING, FIRST_RETURNING, UNVACCINATED

# First doses recorded with no group go to adults in the paper's ten-phase order, up to its uptake,
# and after that to everyone left, pro rata. A seasonal vaccine's follow its usual coverage instead.
ASSUMED_UPTAKE = 0.7
ADULT_AGE = 18


def by_group(region: Region, rows: Sequence[DosesGiven]) -> NDArray[np.int32]:
    """[row, group, (first, second)], for rows in date order. Doses nobody can take are left out."""
    groups, headcount = region.groups, region.first_day_headcount()
    members = {
        name: [name in (None, group.name, group.band_name) for group in groups]
        for name in {row.group for row in rows}
    }
    adults = {group.name: at for at, group in enumerate(groups) if group.ages[0] >= ADULT_AGE}
    order = [name for phase in phases_of("ten_phase", region) for name in phase.groups]
    living = region.first_day_table()[:, :DEAD].sum(axis=1)
    vaccinated = headcount.sum(axis=1) - headcount[:, UNVACCINATED]
    reluctant = np.round(living * (1 - ASSUMED_UPTAKE)).astype(np.int64)
    if region.is_seasonal:
        reluctant = living - demand.accepting(region, demand.stated_coverage(region))
    return _place(
        np.array([(row.first, row.second) for row in rows]),
        np.array([members[row.group] for row in rows]),
        np.array([adults[name] for name in order if name in adults], np.int64),
        region.is_seasonal,
        reluctant,
        np.maximum(living - vaccinated, 0),
        headcount[:, FIRST_PENDING] + headcount[:, FIRST_RETURNING],
    )


@kernel("rollout/inputs/rounding.py")
def _place(
    doses: Counts,
    members: NDArray[np.bool_],
    order: Counts,
    all_at_once: bool,
    reluctant: Counts,
    unvaccinated: Counts,
    one_dose: Counts,
) -> NDArray[np.int32]:
    placed = np.zeros((len(doses), len(unvaccinated), 2), np.int32)
    waiting = np.zeros(len(unvaccinated), np.int64)
    for row in range(len(doses)):
        first, second, left = placed[row, :, 0], placed[row, :, 1], doses[row, 0]
        if all_at_once:
            for group in range(len(waiting)):
                waiting[group] = (
                    max(unvaccinated[group] - reluctant[group], 0) * members[row, group]
                )
            left -= share_out(left, waiting, row, first)
        elif members[row].all():
            for group in order:
                first[group] = min(left, max(unvaccinated[group] - reluctant[group], 0))
                left -= first[group]
        for group in range(len(waiting)):
            waiting[group] = (unvaccinated[group] - first[group]) * members[row, group]
        share_out(left, waiting, row, first)
        for group in range(len(waiting)):
            unvaccinated[group] -= first[group]
            one_dose[group] += first[group]
            waiting[group] = one_dose[group] * members[row, group]
        share_out(doses[row, 1], waiting, row, second)
        for group in range(len(waiting)):
            one_dose[group] -= second[group]
    return placed
