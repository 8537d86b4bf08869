"""When a budget starts, and the September that it could be kept for."""

from datetime import date

from model.errors import InputError
from model.places import is_builtin, new_region
from model.region import Region, cached_by_region


def first_day(region: Region, today: date | None = None) -> date:
    """The region's decision date; but for an example's season, which nobody dated, today."""
    today = today or date.today()
    under_way = region.is_seasonal and region.decision_date < today <= region.end_date
    return today if under_way and is_builtin(region.id) else region.decision_date


def turns_late(region: Region) -> date:
    """The season's 1 December, from which fewer people respond."""
    assert region.document.season is not None
    return _next(12, region.document.season.first_date(region.start_date))


def next_september(start: date) -> date:
    return _next(9, start)


def _next(month: int, after: date) -> date:
    return date(after.year + (after.month >= month), month, 1)


@cached_by_region(16)
def usual_season(region: Region, day: date) -> Region | None:
    """The same people in the season that holds `day`, with nothing known of that season."""
    people = region.first_day_table().sum(axis=1).reshape(-1, 2)
    try:
        return new_region(
            region.name,
            region.document,
            region.population_by_age,
            day,
            age_bands=region.age_bands,
            high_risk_share=people[:, 0] / people.sum(axis=1).clip(1),
            contacts=region.contacts.model_dump(),
        )
    except InputError:  # The disease is out of season then.
        return None
