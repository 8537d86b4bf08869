"""What vaccination prevents. Every page and slide takes it from here, so that it has one value."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from model.rollout.analyses.comparison import Difference
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner
from model.summary import Interval
from vaxdash.reporting.estimates import Estimate, percentage
from vaxdash.rollout.words import lead_outcome


def prevented_by(result: Result, outcome: str) -> Difference:
    return Difference.of(result.baseline.total(outcome) - result.plan.total(outcome))


def share_prevented(result: Result, outcome: str) -> Estimate | str | None:
    """Where one run's share is mostly luck: that of all together, whose range would mislead."""
    share = percentage(result.averted_pct(outcome))
    if not share or not (result.few(outcome) or share.lo < -100):
        return share
    pooled = result.mean_averted(outcome) / result.baseline.total(outcome).mean()
    return f"{round(100 * pooled)}%".replace("-", "−")


@dataclass(frozen=True)
class Effect:
    """A plan's doses; for a season, those already given too. Each part is run when asked for."""

    result: Result
    run: Runner

    @property
    def count_from(self) -> date:
        return self.result.count_from

    @cached_property
    def outcome(self) -> str:
        return lead_outcome(self.result)

    def prevented(self, outcome: str) -> Difference:
        return prevented_by(self.result, outcome)

    def by_doses_to_come(self, outcome: str) -> Difference | None:
        """The part that the doses from the decision date add, if `prevented` has others too."""
        if not self.result.scenario.undoes_earlier_doses:
            return None
        # The arms are the same until those doses, and with this date the plan is not run again.
        [rest] = self.run([self._from_here], count_from=self.count_from)
        return prevented_by(rest, outcome)

    def to_come(self, outcome: str) -> Interval:
        """What still happens with the plan, from the decision date."""
        result, day = self.result, self.result.scenario.place.decision_date
        if self.count_from != day:
            [result] = self.run([self._from_here], count_from=day)
        return Interval.of(result.plan.total(outcome))

    @property
    def _from_here(self) -> Scenario:
        return self.result.scenario.replace(compare_with="no_more_doses")


def effect_of(scenario: Scenario, run: Runner) -> Effect:
    """A season counts whole, against no vaccine. After a fit, only what is to come can count."""
    place, count_from = scenario.place, None
    if place.is_seasonal:
        scenario = scenario.replace(compare_with="no_vaccine")
        if place.fitted or place.starts_vaccinated:
            count_from = min(place.decision_date, scenario.rollout_date)
    [result] = run([scenario], count_from=count_from)
    return Effect(result, run)
