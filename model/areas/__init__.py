"""A region's neighbourhoods, ranked by risk. It is not a model of spread between them."""

from model.areas.inputs import Area, Areas, without_counts
from model.areas.kept import areas_of, follow, ranking_of
from model.areas.ranking import Ranking, Top, rank

MODEL_VERSION = 1

__all__ = [
    "Area",
    "Areas",
    "Ranking",
    "Top",
    "areas_of",
    "follow",
    "rank",
    "ranking_of",
    "without_counts",
]
