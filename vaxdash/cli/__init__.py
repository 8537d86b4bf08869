"""The `vaxdash` command."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from model.errors import InputError
from vaxdash.cli import (
    agents,
    inspect,
    profile,
    regions,
    rollout,
    serve,
    sweep,
    targeting,
    validate,
)
from vaxdash.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    *(serve.serve, rollout.run, sweep.sweep, rollout.optimize, rollout.brief),
    *(targeting.targeting, profile.profile, agents.agents),
    *(regions.fit, validate.validate, serve.password, serve.backup, serve.restore),
):
    app.command()(command)
app.add_typer(inspect.app, name="inspect")
app.add_typer(regions.app, name="regions")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"vaxdash {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Decide how to roll out a scarce vaccine. Results are scenarios, not forecasts."""


def main(arguments: Sequence[str] | None = None) -> None:
    try:
        app(arguments, prog_name="vaxdash")
    except InputError as error:
        # A file's or a link's own characters must not drive the terminal.
        print(
            "".join(x if x.isprintable() or x == "\n" else "?" for x in str(error)), file=sys.stderr
        )
        raise SystemExit(2) from None
