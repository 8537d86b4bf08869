"""The model with its cache and threads. Pages, commands and the Python API all use it."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any

from model.errors import InputError
from model.fields import read_fields
from model.places import builtin_region, example_ids, is_builtin
from model.region import BUNDLED, Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from model.rollout.running import run_plans
from vaxdash.services.cache import ResultCache
from vaxdash.services.database import Database, StoreError
from vaxdash.services.jobs import Jobs, lower_priority
from vaxdash.services.links import VERSION_SPECS
from vaxdash.services.pacing import Pacer
from vaxdash.services.settings import Settings, read_settings
from vaxdash.services.store import RegionEntry, SavedRegion, Store
from vaxdash.services.turns import Turns
from vaxdash.services.uploads import Uploads

log = logging.getLogger(__name__)

MAX_REQUEST_PLANS = 400  # of the size of Austin's default: 5 to 15 seconds on two cores
_DEFAULT_WORK = 200 * 314 * 2 * 10  # runs x days x steps x groups


class TooLargeError(InputError):
    """More work than one web request may ask for."""


def _label(region: Region) -> str:
    if region.id in BUNDLED:
        return f"{region.name} · the paper's {region.season_label}"
    return region.label


class Service:
    def __init__(
        self, settings: Settings | None = None, *, shared: bool = False, on_loopback: bool = False
    ) -> None:
        """`shared`: it serves the web, so it limits the work that any one request may take."""
        self.shared, self.on_loopback = shared, on_loopback
        self.settings = settings or read_settings()
        self.cache = ResultCache(self.settings.cache_dir / "results", self.settings.cache_mb)
        self.store = Store(Database(self.settings.data_dir, read_only=self.settings.public))
        self._labels: dict[RegionEntry, str] = {}  # so that a slider parses no other region
        at_once = self.settings.workers if shared else None
        self.turns = Turns(self.settings.cache_dir / "turns", at_once=at_once)

    @cached_property
    def jobs(self) -> Jobs:
        return Jobs(self.settings.cache_dir / "jobs", self.turns.give_way)

    @cached_property
    def uploads(self) -> Uploads:
        return Uploads(self.settings.cache_dir / "uploads")

    def default_region(self) -> str:
        """What a link with no keys at all opens. A disease's id means this season's example."""
        name = self.settings.default_region
        if not name:
            return BUNDLED[0]
        examples = {builtin_region(each).document.id: each for each in example_ids()}
        try:
            return examples.get(name) or self.region(name).id
        except InputError as error:  # The first page must open, if only to make that region.
            log.warning("VAXDASH_DEFAULT_REGION is not used. %s", error)
            return BUNDLED[0]

    def regions(self, also: str | None = None) -> dict[str, str]:
        """The label of each region on offer, by id. `also` is one to add if it is not listed."""
        labels = {name: _label(builtin_region(name)) for name in BUNDLED}
        with suppress(StoreError):  # The bundled regions work without the data folder.
            for entry in self.store.regions():
                if entry not in self._labels:
                    self._labels[entry] = _label(self.region(entry.id, entry.revision))
                label = self._labels[entry]
                labels[entry.id] = f"{label} ({entry.id})" if label in labels.values() else label
        labels |= {name: _label(builtin_region(name)) for name in example_ids()}
        if also and also not in labels:
            with suppress(InputError):
                labels[also] = _label(self.region(also))
        return labels

    def region_list(self) -> list[dict[str, Any]]:
        """What `vaxdash regions list` and the HTTP API give."""
        keys = {"id", "revision", "name", "start_date", "decision_date", "end_date", "weekly_doses"}
        names = [*BUNDLED, *(entry.id for entry in self.store.regions()), *example_ids()]
        return [
            region.model_dump(mode="json", include=keys)
            | {"population": region.population, "fitted": region.fitted is not None}
            | {"disease": region.document.id, "label": _label(region)}
            for region in map(self.region, names)
        ]

    def region(self, name: str, revision: int | None = None) -> Region:
        """A bundled or saved region. `name` is never a path."""
        return (builtin_region if is_builtin(name) else self.store.region)(name, revision)

    def saved(self, name: str, revision: int | None = None) -> SavedRegion:
        """A region with its form and its fit, where it has them."""
        if is_builtin(name):
            return SavedRegion(builtin_region(name, revision))
        return self.store.saved_region(name, revision)

    def unfitted(self, name: str) -> Region:
        return self.saved(name).unfitted()

    def scenario(self, values: Mapping[str, Any]) -> Scenario:
        """Like `Scenario`, but `region` may be a saved id, with an optional `revision`."""
        values = dict(values)
        revision = read_fields(VERSION_SPECS, {"revision": values.pop("revision", None)})[
            "revision"
        ]
        name = values.get("region")
        if isinstance(name, str) and name.strip():
            values["region"] = self.region(name.strip(), revision)
        return Scenario(**values)

    def check_work(self, scenarios: Sequence[Scenario], field: str) -> None:
        work = sum(
            x.runs * x.days * max(x.steps_per_day, 2) * len(x.place.groups) for x in scenarios
        )
        if self.shared and (times := work / _DEFAULT_WORK / MAX_REQUEST_PLANS) > 1:
            message = f"This is too large for one request: {times:.2f} times the limit."
            raise TooLargeError({field: f"{message} Use fewer runs, or the command line."})

    def run(
        self,
        scenarios: Sequence[Scenario],
        *,
        count_from: date | None = None,
        pace: Pacer | None = None,
        expected: bool = False,
    ) -> list[Result]:
        self.check_work(scenarios, "runs")
        key = scenarios[0].model_dump_json()
        pace = pace or Pacer(self.turns)
        with pace.batch(self.cache, key) as memo:
            return run_plans(
                scenarios,
                count_from=count_from,
                expected=expected,
                memo=memo,
                threads=self.settings.threads,
                prepare_thread=lower_priority if pace.following else None,
            )

    def expected(
        self,
        scenarios: Sequence[Scenario],
        *,
        count_from: date | None = None,
        pace: Pacer | None = None,
        expected: bool = True,
    ) -> list[Result]:
        """A `Runner` whose default is the twin."""
        return self.run(scenarios, count_from=count_from, pace=pace, expected=expected)
