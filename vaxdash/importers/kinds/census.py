"""The codes of the US Census Bureau's estimates and surveys, spelled out.

They are in the Bureau's file layouts for cc-est, co-est and sc-est, and its lists of variables.
"""

import re
from itertools import pairwise

from vaxdash.importers.cells.numbers import readings
from vaxdash.importers.cells.table import RawTable


def _bands(*firsts: int) -> list[str]:
    return [*(f"{a} to {b - 1} years" for a, b in pairwise(firsts)), f"{firsts[-1]} years and over"]


_FIVES = _bands(*range(0, 90, 5))
_AGE_GROUPS = dict(enumerate(["Total", *_FIVES]))
# The intercensal files for 2000 to 2010 set infants apart, and keep their total under 99.
_WITH_INFANTS = _AGE_GROUPS | {0: "Under 1 year", 1: "1 to 4 years", 99: "Total"}
_SEXES = {0: "Total", 1: "Male", 2: "Female"}
_ORIGINS = {0: "Total", 1: "Not Hispanic", 2: "Hispanic"}
_BY_SEX = _bands(0, 5, 10, 15, 18, 20, 21, 22, 25, *range(30, 65, 5), 62, 65, 67, 70, 75, 80, 85)
_VARIABLES = {
    "B01001": [
        "Total",
        *(f"{sex} {band}".strip() for sex in ("Male", "Female") for band in ("", *_BY_SEX)),
    ],
    "S0101_C01": ["Total", *_FIVES],
}
_VARIABLE = re.compile(rf"({'|'.join(_VARIABLES)})[_ ](\d{{3}})E?", re.IGNORECASE)
_ITS_OWN = ({"SUMLEV"}, {"AGEGRP", "TOT_POP"}, {"NAME", "AGE", "POP"})
# The Social Vulnerability Index takes these from the Bureau's survey.
_OF_THE_INDEX = {"E_TOTPOP": "Total", "E_AGE17": "17 and under", "E_AGE65": "65 and over"}
# AGE513_TOT is 5 to 13 and AGE59_TOT is 5 to 9.
_RUN_TOGETHER = re.compile(r"^AGE(\d\d(?=\d\d[_ ])|\d(?=\d\d?[_ ]))(\d\d?)[_ ]", re.IGNORECASE)


def spell_out_codes(table: RawTable) -> None:
    """Rewrite a file of the Bureau's in place. Any other file is left alone."""
    _spell_out_variables(table.rows)
    for at, header in enumerate(table.rows[:20]):
        names = [name.upper().replace(" ", "_") for name in header]
        if {"E_AGE17", "E_AGE65"} <= set(names):
            header[:] = [_OF_THE_INDEX.get(key, x) for key, x in zip(names, header, strict=True)]
            return
        if "AGE1014_TOT" in names or "AGE513_TOT" in names:
            header[:] = [_RUN_TOGETHER.sub(r"AGE \1-\2 ", name) for name in header]
        elif not any(own <= set(names) for own in _ITS_OWN):
            continue
        for column, name in enumerate(names):
            if name in ("AGEGRP", "AGE", "SEX", "ORIGIN", "HISP", "YEAR"):
                texts = {row[column] for row in table.rows[at + 1 :]}
                numbers = {text: readings(text).get("point") for text in texts}
                codes = {text: int(n) for text, n in numbers.items() if n is not None and n < 1000}
                meanings = _meanings(name, set(codes.values()), table.name)
                spelled = {text: meanings[n] for text, n in codes.items() if n in meanings}
                table.rewrite(column, spelled.get)
        return


def _meanings(column: str, codes: set[int], file_name: str) -> dict[int, str]:
    if column == "AGEGRP":
        if 99 in codes or re.search("est00int-alldata", file_name, re.IGNORECASE):
            return _WITH_INFANTS
        return _AGE_GROUPS if max(codes, default=0) <= 18 else {}
    if column == "YEAR":
        return {n: f"{day} (code {n})" for n, day in enumerate(_years(file_name, codes), start=1)}
    return {"AGE": {999: "Total"}, "SEX": _SEXES}.get(column, _ORIGINS)


def _years(file_name: str, codes: set[int]) -> list[str]:
    """YEAR codes count from the last census, which only the file's name tells."""

    def julys(first: int) -> list[str]:
        return [f"July {year}" for year in range(first, first + 10)]

    found = re.search(r"est(00|20[12]\d)(int)?", file_name, re.IGNORECASE)
    if not found:
        return []
    if found[2]:
        first = {"00": 2000, "2020": 2010}.get(found[1])
        ends = [f"April {first + 10} census", f"July {first + 10}"] if first else []
        return [f"April {first} base", *julys(first), *ends] if first else []
    if int(found[1]) > 2020:
        return ["April 2020 base", *julys(2020)]
    last = ["April 2020"] * (14 in codes) + ["July 2020"]
    return ["April 2010 census", "April 2010 base", *julys(2010), *last]


def _spell_out_variables(rows: list[list[str]]) -> None:
    """The API and tidycensus give codes, such as B01001_003, where downloads add a label."""
    top = [cell for row in rows[:60] for cell in row]
    if sum(bool(_VARIABLE.fullmatch(cell)) for cell in top) < 5:
        return
    if any(re.search("under 5", cell, re.IGNORECASE) for cell in top):
        return
    labels: dict[str, str] = {}
    for text in {cell for row in rows for cell in row}:
        if found := _VARIABLE.fullmatch(text):
            names = _VARIABLES[found[1].upper()]
            if 1 <= int(found[2]) <= len(names):
                labels[text] = names[int(found[2]) - 1]
    for row in rows:
        row[:] = [labels.get(cell, cell) for cell in row]
