"""The Python API. docs/python.md says which names are promised to stay."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from model import fitting
from model.errors import InputError
from model.fields import Number, read_fields
from model.region import Region
from model.rollout.analyses import search
from model.rollout.inputs.scenario import Scenario
from model.rollout.results.result import Result
from vaxdash.budget.reports.whole import budget_document
from vaxdash.budget.view import view_with_file
from vaxdash.city import updating
from vaxdash.city.starting import first_draft
from vaxdash.importers.feeds.fetching import Feeds
from vaxdash.importers.scenario_file import read_region_file, scenario_values, with_region_file
from vaxdash.rollout.sweeps import sweep_rows
from vaxdash.services.service import Service

Given = Scenario | Mapping[str, Any]
Paths = str | PathLike[str] | Sequence[str | PathLike[str]] | None


@cache
def _service() -> Service:
    return Service()


def _scenario(given: Given | None, changes: Mapping[str, Any]) -> Scenario:
    if isinstance(given, Scenario):
        if "region" not in changes:
            return given.replace(**changes)
        given = given.to_dict()
    return _service().scenario({**(given or {}), **changes})


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a TOML or JSON scenario file."""
    return _service().scenario(scenario_values(Path(path)))


def load_region(name: str, revision: int | None = None) -> Region:
    """A bundled or saved region, or a region file, to give to `Scenario` as its `region`."""
    found = with_region_file({"region": name}, Path())["region"]
    return found if isinstance(found, Region) else _service().region(name, revision)


def new_region(
    name: str | None,
    disease: str | PathLike[str],
    population: int | Sequence[int] | None = None,
    start: date | str | None = None,
    *,
    population_file: str | PathLike[str] | None = None,
    county: str | Sequence[str] = (),
    like: str | None = None,
    answers: Mapping[str, Any] | None = None,
    save: bool = False,
) -> Region:
    """As `vaxdash regions new`. Whatever that would warn of is a Python warning."""
    feeds = Feeds(_service())
    draft, so_far = first_draft(
        feeds,
        name,
        disease,
        start,
        population=population,
        population_file=population_file,
        counties=[str(county)] if isinstance(county, str | int) else list(map(str, county)),
        like=like,
        answers=answers,
    )
    update = updating.built(feeds, draft, so_far=so_far, like=like)
    for text in update.warnings:
        warnings.warn(text, stacklevel=2)
    return (updating.stored(_service(), update) if save else update).region


def refresh_region(name: str) -> updating.Update:
    """As `vaxdash regions refresh`."""
    return updating.refresh(Feeds(_service()), name)


def _unfitted(region: Region | str) -> Region:
    if isinstance(region, Region):
        return region
    if region.lower().endswith((".toml", ".json")):
        return read_region_file(Path(region)).unfitted()
    return _service().unfitted(region)


def _counts(observed: Mapping[str, Any] | None) -> Any:
    return {"source": "", **observed} if isinstance(observed, Mapping) else observed


def fit(
    region: Region | str,
    observed: Mapping[str, Any] | None = None,
    until: date | str | None = None,
    seed: int = 0,
    *,
    assume: Mapping[str, Any] | None = None,
) -> fitting.Fit:
    """Fit a region to admissions, by default its own. `assume` holds scenario keys."""
    threads = _service().settings.threads
    return fitting.fit(_unfitted(region), _counts(observed), until, seed, threads, assume=assume)


def backtest(
    region: Region | str,
    observed: Mapping[str, Any] | None = None,
    until: date | str | None = None,
    seed: int = 0,
    *,
    assume: Mapping[str, Any] | None = None,
) -> fitting.Backtest:
    """Score the projections that `fit` would have made each week."""
    threads = _service().settings.threads
    return fitting.backtest(
        _unfitted(region), _counts(observed), until, seed, threads, assume=assume
    )


def fitted_region(region: Region | str, fit: fitting.Fit) -> Region:
    """The region that starts where the fit ends, to pass as a scenario's `region`."""
    return fitting.fitted_region(_unfitted(region), fit)


def outlook(region: Region | str, capacity: int | None = None) -> fitting.Outlook:
    """What is ahead for a fitted region under its default plan. `capacity` is in beds."""
    beds = Number("", "", 1, 10**7, whole=True, optional=True)
    checked = read_fields({"capacity": beds}, {"capacity": capacity})["capacity"]
    place = region if isinstance(region, Region) else load_region(region)
    return fitting.outlook(place, _service().run, checked)


def run(scenario: Given | None = None, /, **changes: Any) -> Result:
    """Run one plan beside no vaccine: `run(uptake=0.8)`, or `run(scenario, uptake=0.8)`."""
    return _service().run([_scenario(scenario, changes)])[0]


def compare(plans: Sequence[Given]) -> list[Result]:
    """Run plans on one epidemic and count them from one date, to compare them run by run."""
    if not plans:
        raise InputError({"plans": "Give at least one plan."})
    return _service().run([_scenario(plan, {}) for plan in plans])


def sweep(scenarios: Iterable[Given]) -> list[dict[str, Any]]:
    """A flat row for each scenario: its keys, then its results. All are checked before any runs."""
    checked = []
    for number, given in enumerate(scenarios, 1):
        try:
            checked.append(_scenario(given, {}))
        except InputError as error:
            raise error.within(f"scenario {number}") from None
    return [each.to_dict() | row for each, row in zip(checked, sweep_rows(checked), strict=True)]


def optimize(
    scenario: Given | None = None, /, *, objective: str = "deaths", **changes: Any
) -> search.BestOrder:
    """Search for the order of groups with the least of `objective`."""
    checked, service = _scenario(scenario, changes), _service()
    found, preset = search.search(checked, objective, threads=service.settings.threads)
    return search.score(checked, objective, found, preset, service.run)


def plan_budget(
    region: Region | str,
    dollars: float | None = None,
    *,
    prices: Mapping[str, Any] | str | PathLike[str] | None = None,
    **keys: Any,
) -> dict[str, Any]:
    """What `vaxdash budget --json` prints. `prices` are changes to the bundled ones, or a file."""
    given = {"region": region, "dollars": dollars, **keys}
    if isinstance(prices, str | PathLike):
        return budget_document(view_with_file(_service(), given, Path(prices)))
    return budget_document(view_with_file(_service(), given | {"prices": prices}, None))


def rank_areas(
    region: Region | str,
    table: Paths = None,
    shapes: Paths = None,
    *,
    share: float = 0.25,
    answers: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """What `vaxdash areas --json` prints. With no files, it ranks the areas that the region has."""
    from vaxdash.areas import api  # shapely is slow to load

    return api.rank_areas(region, table, shapes, share=share, answers=answers, service=_service())
