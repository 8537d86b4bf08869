"""A state's usual influenza coverage, from surveys that are too small to take at their word."""

from collections.abc import Sequence
from statistics import mean, median
from typing import NamedTuple

from pydantic import Field

from model.disease_inputs import Source
from model.diseases import DiseaseDocument, edition_of
from model.records import Fraction, Frozen

COVERAGE = "State coverage"  # the dataset, as a region's provenance names it
FIRST_AGES = (0, 5, 18, 50, 65)
SEASONS_POOLED = 3
# Standard deviations among the states in 2023-24: of a state's gap to the nation over all ages,
# and of one band's gap about that.
BETWEEN_STATES, BETWEEN_BANDS = 0.07, 0.04
_KEY = "campaign.coverage"


class Estimate(NamedTuple):
    share: float
    error: float  # its standard error


class Surveyed(NamedTuple):
    season: str
    bands: tuple[Estimate | None, ...]  # one for each of FIRST_AGES


class StateCoverage(Frozen):
    state: str = Field(min_length=1, max_length=60)
    seasons: str = Field(min_length=1, max_length=60)
    shares: tuple[Fraction, ...] = Field(min_length=len(FIRST_AGES), max_length=len(FIRST_AGES))

    @property
    def source(self) -> Source:
        text = f"CDC's FluVaxView for {self.state}, {self.seasons}, leaning on the nation's."
        return Source(keys=(_KEY,), source=text)


def pooled(state: str, surveys: Sequence[Surveyed], nation: Sequence[float]) -> StateCoverage:
    """`surveys` are oldest first.

    A band takes the median of the last seasons, so that one bad survey does not move it. It then
    leans on the nation's figure plus the state's gap at all ages, the more so the smaller its
    surveys were. A band with no survey takes just that.
    """
    recent = surveys[-SEASONS_POOLED:]
    gaps: dict[int, tuple[float, float]] = {}  # by band: its gap to the nation, and the variance
    for band, usual in enumerate(nation):
        if known := [x for season in recent if (x := season.bands[band])]:
            variance = mean(x.error**2 for x in known) / len(known)
            gaps[band] = median(x.share for x in known) - usual, variance
    weights = {band: 1 / (variance + BETWEEN_BANDS**2) for band, (_, variance) in gaps.items()}
    shared = sum(weights[band] * gap for band, (gap, _) in gaps.items())
    shared /= sum(weights.values()) + 1 / BETWEEN_STATES**2
    shares = [usual + shared for usual in nation]
    for band, (gap, _) in gaps.items():
        shares[band] += (gap - shared) * weights[band] * BETWEEN_BANDS**2
    return StateCoverage(
        state=state,
        seasons=" to ".join(dict.fromkeys([recent[0].season, recent[-1].season])),
        shares=tuple(round(min(max(share, 0.01), 0.99), 3) for share in shares),
    )


def takes_a_states(document: DiseaseDocument) -> bool:
    """Whether it is influenza, with coverage that the user has left as it came."""
    return (
        document.id == "influenza"
        and document.first_ages == FIRST_AGES
        and document.campaign.coverage == edition_of(document).campaign.coverage
    )


def with_coverage(document: DiseaseDocument, state: StateCoverage | None) -> DiseaseDocument:
    """The state's coverage in place of the nation's. A user's own stays."""
    if state is None or not takes_a_states(document):
        return document
    others = (
        x.model_copy(update={"keys": tuple(key for key in x.keys if key != _KEY)})
        for x in document.sources
    )
    sources = (*(source for source in others if source.keys), state.source)
    campaign = document.campaign.model_copy(update={"coverage": state.shares})
    return document.model_copy(update={"campaign": campaign, "sources": sources})


def without_coverage(document: DiseaseDocument, state: StateCoverage | None) -> DiseaseDocument:
    """Undoes `with_coverage`, keeping whatever the user has changed since, coverage too."""
    if state is None or state.source not in document.sources:
        return document
    usual = edition_of(document)
    rest = [x for x in document.sources if x != state.source]
    untouched = [x for x in with_coverage(usual, state).sources if x != state.source]
    changes: dict[str, object] = {"sources": usual.sources if rest == untouched else tuple(rest)}
    if document.campaign.coverage == state.shares:
        changes["campaign"] = document.campaign.model_copy(
            update={"coverage": usual.campaign.coverage}
        )
    return document.model_copy(update=changes)
