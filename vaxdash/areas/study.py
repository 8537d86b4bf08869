"""All that is shown of a region's areas. The page, the command and This week each build one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from model.areas import Areas, Ranking, Top
from model.areas.kept import Recent, ranked
from model.areas.ranking import QUARTER
from model.areas.season import Level, Season, level_of
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from model.summary import Interval
from vaxdash.areas.shapes import Shapes
from vaxdash.rollout.effect import effect_of
from vaxdash.services.service import Service

_levels = Recent[Level](16)


class Fifth(NamedTuple):
    """The fifth of residents who live in the poorest areas, or in the richest."""

    share_of_risk: Interval
    coverage: float | None  # None unless the areas have their own
    share_chosen: float


def _level(service: Service, region: Region) -> Level:
    effect = effect_of(Scenario(region=region), service.run)
    return level_of(effect.result, effect.to_come("admissions"))


@dataclass(frozen=True, eq=False)
class Study:
    region: Region
    season: Season
    shapes: Shapes | None
    share: float = QUARTER  # of the people, to be chosen

    @classmethod
    def of(
        cls,
        service: Service,
        region: Region,
        areas: Areas,
        shapes: Shapes | None,
        share: float = QUARTER,
    ) -> Self:
        level = _levels.get(region.digest, lambda: _level(service, region))
        return cls(region, Season(ranked(areas, region), level), shapes, share)

    @property
    def ranking(self) -> Ranking:
        return self.season.ranking

    @cached_property
    def top(self) -> Top:
        return self.ranking.top(self.share)

    @cached_property
    def chosen(self) -> NDArray[np.bool_]:
        """None are, where their order means nothing."""
        return np.arange(len(self.ranking.areas)) < len(self.top.areas) * (not self.ranking.is_flat)

    @cached_property
    def too_close(self) -> NDArray[np.bool_]:
        return self.ranking.too_close(self.share) | self.ranking.is_flat

    @cached_property
    def fifths(self) -> tuple[Fifth, Fifth] | None:
        """The poorest and the richest, if the areas' poverty is known."""
        if (parts := self.ranking.fifths()) is None:
            return None

        def fifth(part: NDArray[np.float64]) -> Fifth:
            people, known = part * self.ranking.people, self.ranking.source.has("coverage")
            return Fifth(
                self.ranking.share_of_risk(part),
                float(np.average(self.season.coverage, weights=people)) if known else None,
                float(np.average(self.chosen, weights=people)),
            )

        return fifth(parts[0]), fifth(parts[1])
