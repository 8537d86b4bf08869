"""`vaxdash validate`."""

from typing import Annotated

import typer

from model.errors import InputError, quoted
from vaxdash.features import FEATURES
from vaxdash.reporting.evidence import Misses, checks_table, misses
from vaxdash.services.settings import read_settings
from vaxdash.ui.terminal import Json, print_json, progress_bar, show

MODELS = {name: each for feature in FEATURES for name, each in feature.validators.items()}


def validate(
    model: Annotated[
        str | None, typer.Argument(help=f"One of {', '.join(MODELS)}. All, if left out.")
    ] = None,
    as_json: Json = False,
    allow_known: Annotated[
        bool,
        typer.Option(
            "--allow-known", help="Exit 0 if every miss is a recorded and explained one, unchanged."
        ),
    ] = False,
) -> None:
    """Set each published figure beside ours. Exits 1 on a miss."""
    if model is not None and model not in MODELS:
        known = ", ".join(MODELS)
        raise InputError({"MODEL": f"{quoted(model)} is not a model. Give one of {known}."})
    found, new = {}, []
    for name in [model] if model else MODELS:
        check, tables = MODELS[name]
        with progress_bar(f"Validating {name}") as progress:
            found[name] = check(read_settings().threads, progress)
        missed = misses(found[name])
        new += missed.new
        if not as_json:
            show(*tables(found[name]), checks_table(found[name]), *_verdict(name, missed))
        elif allow_known:
            found[name] = found[name] | {"misses": missed._asdict()}
    passed = all(each["passed"] for each in found.values())
    if as_json:
        print_json(found[model] if model else {"passed": passed, "models": found})
    raise typer.Exit(0 if passed or (allow_known and not new) else 1)


def _verdict(model: str, missed: Misses) -> list[str]:
    counts = f"MISSED: {len(missed.known)} known and {len(missed.new)} new"
    return [
        *(f"Known miss: {name}. {why}" for name, why in missed.known.items()),
        *(f"NEW MISS: {name}." for name in missed.new),
        *(f"The explanation is out of date for: {name}." for name in missed.outdated),
        f"{model}: {counts if missed.known or missed.new else 'every required check is met'}",
    ]
