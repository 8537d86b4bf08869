"""`vaxdash regions`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from model.diseases import DISEASES
from model.errors import InputError
from model.region import Region
from vaxdash.city import renewing, updating
from vaxdash.city.commands.answers import VACCINATED, Given, answered
from vaxdash.city.commands.files import VaccinatedFile, VaccinatedFlags, add_vaccinated
from vaxdash.city.starting import file_at, first_draft
from vaxdash.city.updating import in_parts
from vaxdash.importers.feeds.fetching import FeedError, Feeds
from vaxdash.importers.scenario_file import read_region_file
from vaxdash.reporting.tables import Table
from vaxdash.services.region_files import export_region
from vaxdash.services.service import Service
from vaxdash.ui.terminal import (
    Json,
    check_writable,
    option,
    print_json,
    progress_bar,
    show,
    write_file,
)

app = typer.Typer(
    name="regions",
    help="Make, refresh, renew, list, export and import regions.",
    no_args_is_help=True,
)
Id = Annotated[str, typer.Argument(help="The region's id.")]
Downloaded = Annotated[
    list[Path] | None,
    option("A file downloaded by hand from an address given, in place of fetching it.", "FILE"),
]
STAYS = "The region stays as it was. Try again later."
_BY_HAND = "Or download the data on any computer, and give each file with --downloaded:"
_VINTAGES = "Or download the first of these that exists, and give it with --downloaded:"


@contextmanager
def feeds_for(downloaded: Sequence[Path] | None, way_on: str) -> Iterator[Feeds]:
    try:
        yield Feeds(Service(), [file_at(path) for path in downloaded or ()])
    except FeedError as error:
        how = _VINTAGES if any("syasex" in address for address in error.addresses) else _BY_HAND
        by_hand = [how, *error.addresses] if error.addresses else []
        raise InputError({"feeds": "\n".join([f"{error.reason} {way_on}", *by_hand])}) from None


def revised(update: updating.Update) -> str:
    now = update.region
    return f"{now.label}: {'saved' if update.changed else 'still at'} revision {now.revision}"


def tell(update: updating.Update, done: str, as_json: bool, **more: Any) -> None:
    told = update.to_dict() | more
    if as_json:
        return print_json(told)
    data = [f"The newest data are of {told['newest_data']}."] if told["newest_data"] else []
    show(done, *data, *told["changes"], *told["warnings"])
    if update.addresses:
        show(f"Try `vaxdash regions refresh {update.region.id}` later. {_BY_HAND}")
        print(*update.addresses, sep="\n")  # unwrapped, so that they can be copied


@app.command("new")
@answered(f"{VACCINATED} oldest is_total")
def new(
    answers: Given,
    disease: Annotated[
        list[str],
        option(f"One of {', '.join(DISEASES)}; or a disease file. Repeat for a region each."),
    ],
    name: Annotated[str | None, option("The place's name. A county has its own.")] = None,
    population: Annotated[str | None, option("People in all, at the US age mix.", "TOTAL")] = None,
    population_file: Annotated[Path | None, option("A table of people by age.")] = None,
    county: Annotated[
        list[str] | None,
        option("A code, or “Travis, TX”: fetch it and fit. Repeat to add up several.", "FIPS"),
    ] = None,
    like: Annotated[str | None, option("The same place as this region.", "ID")] = None,
    start: Annotated[str | None, option("When plans start. Today, if left out.", "DATE")] = None,
    vaccinated: VaccinatedFile = None,
    vaccinated_flags: VaccinatedFlags = None,
    out: Annotated[Path | None, option("Write this JSON file, and save nothing here.")] = None,
    downloaded: Downloaded = None,
    as_json: Json = False,
) -> None:
    """Make a region from a name, a disease and a population."""
    diseases = list(dict.fromkeys(disease))
    for flag, given in {"--out": out, "--vaccinated": vaccinated}.items():
        if given and len(diseases) > 1:
            raise InputError({flag: "This is for one disease. Run the command once for each."})
    if out:
        check_writable(out)
    way_on = "You can give --population or --population-file instead."
    with feeds_for(downloaded, way_on) as feeds, progress_bar("Building") as progress:
        drafts = [
            first_draft(
                feeds,
                name,
                each,
                start,
                population=population,
                population_file=population_file,
                counties=county or (),
                like=like,
                answers=answers,
            )
            for each in diseases
        ]
        if vaccinated:
            [(draft, warnings)], is_second = drafts, population_file is not None
            draft, more = add_vaccinated(draft, vaccinated, answers, vaccinated_flags, is_second)
            drafts = [(draft, [*warnings, *more])]
        updates = [
            updating.built(feeds, draft, part, warnings, like=like)
            for (draft, warnings), part in zip(drafts, in_parts(progress, len(drafts)), strict=True)
        ]
    if out:
        write_file(out, export_region(updates[0].saved))
    else:
        updates = [updating.stored(feeds.service, update) for update in updates]
    if as_json:
        also = {"also": [update.to_dict() for update in updates[1:]]} if updates[1:] else {}
        return print_json(updates[0].to_dict() | also)
    for update in updates:
        region, what = update.region, _described(update.region)
        tell(update, f"Wrote {what} to {out}" if out else f"Saved {what} as {region.id}", False)
        show("Assumed:", *(f"- {sentence}" for sentence in region.assumed))
    if county and not out and (other := renewing.missing_disease(feeds.service, region)):
        command = f"vaxdash regions new --like {region.id} --disease {other.id}"
        show(f"To see {other.in_sentence} beside it, run `{command}`.")


def _described(region: Region) -> str:
    return f"{region.label} ({region.population:,} people{', fitted' * bool(region.fitted)})"


@app.command("next")
def next_season(region: Id, downloaded: Downloaded = None, as_json: Json = False) -> None:
    """Make the same place for its next season. The old region stays as it is."""
    with feeds_for(downloaded, "") as feeds, progress_bar("Building") as progress:
        update = renewing.next_season(feeds, region, progress)
    tell(update, f"Saved {_described(update.region)} as {update.region.id}", as_json)


@app.command("upgrade")
def upgrade(region: Id, downloaded: Downloaded = None, as_json: Json = False) -> None:
    """Save a revision on the disease's newest figures. Your edits stay, and a fit is made again."""
    with feeds_for(downloaded, STAYS) as feeds, progress_bar("Upgrading") as progress:
        update = renewing.newer_figures(feeds, region, progress)
    tell(update, revised(update), as_json)


@app.command("list")
def list_regions(as_json: Json = False) -> None:
    """The bundled and saved regions."""
    found = Service().region_list()
    if as_json:
        return print_json(found)
    keys = ("id", "revision", "name", "disease", "population")
    rows = [[each[key] for key in keys] for each in found]
    show(Table("Regions", ["Id", "Revision", "Name", "Disease", "People"], rows))


@app.command("export")
def export(
    region: Id,
    out: Annotated[Path, typer.Option(help="The JSON file to write.")],
    revision: Annotated[
        int | None, typer.Option(min=1, max=10**9, help="The latest, if left out.")
    ] = None,
) -> None:
    """Write a region, with its form and fit, to one file."""
    check_writable(out)
    service = Service()
    write_file(out, export_region(service.store.with_attachments(service.saved(region, revision))))
    show(f"Wrote {out}")


@app.command("import")
def import_region(file: Annotated[Path, typer.Argument(help="A region file.")]) -> None:
    """Save a region file here, as a new region."""
    region = Service().store.save_region(read_region_file(file))
    show(f"Saved {region.name} as {region.id}")
