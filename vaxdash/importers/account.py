"""The record of how a file was read, kept as the reading goes."""

import re
from collections.abc import Sequence

from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.pointing import as_runs
from vaxdash.importers.cells.table import RawTable

_CAUTION = re.compile(
    r"incomplete|provisional|preliminary|omitted|left out|truncated|exceeded|subject to change",
    re.IGNORECASE,
)


class Account:
    def __init__(self, table: RawTable) -> None:
        self._table, self.name = table, table.name
        self._steps = [f"Read as {table.form}."]
        self._warnings = list(table.warnings)
        if left_out := table.pointed.left_out:
            self.say(f"Left out, as you chose: {_rows(left_out)}.")

    @property
    def how(self) -> str:
        return " ".join(filter(None, dict.fromkeys(self._steps)))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(filter(None, dict.fromkeys(self._warnings)))

    def say(self, step: str) -> None:
        self._steps.append(step)

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def warn_of_rows(self, what: str, rows: Sequence[int]) -> None:
        """Name these rows by the user's own numbers, if there are any."""
        numbers = sorted({self._table.row_numbers[row] for row in rows})
        if numbers:
            self.warn(f"{what}: {_rows(numbers)}.")

    def warn_of_remarks(self, frame: Frame) -> None:
        """Pass on what the title or a footnote says about missing or unfinished data."""
        for remark in filter(_CAUTION.search, frame.remarks().splitlines()):
            self.warn(f"The file says: “{remark[:200]}{'…' * (len(remark) > 200)}”")


def _rows(numbers: Sequence[int], most: int = 20) -> str:
    runs = as_runs(numbers).replace("-", "–").split(", ")
    shown = ", ".join(runs[:most])
    more = sum(number > int(re.split("[ –]", shown)[-1]) for number in numbers)
    return f"row{'s' * (len(numbers) > 1)} {shown}" + f" and {more:,} more" * bool(more)
