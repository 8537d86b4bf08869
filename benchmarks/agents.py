"""The agent model on one thread: beside Covasim, and at the default and the full size.

Covasim is not a dependency. Install it in an environment of its own, and name that environment's
Python in COVASIM_PYTHON.
"""

import json
import os
import subprocess
import sys
import time

from benchmarks.measure import report, seconds
from model.agents import calibration
from model.agents.city import City
from model.agents.state import LEAD
from model.agents.study import DEFAULT_AGENTS, MOST_AGENTS, Study

SIDE_BY_SIDE_AGENTS = 100_000
LEAST_RATIO, MOST_MEGABYTES, MOST_SECONDS = 25, 1000, 30
# For each winter setting, Covasim's transmission rate that infects about as many.
COVASIM_RATES = {"data": 0.0082, "paper": 0.011}
# With no waning, as here, which is also Covasim's faster mode. The first run only compiles.
COVASIM = """
import json, sys, time
import covasim
agents, days, rate = json.loads(sys.argv[1])
for size, length in ((2000, 30), (agents, days)):
    sim = covasim.Sim(
        pop_size=size, pop_type="hybrid", n_days=length - 1, pop_infected=20, beta=rate,
        use_waning=False, verbose=0,
    )
    sim.initialize()
    start = time.process_time()
    sim.run()
    taken = time.process_time() - start
print(json.dumps([covasim.__version__, taken, sim.results["cum_infections"][-1] / size]))
"""


def one_run(study: Study) -> tuple[float, float]:
    """CPU seconds for one fitted epidemic with no vaccine, and the share that it infects."""
    city = City(study, 0)
    calibration.fit_to_reports(city)
    start = city.first_day()
    state = start.copy()

    def run() -> None:
        state.become(start)
        city.advance(state, 0, study.days)

    [taken] = seconds(run, repeats=3, clock=time.process_time)
    return taken, state.cases_before[LEAD + study.days] / study.agents


def beside_covasim(python: str) -> None:
    for winter, rate in COVASIM_RATES.items():
        study = Study(agents=SIDE_BY_SIDE_AGENTS, winter=winter)
        command = [python, "-c", COVASIM, json.dumps([study.agents, study.days, rate])]
        output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
        version, theirs, their_share = json.loads(output.splitlines()[-1])
        ours, share = one_run(study)
        millions = study.agents * study.days / 1e6
        report(
            f"Agent model beside Covasim {version}, {share:.0%} and {their_share:.0%} infected",
            f"{theirs / ours:.0f}x",
            f"{millions / ours:.0f} and {millions / theirs:.1f} million agent-days a second",
            theirs / ours >= LEAST_RATIO,
        )


def whole_command(agents: int, replicates: int) -> tuple[float, float, float]:
    """CPU seconds, megabytes and agent-days a second of `vaxdash agents` on one thread."""
    sizes = [f"--agents={agents}", f"--replicates={replicates}"]
    with subprocess.Popen(
        [sys.executable, "-m", "vaxdash", "agents", "--json", *sizes],
        stdout=subprocess.PIPE,
        env=os.environ | {"VAXDASH_THREADS": "1"},
    ) as process:
        assert process.stdout
        speed = json.load(process.stdout)["agent_days_per_second"]
        usage = os.wait4(process.pid, 0)[2]
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6, speed


def main() -> None:
    whole_command(5000, 1)  # so that the kernel is compiled
    usual, _, usual_speed = whole_command(DEFAULT_AGENTS, Study().replicates)
    report(
        "Agent model, the page's default",
        f"{usual:.0f} CPU s",
        f"{usual_speed / 1e6:.0f} million agent-days a second; two cores share the time",
        usual / 2 < MOST_SECONDS,
    )
    full, megabytes, speed = whole_command(MOST_AGENTS, 1)
    report("Agent model, one full-size replicate", f"{full:.0f} CPU s")
    report("Its peak memory", f"{megabytes:.0f} MB", met=megabytes < MOST_MEGABYTES)
    report("Its time for each agent, over that of the default size", f"{usual_speed / speed:.2f}x")
    if python := os.environ.get("COVASIM_PYTHON"):
        beside_covasim(python)
    else:
        report("Agent model beside Covasim", "not run", "set COVASIM_PYTHON")


if __name__ == "__main__":
    main()
