"""The `vaxdash` command."""

import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from model.errors import InputError
from vaxdash.city.commands import regions
from vaxdash.cli import brief, refresh, serve, validate
from vaxdash.features import FEATURES
from vaxdash.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
COMMANDS: tuple[Callable[..., Any] | typer.Typer, ...] = (
    serve.serve,
    *(command for feature in FEATURES for command in feature.commands),
    *(brief.brief, validate.validate, serve.password, serve.backup, serve.restore),
)
regions.app.command()(refresh.refresh)
for command in COMMANDS:
    if isinstance(command, typer.Typer):
        app.add_typer(command)
    else:
        app.command()(command)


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
