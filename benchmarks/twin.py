"""The twin beside the tau-leap kernel: its speed, and how far its means stray in small places."""

from datetime import date
from functools import partial

from benchmarks.measure import report, seconds
from model.places import new_region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

SIZES = (1_000, 5_000, 20_000, 50_000, 100_000, 1_000_000)
FIRST = date(2026, 8, 1)


def main() -> None:
    for disease in ("influenza", "covid", "pandemic-severe"):
        county = Scenario(region=new_region("A", disease, 1_000_000, FIRST))
        both = [partial(run_plans, [county], expected=each) for each in (False, True)]
        drawn, mean = seconds(*both, repeats=9)
        detail = f"{1000 * mean:.0f} ms against {1000 * drawn:.0f} ms, for a plan and its baseline"
        report(f"{disease}: the twin's speed", f"{drawn / mean:.1f}x", detail)
        for people in SIZES:
            region = new_region("A", disease, people, FIRST)
            scenario = Scenario(region=region, runs=2000, rollout_date=FIRST)
            [kernel], [twin] = (run_plans([scenario], expected=each) for each in (False, True))
            ill = twin.plan.total("illnesses").mean() / kernel.plan.total("illnesses").mean()
            averted = twin.mean_averted("illnesses") / kernel.mean_averted("illnesses")
            name = f"  {people:,} people: the twin's illnesses"
            report(name, f"{ill - 1:+.1%}", f"illnesses averted {averted - 1:+.1%}")
