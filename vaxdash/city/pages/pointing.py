"""The file as a grid, marked with how it was read, on which the user can point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from vaxdash.importers.cells.pointing import AGES, VALUES
from vaxdash.importers.excerpt import SHOW
from vaxdash.importers.questions import given, plain
from vaxdash.ui.elements import action, aria, field_error
from vaxdash.ui.page import Changes, Control, Parts, Screen

_ROLE_NAMES = {
    "value": "Values",
    "date": "Dates",
    "week": "Week number",
    "year": "Year or season",
    "month": "Month",
    "day": "Day of month",
    "last day": "Last day",
    "age": "Ages",
    AGES: "Values for ages…",
    "one dose only": "One dose only",
    "two doses": "Two doses",
    "place": "Place",
    "group": "Label",
    "product": "Product",
    "condition": "Condition",
    "population": "Population",
    "ignore": "Not used",
}
_DATED = ("value", "date", "week", "year", "month", "day", "place", "group")
_RATES = {f"per-{n}": f"Rates per {n:,}" for n in (100_000, 10_000, 1000, 1_000_000)}
_MULTIPLES = {"thousands": "Thousands", "millions": "Millions"}
_SHARES = {"percent": "Percents", "share": "Shares of 1"}
_VISITS = {
    "percent-of-visits": "Percents of emergency visits",
    "share-of-visits": "Shares of 1 of emergency visits",
}
_OF_DOSES = (*_DATED, "product"), {"count": "Doses", **_MULTIPLES, **_SHARES, **_RATES}
# For each kind of table: the roles that a column can have, and the units of its values.
_OFFERED: dict[str, tuple[tuple[str, ...], dict[str, str]]] = {
    "series": (_DATED, {"count": "Counts", **_RATES, **_VISITS, **_SHARES, **_MULTIPLES}),
    "deliveries": _OF_DOSES,
    "doses": _OF_DOSES,
    "population": (
        ("value", "age", AGES, "place", "year", "group"),
        {"people": "People", **_MULTIPLES},
    ),
    "vaccinated": (
        (*VALUES, "age", AGES, "date", "place", "year", "group", "population"),
        {"count": "People", **_SHARES, **_MULTIPLES, **_RATES},
    ),
    "prevalences": (("value", "condition", "place", "year", "group", "population"), _SHARES),
    "calendar": (("date", "last day", "value"), {}),
    "contacts": ((), {}),
}
AS_FOUND = "as found"


def is_pointing(key: str) -> bool:
    return key in ("header", "data_rows", SHOW) or key.startswith("role:")


def _colour(role: str) -> str:
    if role in VALUES or role.startswith(AGES):
        return "is-value"
    if role in ("date", "week", "month", "day", "last day", "age", "condition"):
        return "is-key"
    return "" if role in ("", "ignore") else "is-label"


@dataclass
class Pointing(Control):
    kind: str  # a template's name
    excerpt: Mapping[str, Any]
    answers: Mapping[str, Any]
    changed: Callable[[Mapping[str, Any]], Changes]  # from all the answers
    key = "pointing"

    def _said(self, key: str) -> str:
        return ", ".join(given(self.answers, key))

    def parts(self) -> Parts:
        unit = self._said("unit")
        parts: dict[str, Any] = {
            "header": self._said("header") or self.excerpt["headings"],
            "data_rows": self._said("data_rows"),
            SHOW: given(self.answers, SHOW),
            "unit": unit if unit in _OFFERED[self.kind][1] else AS_FOUND,
        }
        for column in self.excerpt["columns"]:
            role, letter = column["role"], column["letter"]
            parts[f"role {letter}"] = AGES if role.startswith(AGES) else role or "ignore"
            parts[f"ages {letter}"] = role.removeprefix(AGES).strip() * role.startswith(AGES)
            if column["labels"]:
                name = column["labels"][0]
                parts[f"rows {name}"] = given(self.answers, f"rows:{name}")
        return parts

    def read(self, edited: Parts) -> Changes:
        answers, was = dict(self.answers), self.parts()
        for part, value in edited.items():
            what, _, which = part.partition(" ")
            if what in ("role", "ages"):
                role = value if what == "role" else f"{AGES} {value}".strip()
                answers = self._less_column(answers, which, str(role))
                answers[f"role:column {which}"] = role
            elif what == "rows":
                answers[f"rows:{which}"] = value
            else:
                if what == "header" and value != was["header"]:  # The columns get other names.
                    named = ("column", "date_column", "rows:")
                    answers = {k: x for k, x in answers.items() if not k.startswith(named)}
                answers[what] = None if value == AS_FOUND else value
        return self.changed(answers)

    def _less_column(self, answers: dict[str, Any], letter: str, role: str) -> dict[str, Any]:
        """Without the earlier answers that giving a column this role overrules."""
        at = [column["letter"] for column in self.excerpt["columns"]].index(letter)
        names = {
            plain(row["cells"][at]) for row in self.excerpt["rows"] if row["state"] == "heading"
        }
        stale = {f"rows:{name}" for name in names}
        for key, colour in (("column", "is-value"), ("date column", "is-key")):
            if colour in (_colour(role), _colour(self.excerpt["columns"][at]["role"])):
                stale.add(key)
        if _colour(role) == "is-value":
            stale.add("patients")
        if "place" in (role, self.excerpt["columns"][at]["role"]):
            stale.add("place")
        return {key: x for key, x in answers.items() if plain(key) not in stale}

    def build(self, screen: Screen) -> Component:
        shown, excerpt = self.shown(screen), self.excerpt
        (height, width), columns = excerpt["size"], excerpt["columns"]
        head = html.Tr([html.Th("Row", scope="col"), *(self._role(x, shown) for x in columns)])
        rows = [tr for row in excerpt["rows"] for tr in self._row(row)]
        grid = html.Div(
            html.Table([html.Thead(head), html.Tbody(rows)]),
            className="excerpt",
            tabIndex=0,
            role="group",
            **aria(label="The file's rows"),
        )
        size = f"The file has {height:,} rows"
        size += (
            f". Rows that were used have a tick ({excerpt['used']:,} in all)."
            if excerpt["used"]
            else "."
        )
        size += f" Of its {width:,} columns, {len(columns)} are shown." * (width > len(columns))
        size += " It may list patients, so most cells are hidden." * excerpt["is_private"]
        how = (
            "If a column is marked wrongly, say what it holds. Press a row's number to make that "
            "row the headings."
        )
        return html.Section(
            [
                html.H2("Your file"),
                html.P(f"{size} {how}", className="caveat"),
                grid,
                html.Div(self._settings(shown), className="settings"),
                field_error(screen, self.key),
            ],
            id="pointing",
            className="card stack",
            **aria(label="Your file"),
        )

    def _role(self, column: Mapping[str, Any], shown: Parts) -> Component:
        letter = column["letter"]
        role = shown[f"role {letter}"]
        roles = dict.fromkeys([*_OFFERED[self.kind][0], "ignore", role])
        names = _ROLE_NAMES | ({"value": "Kind of day"} if self.kind == "calendar" else {})
        inputs = [
            dmc.Select(
                id=self.id(f"role {letter}"),
                data=[{"value": each, "label": names.get(each, each)} for each in roles],
                value=role,
                allowDeselect=False,
                size="xs",
                maxDropdownHeight=340,
                comboboxProps={"width": 170, "position": "bottom-start"},
                **aria(label=f"Column {letter} holds"),
            )
        ]
        if role == AGES:
            label = aria(label=f"Ages of column {letter}")
            inputs.append(self._box(f"ages {letter}", shown, "as 65+", **label))
        return html.Th([html.Span(letter), *inputs], scope="col", className=_colour(column["role"]))

    def _box(self, part: str, shown: Parts, placeholder: str, **more: Any) -> Component:
        """It is read when it is left, as each reading goes through the whole file."""
        return dmc.TextInput(
            id=self.id(part),
            value=shown[part],
            placeholder=placeholder,
            debounce=True,
            size="xs",
            autoComplete="off",
            **more,
        )

    def _row(self, row: Mapping[str, Any]) -> list[Component]:
        number, state, columns = row["number"], row["state"], self.excerpt["columns"]
        said = {"heading": "the headings", "used": "used", "unused": "not used"}[state]
        button = action(
            f"{number}{' ✓' * (state == 'used')}",
            "heading-row",
            str(number),
            kind="quiet",
            **aria(label=f"Row {number}, {said}. Make it the headings"),
        )
        cells: list[Component] = [html.Th(button, scope="row")]
        if state == "unused" and not any(row["cells"][1:]) and not self.excerpt["bad"]:
            cells.append(html.Td(row["cells"][0], colSpan=len(columns), className="line"))
            columns = []
        for column, text in zip(columns, row["cells"], strict=False):
            colour = _colour(column["role"])
            if state == "heading":
                colour = "is-key" * (colour == "is-value" and bool(self.excerpt["across"]))
            elif state == "unused" and self.excerpt["used"]:
                colour = ""
            is_bad = self.excerpt["bad"] == [number, column["letter"]]
            cells.append(html.Td(text, title=text, className="is-bad" if is_bad else colour))
        rows: list[Component] = [html.Tr(cells, className=state)]
        if row["skipped"]:
            more = html.Td(
                f"{row['skipped']:,} more rows", colSpan=len(self.excerpt["columns"]) + 1
            )
            rows.append(html.Tr(more, className="skipped"))
        return rows

    def _settings(self, shown: Parts) -> list[Component]:
        settings = [
            self._box("header", shown, "as 3, 2-3 or none", label="Row of headings"),
            self._box("data_rows", shown, "all, or as 5-40", label="Rows to use"),
        ]
        if units := _OFFERED[self.kind][1]:
            options = {AS_FOUND: "As the file says", **units}
            settings.append(
                dmc.Select(
                    id=self.id("unit"),
                    label="Unit of the values",
                    data=[{"value": key, "label": label} for key, label in options.items()],
                    value=shown["unit"],
                    allowDeselect=False,
                    size="xs",
                )
            )
        for name, labels in filter(None, (column["labels"] for column in self.excerpt["columns"])):
            label, choices = f"Rows where “{name[:40]}” is", [x or "(blank)" for x in labels]
            settings.append(self._several(f"rows {name}", shown, label, choices, "as marked"))
        if others := self.excerpt["others"]:
            data = [{"value": key, "label": label} for key, label in others]
            settings.append(self._several(SHOW, shown, "Show more columns", data, "by heading"))
        return settings

    def _several(
        self, part: str, shown: Parts, label: str, data: list[Any], empty: str
    ) -> Component:
        return dmc.MultiSelect(
            id=self.id(part),
            label=label,
            data=data,
            value=shown[part],
            placeholder="" if shown[part] else empty,
            searchable=True,
            limit=200,
            size="xs",
        )
