"""`vaxdash targeting`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError
from model.region import Region
from model.targeting.strategies import STRATEGIES
from vaxdash.importers.cells.text import MAX_BYTES
from vaxdash.importers.scenario_file import read_file, with_region_file
from vaxdash.services.service import Service
from vaxdash.targeting.importers.areas import read_area_table
from vaxdash.targeting.importers.deaths import read_death_table
from vaxdash.targeting.importers.groups import read_group_table
from vaxdash.targeting.reports import sources, words
from vaxdash.targeting.reports.fit import fit_notes, ratios_table
from vaxdash.targeting.reports.periods import held_out_table, ranking_table
from vaxdash.targeting.reports.strategies import strategies_part
from vaxdash.targeting.reports.tiers import tiers_csv, tiers_table
from vaxdash.targeting.view import TargetingView
from vaxdash.ui.terminal import Json, check_writable, option, pairs, print_json, show, write_file

# Each is both a key of the page's links and, with hyphens, a flag.
_KEYS = (
    *("region", "vaccinated", "efficacy", "rank", "strategy", "use_race", "weighting"),
    *("past_deaths", "past_days"),
)
_FLAGS = {key: f"--{key.replace('_', '-')}" for key in (*_KEYS, "areas", "groups")} | {
    "deaths_table": "--deaths",
    "references": "--reference",
    "fit_from": "--fit-from",
}


_local = partial(option, panel="Local inputs")
_answer = partial(option, panel="Answers, if a file can be read in two ways")


def targeting(
    context: typer.Context,
    vaccinated: Annotated[str | None, option("People vaccinated. Default: 13%.", "N")] = None,
    rank: Annotated[str | None, option("daly (the default) or qaly.", "METRIC")] = None,
    efficacy: Annotated[
        str | None, option("Against death. Default: the disease's.", "SHARE")
    ] = None,
    strategy: Annotated[
        str | None, option(f"Whose tiers to list: {', '.join(STRATEGIES)}.", "KEY")
    ] = None,
    use_race: Annotated[
        bool, typer.Option("--use-race/--no-race", help="Let optimal rank by race and ethnicity.")
    ] = True,
    weighting: Annotated[str | None, option("people (the default) or published.", "BY")] = None,
    out: Annotated[Path | None, option("Write every tier to this CSV file.", "FILE")] = None,
    region: Annotated[
        str | None, _local("A region's id or file. Default: California.", "ID")
    ] = None,
    groups: Annotated[Path | None, _local("A table of group sizes.", "FILE")] = None,
    areas: Annotated[Path | None, _local("A table of sub-areas.", "FILE")] = None,
    past_deaths: Annotated[str | None, _local("Deaths so far.", "N")] = None,
    past_days: Annotated[str | None, _local("Their period. Default: 329.", "N")] = None,
    deaths: Annotated[
        Path | None, _local("Fit hazard ratios to this table and use them.", "FILE")
    ] = None,
    reference: Annotated[list[str] | None, _local("The fit's reference.", "FACTOR=LEVEL")] = None,
    fit_from: Annotated[str | None, _local("The first period to fit.", "PERIOD")] = None,
    sheet: Annotated[str | None, _answer("The workbook's sheet.", "NAME")] = None,
    column: Annotated[list[str] | None, _answer("The column for a role.", "ROLE=HEADING")] = None,
    decimal: Annotated[str | None, _answer("point or comma.", "MARK")] = None,
    shares: Annotated[str | None, _answer("Races as percentages or people.", "UNIT")] = None,
    as_json: Json = False,
) -> None:
    """Who first? Compare eight ways to target a fixed supply."""
    if out:
        check_writable(out)
    answers = {"sheet": sheet, "decimal": decimal, "shares": shares}
    answers |= {f"column:{role}": name for role, name in pairs("--column", column)}
    given = {key: context.params[key] for key in _KEYS if context.params[key] is not None}
    given |= {"references": dict(pairs("--reference", reference)), "use_fit": bool(deaths)}
    given |= {"fit_from": fit_from} if fit_from else {}
    warnings: list[str] = []
    if groups:
        given["groups"], found = read_group_table(*_opened(groups), answers)
        warnings += found
    if areas:
        listed, found = read_area_table(*_opened(areas), answers)
        given["areas"] = [area.to_dict() for area in listed]
        warnings += found
    table = read_death_table(*_opened(deaths), answers) if deaths else None
    place = with_region_file({"region": region}, Path())["region"]
    try:
        view = TargetingView.read(
            Service(), given, place if isinstance(place, Region) else None, table
        )
    except InputError as error:
        raise InputError({_FLAGS.get(k, k): text for k, text in error.problems.items()}) from None
    warnings += [f"The {x} ratios are not used. {reason}" for x, reason in view.unused.items()]
    if out:
        write_file(out, tiers_csv(view))
    if as_json:
        return print_json(as_document(view) | {"warnings": warnings})
    part = strategies_part(view)
    show(view.setting.line, part.headline, *words.cautions(view))
    show(*part.tables, part.tables[0].note, tiers_table(view, whole=False))
    if view.fit:
        show(ratios_table(view.fit, list(view.fit.levels)), *fit_notes(view.fit, view.stability))
    if view.stability:
        for each in (held_out_table(view.stability), ranking_table(view.stability)):
            show(each.title, each, each.note)
    if not view.place.is_california:
        show(sources.inputs_table(sources.inputs(view)))
    show(words.chart_note(view), words.caveat(view), *(f"Warning: {x}" for x in warnings))


def _opened(path: Path) -> tuple[bytes, str]:
    return read_file(path, MAX_BYTES), path.name


def as_document(view: TargetingView) -> dict[str, Any]:
    study, inputs = view.study, sources.inputs(view)
    strategies = {
        key: {
            "percent_averted": {x: round(each.percent.median, 6) for x, each in averted.items()},
            "averted_pct": {x: each.percent.to_dict() for x, each in averted.items()},
            "averted": {x: each.number.to_dict() for x, each in averted.items()},
            "doses": round(study.doses_given(key, view["vaccinated"]), 3),
        }
        for key, averted in view.averted.items()
    }
    return {
        "model_version": view["model"],
        "about": view.setting.label,
        "settings": {key: view[key] for key in _KEYS},
        "population": view.place.population,
        "unvaccinated": view.place.reachable,
        "counted": view.period,
        "no_vaccine": {key: round(total, 6) for key, total in study.totals.items()},
        "strategies": strategies,
        "tiers": [
            {
                "first": x.first,
                "last": x.last,
                "who": x.members,
                "people": round(x.end - x.start, 3),
            }
            for x in study.tiers(view["strategy"])
        ],
        "inputs": [each._asdict() for each in inputs],
        "borrowed": sources.borrowed(inputs),
        "fit": view.fit and view.fit.to_dict(),
        "periods": view.stability and view.stability.to_dict(),
    }
