"""A region's areas in brief, for This week and the council's briefing."""

from typing import NamedTuple

from model.region import Region
from vaxdash.areas.keeping import kept
from vaxdash.areas.measures import measure
from vaxdash.areas.reports import words
from vaxdash.areas.reports.report import map_chart, ranks_chart, risk_of
from vaxdash.areas.shapes import Shapes
from vaxdash.areas.study import Study
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.estimates import Estimate
from vaxdash.services.service import Service


class Polygon(NamedTuple):
    label: str
    shade: int  # its place in `Drawing.classes`
    top: bool
    rings: list[list[tuple[int, int]]]  # the outer one, and then holes wound the other way


class Drawing(NamedTuple):
    """The map as plain polygons, largest first. y runs downward."""

    width: int
    height: int
    classes: list[tuple[str, str]]  # words and a colour, lowest first
    polygons: list[Polygon]
    units: str  # what the classes are of


class Summary(NamedTuple):
    study: Study

    @property
    def headline(self) -> str:
        return words.finding(self.study)

    @property
    def evidence(self) -> str:
        return self.study.ranking.evidence

    @property
    def cautions(self) -> list[str]:
        return words.cautions(self.study)

    @property
    def invented(self) -> bool:
        return self.study.ranking.invented

    @property
    def top_names(self) -> list[str]:
        return [area.label for area in self.study.top.areas]

    @property
    def ranked(self) -> list[tuple[str, int, Estimate, bool]]:
        """Each area's name, people and risk against the average, and whether it is chosen."""
        study = self.study
        return [
            (area.label, area.people, risk_of(study, at), bool(study.chosen[at]))
            for at, area in enumerate(study.ranking.areas)
        ]

    @property
    def chart(self) -> Chart:
        return map_chart(self.study) if self.study.shapes else ranks_chart(self.study)

    @property
    def drawing(self) -> Drawing | None:
        return _drawing(self.study, self.study.shapes) if self.study.shapes else None


def _drawing(study: Study, shapes: Shapes) -> Drawing:
    (width, height), shown = shapes.size, measure(study, "risk")
    polygons = [
        Polygon(
            area.label,
            int(shown.shades[at]),
            bool(study.chosen[at]),
            [[(x, height - y) for x, y in zip(r[::2], r[1::2], strict=True)] for r in rings],
        )
        for at, area in enumerate(study.ranking.areas)
        for rings in shapes.outlines.get(area.code, ())
    ]

    def extent(polygon: Polygon) -> int:
        xs, ys = zip(*polygon.rings[0], strict=True)
        return int((max(xs) - min(xs)) * (max(ys) - min(ys)))

    return Drawing(
        width, height, shown.classes, sorted(polygons, key=extent, reverse=True), shown.words
    )


def summary(service: Service, region: Region) -> Summary | None:
    """None if the region has no areas that can be ranked."""
    areas, shapes, _ = kept(service, region)
    study = Study.of(service, region, areas, shapes) if areas else None
    return None if study is None or study.ranking.is_flat else Summary(study)
