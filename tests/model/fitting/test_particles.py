"""What the fit hands to the kernel, which checks no bounds."""

import numpy as np

from model.fitting import particles
from model.region import bundled_region
from model.rollout import doses
from model.rollout.engines.simulation import Simulation
from model.rollout.inputs.scenario import Scenario
from model.simd import LANES

AUSTIN = bundled_region("austin-2020")


def shapes(*records):
    return {name: np.shape(x) for record in records for name, x in record._asdict().items()}


def test_whatever_grows_with_the_runs_is_given_for_every_block_of_particles(monkeypatch):
    def of_a_plan(runs):
        scenario = Scenario(region=AUSTIN, runs=runs)
        simulation = Simulation(scenario)
        return shapes(simulation.course, simulation.plan(scenario, doses.schedule(scenario)))

    one, three, given = of_a_plan(LANES), of_a_plan(3 * LANES), {}
    by_block = [name for name in one if one[name] != three[name]]
    monkeypatch.setattr(particles.kernel, "advance", lambda *x: given.update(shapes(*x[4:6])))
    scenario, rng = Scenario(region=AUSTIN, runs=1), np.random.default_rng(0)
    schedule = doses.without_plan(scenario)
    dynamics = particles.Dynamics(scenario, schedule, None, 1)
    dynamics.advance(dynamics.first_day(3 * LANES, 100, rng), range(1), schedule, rng)
    assert "keys" in by_block
    assert {name: given[name][0] for name in by_block} == dict.fromkeys(by_block, 3)
