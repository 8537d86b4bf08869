"""A count from 1 to 10 in an uploaded table of deaths cannot be read or worked back."""

import json
import re

import pytest

from vaxdash.reporting.charts.base import Size
from vaxdash.targeting.importers.deaths import read_death_table
from vaxdash.targeting.reports.briefing import briefing
from vaxdash.targeting.view import TargetingView


def table(small):
    rows = [("Tiny", small, 2000), ("East", 300, 900_000), ("West", 143, 1_200_000)]
    lines = [",".join(map(str, row)) for row in rows]
    return read_death_table("\n".join(["area,deaths,population", *lines]).encode(), "t.csv", {})


def everything_shown(service, deaths, **values):
    name = service.store.put_document(deaths.to_dict())
    view = TargetingView.read(service, {"region": "austin-2020", "deaths_table": name, **values})
    report = briefing(view)
    drawn = [(x.title, x.subtitle, x.note, x.draw(Size(600, 400))) for x in report.charts]
    tables = [each.as_numbers() for each in report.all_tables()]
    return json.dumps([report.headline, report.limits, drawn, tables], default=str)


@pytest.mark.parametrize("references", [{}, {"area": "Tiny"}])
def test_tables_that_differ_in_a_small_count_look_the_same(service, references):
    three, four = (
        everything_shown(service, table(small), view="fit", references=references)
        for small in (3, 4)
    )
    assert three == four and not re.search(r"\b(143|446)\b", three)  # nor what would give it
    assert re.search(r'"Tiny", "1 to 10", [^]]*"withheld"', three)


def test_the_strategies_do_not_give_it_away_either(service):
    def tiny(small):
        name = service.store.put_document(table(small).to_dict())
        values = {"region": "austin-2020", "deaths_table": name, "use_fit": True}
        tiny, east, _ = TargetingView.read(service, values).place.fitted.area
        return tiny / east

    # The mean rate would give it under one death, so it is taken to have one.
    assert tiny(2) == pytest.approx(tiny(9)) and tiny(11) == pytest.approx(11 * tiny(2))


def test_a_months_small_count_is_withheld_though_no_total_is_small(service):
    months = {"2025-09": (60, 40), "2025-10": (7, 50), "2025-11": (64, 33)}
    lines = [
        f"{area},{month},{count},{people}"
        for month, counts in months.items()
        for area, count, people in zip(("East", "West"), counts, (1000, 9000), strict=True)
    ]
    text = "\n".join(["area,month,deaths,population", *lines])
    name = service.store.put_document(read_death_table(text.encode(), "t.csv", {}).to_dict())
    view = TargetingView.read(service, {"deaths_table": name, "view": "fit"})
    assert [(x.period, x.deaths) for x in view.stability.held_out] == [("2025-11", 95)]
    assert [row[2] for row in briefing(view).tables[-1].rows] == [135, 125]  # 131 and 123


def test_the_command_line_keeps_its_owners_counts(service):
    view = TargetingView.read(service, {}, table=table(3))
    assert view.fit.to_dict()["hazard_ratios"]["area"]["Tiny"]["deaths"] == 3
