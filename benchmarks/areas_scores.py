"""How well a ranking of areas on one year finds the next year's admissions.

    python -m benchmarks.areas_scores FOLDER [--write]

FOLDER holds nyc_areas.csv, with `area`, `people`, `share_poor`, `share_65_plus` and a column
`admissions_2022_23` for each year. It may hold NYC Health's coverage-by-modzcta-allages.csv too.
--write puts the scores, and none of the data, where `vaxdash validate areas` reads them.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import pandas as pd

from benchmarks.measure import report
from model.areas import Area
from model.areas.validation import SCORES, SEEDS, year_scores

ROOT = Path(__file__).parent.parent
FOLDER = ROOT.parent / "shared/areas"
HEADER = """\
# Written by `python -m benchmarks.areas_scores FOLDER --write`. Each score is the year's COVID-19
# admission rate among the top quarter of people, ranked on the year before, over everyone's.
# Data: NYC Health (nychealth/coronavirus-data and covid-vaccine-data), and the ACS for 2022.
"""


def scores(folder: Path, seeds: int = SEEDS) -> dict[str, dict[str, float]]:
    table = pd.read_csv(folder / "nyc_areas.csv", dtype={"area": str}, index_col="area")
    fields = ["people", "share_poor", "share_65_plus"]
    if (path := folder / "coverage-by-modzcta-allages.csv").exists():
        percents = pd.read_csv(path, dtype={"MODZCTA": str}, index_col="MODZCTA")
        table["coverage"] = percents["PERC_BIVALENT_ADDITIONAL"] / 100  # the vaccine of 2022-23
        fields.append("coverage")
    rows = [
        Area.model_validate({"code": code, **row})
        for code, row in table[fields].to_dict("index").items()
    ]
    years = sorted(name for name in table.columns if name.startswith("admissions_"))
    return {
        after.removeprefix("admissions_").replace("_", "–"): year_scores(
            rows, table[before].to_numpy(float), table[after].to_numpy(float), seeds
        )
        for before, after in pairwise(years)
    }


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path, default=FOLDER)
    parser.add_argument("--write", action="store_true")
    given = parser.parse_args(None if __name__ == "__main__" else [])
    text = HEADER
    for year, found in scores(given.folder).items():
        text += f'\n[years."{year}"]\n' + "".join(f"{k} = {x}\n" for k, x in found.items())
        for name, value in found.items():
            report(f"{year}: {name.replace('_', ' ')}", f"{value:.2f}")
    if given.write:
        (ROOT / "model/data" / SCORES).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
