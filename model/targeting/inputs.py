"""The model's inputs, each declared once."""

from collections.abc import Mapping
from typing import Any

from model.errors import InputError
from model.fields import Choice, Number, Share, Spec, Structured, Switch, read_fields
from model.region import MAX_POPULATION
from model.targeting.strategies import STRATEGIES
from model.targeting.terms import GROUPS, NAMED_GROUPS

GROUP_SPECS = {
    key: Number(GROUPS[key], "Residents.", 0, MAX_POPULATION, whole=True) for key in NAMED_GROUPS
}


def _read_groups(given: Mapping[str, Any]) -> dict[str, int]:
    try:
        return dict(sorted(read_fields(GROUP_SPECS, given).items()))
    except InputError as error:
        raise ValueError(str(error)) from None


SPECS: dict[str, Spec] = {
    "vaccinated": Number(
        "People vaccinated",
        "People given a full course, all starting on one day.",
        0,
        10**9,
        whole=True,
    ),
    "efficacy": Share(
        "Efficacy against death",
        "On the first day, or for influenza over the season. Efficacy against "
        "infection and illness keeps in proportion.",
    ),
    "strategy": Choice("Strategy", "Who comes after the first tier.", STRATEGIES),
    "rank": Choice(
        "Rank by",
        "The years of health at stake for each person: disability-adjusted or quality-adjusted.",
        {"daly": "DALYs", "qaly": "QALYs"},
    ),
    "use_race": Switch("Rank by race and ethnicity", "Only “All risk factors” ever does."),
    "weighting": Choice(
        "Average a tier's risk over",
        "The paper describes an average over people; its authors' calculation is over cells.",
        {"people": "People", "published": "Cells, as published"},
    ),
    "groups": Structured(
        "Group sizes",
        "Count residents only, each in one group.",
        'head counts by group, as in {"homeless": 2400}',
        _read_groups,
        optional=True,
    ),
    "past_deaths": Number(
        "Deaths so far",
        "They set the daily risk and, for COVID-19 as in 2020, the share already infected.",
        1,
        MAX_POPULATION,
        whole=True,
        optional=True,
    ),
    "past_days": Number("Days so far", "The period of those deaths.", 14, 2000, whole=True),
}
