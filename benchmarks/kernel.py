"""The rollout kernel, with no cache."""

from functools import partial

from benchmarks.measure import report, seconds
from model.dates import month_later
from model.rollout.analyses import search
from model.rollout.engines import reference
from model.rollout.inputs.priority import PRIORITY_LABELS
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from vaxdash.services.settings import available_cpus


def main() -> None:
    default, threads = Scenario(), available_cpus()

    def run(scenario: Scenario, threads: int = 1) -> None:
        run_plans([scenario], threads=threads)

    run(default)
    # Both sides simulate the whole period twice: with the plan and without it.
    whole = default.replace(rollout_date=default.place.start_date)
    kernel, plain = seconds(
        partial(run, whole),
        lambda: [reference.simulate(each) for each in (whole, whole.replace(uptake=0))],
        repeats=3,
    )
    detail = f"{1000 * kernel:.0f} ms against {1000 * plain:,.0f} ms; at least 30"
    report(
        "Kernel against NumPy, one thread", f"{plain / kernel:.0f}x", detail, plain >= 30 * kernel
    )

    days = (default.rollout_date, month_later(default.rollout_date))
    plans = [default.replace(priority=x, rollout_date=day) for x in PRIORITY_LABELS for day in days]
    screen = [partial(run_plans, plans, threads=n) for n in (1, threads)]
    one, every = seconds(*screen)
    report(
        f"Austin's 10 orders and dates on {threads} threads",
        f"{one / every:.2f}x",
        f"{1000 * every:.0f} ms",
    )

    larger = Scenario(region=default.place.resized(10 * default.place.population))
    options = default.replace(
        days_between_doses=84,
        wastage=0.05,
        vaccine_waning_days=365,
        infection_waning_days=365,
        efficacy_against_transmission=0.4,
        efficacy_against_admission=0.7,
        extra_contacts=0.2,
    )
    cases = {
        "ten times the runs": default.replace(runs=2000),
        "ten times the population": larger,
        "waning and every other vaccine option on": options,
    }
    base, *others = seconds(*(partial(run, each) for each in (default, *cases.values())), repeats=9)
    for name, taken in zip(cases, others, strict=True):
        report(f"Time with {name}", f"{taken / base:.2f}x")

    [searching] = seconds(partial(search.search, default), repeats=1)
    detail = f"{searching:.1f} s; at most about 100"
    report(
        "Best-order search, in scenarios", f"{searching / base:.0f}", detail, searching < 100 * base
    )
