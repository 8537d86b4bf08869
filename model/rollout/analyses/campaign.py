"""A seasonal campaign: what the usual one averts, and what a change adds to it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from model.errors import InputError
from model.rollout import doses
from model.rollout.analyses.comparison import Difference, difference
from model.rollout.inputs import demand
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import Runner

# What a health department can change. The other keys describe the epidemic and the vaccine.
PLAN_KEYS = (
    *("rollout_date", "campaign_shift_days", "uptake", "uptake_by_group", "minimum_age"),
    *("weekly_doses", "supply", "supply_share", "wastage", "max_daily_doses", "priority"),
    *("dose_policy", "days_between_doses", "second_dose_return", "extra_doses"),
)
MORE_COVERAGE = 0.1
SHIFT_WEEKS = (-4, -2, 2, 4)
TIMING_CAUTION = (
    "Earlier doses help in an early season, and have waned more by a late one, so the range is "
    "wide. How fast protection wanes is an assumption. A moved campaign is taken to reach the same "
    "people; a real delay loses some."
)


def usual(scenario: Scenario) -> Scenario:
    """The region's default plan, with the scenario's epidemic and vaccine."""
    default = Scenario(region=scenario.place)
    keys: dict[str, Any] = {key: getattr(default, key) for key in PLAN_KEYS}
    return scenario.replace(**keys | {"rollout_date": min(default.rollout_date, scenario.end_date)})


class Campaign(NamedTuple):
    """`usual` and `chosen` are against no vaccine at all, over the region's whole period.

    After a fit that period starts with the fit's end, and "no vaccine" means that nobody is
    protected from then on: the season so far stays as it was.
    """

    usual: Result
    chosen: Result
    remaining: Result | None  # `chosen` against no further doses; None if none are given yet

    @property
    def changed(self) -> bool:
        return self.chosen.scenario != self.usual.scenario

    def added(self, outcome: str = "admissions") -> Difference:
        """How much less of an outcome the chosen plan has than the usual campaign."""
        return difference(self.chosen, self.usual, outcome)

    @property
    def share_given(self) -> float:
        """Of the usual campaign's doses, those given before the decision date."""
        earlier = self.usual.earlier_doses
        return earlier / max(earlier + self.usual.doses_given, 1)


def campaign(scenario: Scenario, run: Runner) -> Campaign:
    chosen = scenario.replace(compare_with="no_vaccine")
    plain = usual(chosen)
    results = run([chosen] if plain == chosen else [plain, chosen])
    remaining = None
    if scenario.place.has_earlier_doses:
        [remaining] = run([scenario.replace(compare_with="no_more_doses")])
    return Campaign(results[0], results[-1], remaining)


class Option(NamedTuple):
    """One change to a plan."""

    label: str
    effect: Difference  # against the plan as it is
    extra_doses: int
    result: Result


def _options(
    scenario: Scenario, changes: dict[str, dict[str, Any]], run: Runner, outcome: str
) -> list[Option]:
    matched = scenario.replace(matched_chance=True)
    current, *results = run([matched, *(matched.replace(**each) for each in changes.values())])
    return [
        Option(label, difference(one, current, outcome), one.doses_given - current.doses_given, one)
        for label, one in zip(changes, results, strict=True)
    ]


def more_coverage(scenario: Scenario, run: Runner, outcome: str = "admissions") -> list[Option]:
    """Ten more points in each age band in turn, up to 100%. Bands differ in size: see the doses."""
    now, changes = doses.coverage(scenario), {}
    for high, low in zip(scenario.place.groups[::2], scenario.place.groups[1::2], strict=True):
        raised = {g.name: min(round(now[g.name] + MORE_COVERAGE, 10), 1) for g in (high, low)}
        by_group = (scenario.uptake_by_group or {}) | raised
        changes[high.band_name.replace("-", "–")] = {"uptake_by_group": by_group}
    return _options(scenario, changes, run, outcome)


def timing(
    scenario: Scenario,
    run: Runner,
    outcome: str = "admissions",
    shifts: Sequence[int] = SHIFT_WEEKS,
) -> list[Option]:
    """The doses still to come, moved by each of these numbers of weeks, waning included."""
    if not scenario.place.is_seasonal:
        raise InputError({"region": "Only a seasonal disease has a usual campaign to move."})
    changes = {}
    for weeks in shifts:
        days = scenario.campaign_shift_days + 7 * weeks
        if demand.SHIFT_DAYS[0] <= days <= demand.SHIFT_DAYS[1]:
            label = f"{abs(weeks)} weeks {'earlier' if weeks < 0 else 'later'}"
            changes[label] = {"campaign_shift_days": days}
    return _options(scenario, changes, run, outcome)
