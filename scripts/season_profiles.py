"""The yearly update: add a finished season to the usual curves in model/data/seasons.

    python -m scripts.season_profiles FOLDER

It scores the newest season as one that the fit has never seen, keeps each outgoing disease
document as an edition, writes the new curves, and records the seasons' validation again. No
setting is tuned. `benchmarks/season_counts.py` describes the folder.
"""

import argparse
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

from benchmarks import fitting
from benchmarks.season_counts import DISEASES, LEVEL_FROM_LATEST_YEAR, Counts
from model.dates import full_date
from model.diseases import editions, write_disease

HUBS = {"influenza": "FluSight Forecast Hub", "covid": "COVID-19 Forecast Hub"}
ROOT = Path(__file__).parent.parent


def season_file(counts: Counts, before: str) -> str:
    """The text of a season's file with a new `source` and `usual_admissions`. Other keys stay."""
    first, last = (full_date(counts.weekly.index[at].date()) for at in (0, -1))
    source = (
        f"Our own fit to NHSN's weekly confirmed admissions in {len(counts.states)} states and "
        f"territories, {first} to {last}, from the target data of CDC's {HUBS[counts.disease]}."
    )
    weeks = textwrap.fill(" ".join(f"{x:.3g}," for x in counts.usual_season()), 96)
    kept = tomllib.loads(before)
    lines = [
        "# Made by scripts/season_profiles.py. model/seasons/settings.py says what the keys mean.",
        f'source = "{source}"',
        f"usual_admissions = [\n{textwrap.indent(weeks, '    ')}\n]",
        *(f"{k} = {v!r}" for k, v in kept.items() if k not in ("source", "usual_admissions")),
    ]
    return "\n".join(lines) + "\n"


def update(counts: Counts, data: Path, same_edition: bool = False) -> str:
    """Write one disease's curve into the folder `data`, and say what was done."""
    name, path = counts.disease, data / f"seasons/{counts.disease}.toml"
    before = path.read_text()
    after = season_file(counts, before)
    if after == before:
        return f"{name}: the counts give the curve that it already has, so nothing was written."
    known = editions(name)
    if not same_edition:
        frozen = data / f"editions/{len(known)}/{name}.toml"
        frozen.parent.mkdir(exist_ok=True)
        with frozen.open("x", encoding="utf-8") as file:
            file.write(write_disease(known[-1]))
    path.write_text(after)
    old, new = (sum(tomllib.loads(text)["usual_admissions"]) for text in (before, after))
    said = (
        f"{name}: edition {len(known) + (not same_edition)} has {new:.1f} admissions per 100,000 "
        f"in a usual year, where there were {old:.1f}."
    )
    last = full_date(counts.weekly.index[-1].date())
    if name in LEVEL_FROM_LATEST_YEAR and last not in " ".join(known[-1].caveats):
        said += f" Its level now runs to {last}: put that date in its caveat and in the docs."
    return said


def main(folder: Path, same_edition: bool, curves_only: bool) -> None:
    needed = ("locations.csv", *(f"{name}_admissions.csv" for name in DISEASES))
    if missing := [name for name in needed if not (folder / name).is_file()]:
        raise SystemExit(f"{folder} has no {' or '.join(missing)}. Nothing was changed.")
    every = [Counts(folder, name) for name in DISEASES]
    if not curves_only:
        fitting.main(folder, "all", "weeks,season", year=max(every[0].years()))
    for counts in every:
        print(update(counts, ROOT / "model/data", same_edition))
    if not curves_only:
        command = [sys.executable, "-m", "vaxdash", "validate", "seasons", "--json"]
        found = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=False)
        if not found.stdout:
            raise SystemExit("The curves are written, but their validation could not be run.")
        (ROOT / "vaxdash/rollout/recorded/seasons.json").write_bytes(found.stdout)
        print("The validation is recorded. Check it: vaxdash validate seasons --allow-known")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--same-edition", action="store_true", help="today's edition is not released: replace it"
    )
    parser.add_argument("--curves-only", action="store_true", help="neither score nor validate")
    main(**vars(parser.parse_args()))
