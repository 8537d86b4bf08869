"""The filter for a seasonal disease: its particles are the seasons that plans draw from."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from model.ages import Array
from model.fitting.filtering import PARTICLES, SAVED_STATES, Filter, Update, systematic
from model.fitting.history import own_size
from model.fitting.particles import NUMBER_LIMITS, Path
from model.fitting.series import SEASON_DAYS, Series
from model.observed import Fitted
from model.region import Region
from model.rollout.doses import vaccine
from model.rollout.epidemic.reproduction import per_unit_rate
from model.rollout.epidemic.seasonal import season_of, setting_of, whole_season
from model.rollout.inputs.scenario import Scenario
from model.seasons.mean_field import EXPOSED, OPEN
from model.seasons.process import FIRST_SHOCKS, WEEKLY_SHOCKS, Copies, Process, weeks_from
from model.states import SUSCEPTIBLE

# A week, for each resident. Small towns are given more, to keep chance from ending their season.
# Here there is no chance, and so many would fix autumn's infections, and with them the size.
MOST_IMPORTS = 5e-6
_SPARE_DAYS = 42  # past the season's end, for projections made in its last weeks
_SEVERITY_LIMITS = (0.01, 100)


class SeasonFilter(Filter):
    def __init__(
        self, region: Region, series: Series, seed: int, assume: Mapping[str, Any]
    ) -> None:
        region = whole_season(region)
        after = region.start_date + timedelta(series.days)
        # Every dose of the fitted period is then one already given, and not a plan's.
        region = region.replace(
            decision_date=max(region.decision_date, after), end_date=max(region.end_date, after)
        )
        super().__init__(series, Scenario(region=region, runs=1, seed=seed, **assume))
        setting = setting_of(region, assume)
        imports = min(setting.weekly_imports, MOST_IMPORTS * region.population)
        self.process = Process(
            season_of(region),
            setting._replace(weekly_imports=imports),
            SEASON_DAYS + _SPARE_DAYS,
        )
        self.size = own_size(series.observed, region.start_date, self.process.usual_admissions)

    def first_day(self, rng: np.random.Generator) -> Copies:
        copies = self.process.first_day(rng.normal(size=(FIRST_SHOCKS, PARTICLES)))
        copies.log_severity += self.size
        return copies

    def advance(self, particles: Copies, days: range, rng: np.random.Generator) -> Path:
        field, season = self.process.field, self.process.season
        fresh = season.size_step * rng.normal(size=len(particles))
        particles.log_severity += (season.size_memory - 1) * (particles.log_severity - self.size)
        particles.log_severity += fresh
        before = field.per_unit_rate(particles.people, days.start)
        admissions, rate = self.process.advance(particles, days, _shocks(particles, rng))
        after = field.per_unit_rate(particles.people, days.stop)
        return Path(admissions, rate * np.linspace(before, after, len(days), endpoint=False))

    def project(
        self, particles: Copies, spans: list[range], rng: np.random.Generator, as_planned: bool
    ) -> Iterator[Array]:
        """The fit and a plan go on alike."""
        for days in spans:
            yield self.process.advance(particles, days, _shocks(particles, rng)).admissions

    def immunity(self, update: Update) -> Array:
        return self.process.field.immunity(update.particles.people, update.week.days.stop)

    def saved_states(self, last: Update, rng: np.random.Generator) -> Fitted:
        """Each has its own rest of the season. They are spread evenly over what is to come."""
        today, field = self.series.days, self.process.field
        now, scale = self._in_this_place(last.particles, rng)
        going = now.take(np.arange(len(now)))
        weeks = weeks_from(today, max(SEASON_DAYS + 1, today + 28), today)
        ahead = [self.process.advance(going, days, _shocks(going, rng)) for days in weeks]
        order = np.argsort(sum(week.admissions.sum(axis=0) for week in ahead), kind="stable")
        even = systematic(np.full(len(order), 1 / len(order)), SAVED_STATES, rng)
        chosen = rng.permutation(order[even])

        rates = np.array([week.rate[chosen] for week in ahead])
        severity = np.clip(np.exp(now.log_severity[chosen]), *_SEVERITY_LIMITS)
        offsets = rng.random((SAVED_STATES, len(self.scenario.place.groups)))
        people = field.whole_people(now.people[..., chosen], today, severity, offsets)
        effects = vaccine.median_effects(self.scenario)
        per_unit = per_unit_rate(self.scenario.place, people[..., SUSCEPTIBLE], effects)
        return Fitted(
            reproduction_numbers=np.clip(rates[0] * per_unit, *NUMBER_LIMITS).round(4).tolist(),
            people=tuple(map(tuple, Fitted.rows(people))),
            scale=scale[chosen].round(3).tolist() if self.series.observed.estimated else (),
            severity=severity.round(3).tolist(),
            transmission=(rates / rates[0]).T.round(3).tolist(),
            chance_rising=self._chance_rising(last, rng),
        )

    def _chance_rising(self, last: Update, rng: np.random.Generator) -> float:
        """The last week may be a part week, so it is set against the same days a week later."""
        today, copies = self.series.days, last.particles.take(np.arange(len(last.particles)))
        coming = self.process.advance(copies, range(today, today + 7), _shocks(copies, rng))
        later = coming.admissions[-len(last.week.days) :].sum(axis=0)
        return round(float((later > last.path.admissions.sum(axis=0)).mean()), 3)

    def _in_this_place(self, particles: Copies, rng: np.random.Generator) -> tuple[Copies, Array]:
        """From the seasons behind an estimate to the place's own, and each one's scale."""
        own, scale = particles.take(np.arange(len(particles))), self.scale_errors(PARTICLES, rng)
        own.log_severity += np.log(scale)
        estimate = self.series.observed.estimate
        if estimate and estimate.kind == "state":
            # It may also be ahead of its state, or behind.
            infected = own.people[EXPOSED:]
            change = infected * (self.scale_errors(PARTICLES, rng) - 1)
            room = own.people[OPEN] / np.maximum(change.sum(axis=0), 1e-9)
            change *= np.minimum(room, 1)
            infected += change
            own.people[OPEN] = np.maximum(own.people[OPEN] - change.sum(axis=0), 0)
        return own, scale


def _shocks(particles: Copies, rng: np.random.Generator) -> Array:
    return rng.normal(size=(WEEKLY_SHOCKS, len(particles)))
