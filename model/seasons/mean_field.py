"""The rollout model without chance: the expected flows of the kernel, for thousands of copies.

It takes the kernel's steps and contacts. To be a hundred times cheaper, it merges each band's
risk groups, keeps only the susceptible apart by whether a vaccine protects them, and gives the
infected of a band the mean course of those being infected that day.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from model import states
from model.compiling import kernel
from model.seasons.setting import Array, Setting

Reals = NDArray[np.float32]

# People are held as [row, band, copy]. The recovered are whoever is left.
OPEN, PROTECTED, EXPOSED, SILENT, EARLY, ILL, IN_HOSPITAL = range(7)
ROWS = 7
_TINY = 1e-12


class _Rates(NamedTuple):
    """By [day, band] unless said, and for one step."""

    mixing: Reals  # [day, band at risk, band of the contact]
    size: Reals  # [day, band, (unprotected, protected)]
    gained: Reals  # the share of the unprotected who become protected in the day
    lost: Reals
    risk: Reals  # of infection, for the protected
    symptomatic: Reals  # the share of the exposed
    ill_exit: Reals
    admission: Reals
    discharge: Reals
    scalars: Reals
    steps: int


class MeanField:
    def __init__(self, setting: Setting, days: int) -> None:
        self.setting, self.days, disease = setting, days, setting.disease
        self.bands = bands = len(setting.people) // 2
        self.band_size = np.maximum(setting.people.reshape(bands, 2).sum(axis=1), 1)
        admitted = setting.symptomatic_exits[..., 0]
        risks = np.stack([setting.infection, setting.symptoms, setting.transmission, admitted])
        self.protected = (risks != risks[..., :1]).any(axis=0)  # [group, vaccine state]
        last = len(setting.headcount) - 1
        heads = setting.headcount[np.minimum(np.arange(days + 1), last)].astype(float)

        def total(weights: Array) -> Array:
            return np.asarray(weights.reshape(days + 1, bands, -1).sum(axis=2))

        def mean(values: Array, weights: Array) -> Array:
            return total(values * (weights + _TINY)) / total(weights + _TINY)

        shielded = total(heads * self.protected)
        size = np.stack([total(heads) - shielded, shielded], axis=-1)
        change = np.diff(shielded, axis=0, append=shielded[-1:])
        infected = heads * setting.infection
        ill = infected * setting.symptoms
        self.risk = mean(setting.infection, heads * self.protected)
        self.symptomatic = disease.symptomatic_share * mean(setting.symptoms, infected)
        self.ill_exit = 1 / mean(1 / setting.symptomatic_exits.sum(axis=2), ill)
        self.admission = self.ill_exit * mean(admitted / setting.symptomatic_exits.sum(axis=2), ill)
        self.passing = mean(setting.transmission, infected)
        self.discharge = mean(setting.hospital_exits.sum(axis=1)[:, None], ill * admitted)
        weekdays = (setting.first_date.weekday() + np.arange(days + 1)) % 7
        mixing = setting.contacts[weekdays] * (self.passing / self.band_size)[:, None, :]
        dt = 1 / setting.steps
        scalars = [
            *(disease.latent_exit_rate * dt, disease.symptom_onset_rate * dt),
            *(disease.asymptomatic_recovery_rate * dt, setting.waning_rate * dt),
            setting.weekly_imports / 7 / self.band_size.sum() * dt,
            *(disease.asymptomatic_infectiousness, disease.presymptomatic_infectiousness),
        ]
        gained = np.maximum(change, 0) / np.maximum(size[..., 0], 1)
        lost = np.maximum(-change, 0) / np.maximum(shielded, 1)
        arrays = [mixing * dt, size, gained, lost, self.risk, self.symptomatic]
        arrays += [self.ill_exit * dt, self.admission * dt, self.discharge * dt, np.array(scalars)]
        reals = [np.ascontiguousarray(each, np.float32) for each in arrays]
        self._rates = _Rates._make([*reals, setting.steps])

    def first_day(self, weekly_admissions: Array, immunity: Array) -> Reals:
        """Copies with steady infections that give these admissions, and immunity so multiplied."""
        setting, disease = self.setting, self.setting.disease
        immune = (setting.immune * setting.people).reshape(-1, 2).sum(axis=1) / self.band_size
        open_share = 1 - np.minimum(immune[:, None] * immunity, 1)
        people = np.zeros((ROWS, self.bands, len(immunity)))
        people[:EXPOSED] = self._rates.size[0].T[:, :, None] * open_share
        mix = leading_vector(self._next_generation(0, (1 - immune) * self.band_size))
        share, one = self.symptomatic[0], np.ones(self.bands)
        admitted = share * self.admission[0] / self.ill_exit[0]
        stays = [
            one / disease.latent_exit_rate,
            (1 - share) / disease.asymptomatic_recovery_rate,
            *(share / disease.symptom_onset_rate, share / self.ill_exit[0]),
            admitted / self.discharge[0],
        ]
        daily = mix[:, None] * weekly_admissions / 7 / max(float(mix @ admitted), _TINY)
        infected = np.array(stays)[:, :, None] * daily
        # However little a disease admits, at most a fifth of the susceptible start infected.
        susceptible = np.maximum(people[:EXPOSED].sum(axis=0), _TINY)
        taken = np.maximum(infected.sum(axis=0) / susceptible, _TINY)
        people[EXPOSED:] = infected * np.minimum(0.2 / taken, 1)
        people[:EXPOSED] *= 1 - np.minimum(taken, 0.2)
        return people.astype(np.float32)

    def advance(self, people: Reals, rate: Array, days: range) -> Array:
        """Step in place, at each copy's transmission rate. Returns admissions as [day, copy]."""
        assert days.stop <= self.days
        admissions = np.zeros((len(days), people.shape[2]), np.float32)
        _advance(people, rate.astype(np.float32), self._rates, days.start, admissions)
        return admissions.astype(float)

    def admitting(self, people: Reals, day: int) -> Array:
        """[copy], the admissions a day that those with symptoms are bringing."""
        return np.asarray((self.admission[day][:, None] * people[ILL]).sum(axis=0))

    def per_unit_rate(self, people: Reals, day: int) -> Array:
        """[copy], the reproduction number at a rate of 1, to first order around the first day.

        No copy's figure depends on another's, so that more runs leave the earlier ones alone.
        """
        exposable = people[OPEN] + self.risk[day][:, None] * people[PROTECTED]
        left, right = self._first_vectors
        slopes = left * (self._next_generation(day, np.ones(self.bands)) @ right)
        return np.asarray((slopes[:, None] * exposable).sum(axis=0))

    @cached_property
    def _first_vectors(self) -> tuple[Array, Array]:
        """The leading left and right eigenvectors, with a product of 1."""
        setting = self.setting
        exposable = ((1 - setting.immune) * setting.people).reshape(-1, 2).sum(axis=1)
        matrix = self._next_generation(0, np.maximum(exposable, _TINY))
        left, right = leading_vector(matrix.T), leading_vector(matrix)
        return left / max(float(left @ right), _TINY), right

    def immunity(self, people: Reals, day: int) -> Array:
        """[(recovered, recovered or shielded from infection by vaccine), copy], as shares."""
        recovered = np.maximum(self.band_size.sum() - people.sum(axis=(0, 1), dtype=float), 0)
        shielded = np.maximum(1 - self.risk[day], 0) @ people[PROTECTED]
        return np.array([recovered, recovered + shielded]) / self.band_size.sum()

    def whole_people(
        self, people: Reals, day: int, severity: Array, offsets: Array
    ) -> NDArray[np.int64]:
        """[copy, group, vaccine state, compartment], adding up to the day's headcount.

        `offsets`, uniform by [copy, group], round without bias, as a town's infected are few.
        """
        setting, heads = self.setting, self.setting.headcount_on(day)
        band = np.arange(len(heads)) // 2
        by_group = people.astype(float)[:, band].transpose(0, 2, 1)[..., None]

        def shared(weights: Array) -> Array:
            totals = weights.reshape(self.bands, -1).sum(axis=1)[band, None]
            return np.asarray(weights / np.maximum(totals, _TINY))

        infected = heads * setting.infection
        ill = infected * setting.symptoms
        silent = infected - ill * setting.disease.symptomatic_share
        admitted = ill * setting.symptomatic_exits[..., 0]
        expected = np.zeros((len(severity), *heads.shape, states.RECOVERED))
        expected[..., states.SUSCEPTIBLE] = by_group[OPEN] * shared(heads * ~self.protected)
        expected[..., states.SUSCEPTIBLE] += by_group[PROTECTED] * shared(heads * self.protected)
        expected[..., states.EXPOSED] = by_group[EXPOSED] * shared(infected)
        expected[..., states.ASYMPTOMATIC] = by_group[SILENT] * shared(silent)
        expected[..., states.PRESYMPTOMATIC] = by_group[EARLY] * shared(ill)
        expected[..., states.SYMPTOMATIC] = by_group[ILL] * shared(ill)
        in_hospital = by_group[IN_HOSPITAL] * severity[:, None, None]
        expected[..., states.HOSPITALISED] = in_hospital * shared(admitted)
        golden = np.arange(heads.shape[1]) * 0.6180339887  # another offset for each vaccine state
        running = np.floor(
            expected.cumsum(axis=-1) + ((offsets[..., None] + golden) % 1)[..., None]
        )
        everyone = np.broadcast_to(heads[..., None], (*running.shape[:-1], 2))
        running = np.concatenate([np.minimum(running, heads[..., None]), everyone], axis=-1)
        return np.diff(running, axis=-1, prepend=0).astype(np.int64)

    def _next_generation(self, day: int, exposable: Array) -> Array:
        """[band infected, band infecting], over a whole week's contacts, at a rate of 1."""
        disease, share = self.setting.disease, self.symptomatic[day]
        silent = disease.asymptomatic_infectiousness / disease.asymptomatic_recovery_rate
        early = disease.presymptomatic_infectiousness / disease.symptom_onset_rate
        days = ((1 - share) * silent + share * (early + 1 / self.ill_exit[day])) * self.passing[day]
        contacts = self.setting.contacts.mean(axis=0)
        return np.asarray(exposable[:, None] * contacts * days / self.band_size)


def leading_vector(matrix: Array) -> Array:
    values, vectors = np.linalg.eig(matrix)
    return np.asarray(np.abs(vectors[:, values.real.argmax()]))


@kernel()
def _advance(people: Reals, rate: Reals, rates: _Rates, first_day: int, admissions: Reals) -> None:
    bands, copies = people.shape[1:]
    latent, onset, clearing, waning, imports, silent_weight, early_weight = rates.scalars
    one, zero = np.float32(1), np.float32(0)
    infectious, force = np.empty((bands, copies), np.float32), np.empty(copies, np.float32)
    for day in range(first_day, first_day + len(admissions)):
        today = admissions[day - first_day]
        for step in range(rates.steps):
            for band in range(bands):
                silent, early, ill = people[SILENT, band], people[EARLY, band], people[ILL, band]
                out = infectious[band]
                for i in range(copies):
                    out[i] = silent[i] * silent_weight + early[i] * early_weight + ill[i]
            for band in range(bands):
                open_, protected = people[OPEN, band], people[PROTECTED, band]
                exposed, silent = people[EXPOSED, band], people[SILENT, band]
                early, ill, beds = people[EARLY, band], people[ILL, band], people[IN_HOSPITAL, band]
                if step == 0 and waning > 0:
                    # Once a day, from the recovered of each class.
                    few, many = rates.size[day, band]
                    part, daily = many / max(few + many, one), waning * np.float32(rates.steps)
                    for i in range(copies):
                        sick = exposed[i] + silent[i] + early[i] + ill[i] + beds[i]
                        open_[i] += daily * max(few - open_[i] - sick * (one - part), zero)
                        protected[i] += daily * max(many - protected[i] - sick * part, zero)
                if step == rates.steps // 2:
                    gained, lost = rates.gained[day, band], rates.lost[day, band]
                    for i in range(copies):
                        moved = open_[i] * gained - protected[i] * lost
                        open_[i] -= moved
                        protected[i] += moved
                force[:] = 0
                for other in range(bands):
                    contacts, source = rates.mixing[day, band, other], infectious[other]
                    for i in range(copies):
                        force[i] += contacts * source[i]
                # Short loops over few arrays, downstream first, which the compiler vectorises.
                admission, discharge = rates.admission[day, band], rates.discharge[day, band]
                for i in range(copies):
                    today[i] += ill[i] * admission
                    beds[i] += ill[i] * admission - beds[i] * discharge
                ill_exit, share = rates.ill_exit[day, band], rates.symptomatic[day, band]
                for i in range(copies):
                    ill[i] += early[i] * onset - ill[i] * ill_exit
                    early[i] += exposed[i] * latent * share - early[i] * onset
                for i in range(copies):
                    silent[i] += exposed[i] * latent * (one - share) - silent[i] * clearing
                risk = rates.risk[day, band]
                for i in range(copies):
                    chance = min(force[i] * rate[i] + imports, one)
                    caught, broke = open_[i] * chance, protected[i] * min(chance * risk, one)
                    open_[i] -= caught
                    protected[i] -= broke
                    exposed[i] += caught + broke - exposed[i] * latent
