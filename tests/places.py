"""A county in mid-December, fitted for two diseases, for the tests of This week."""

from datetime import date, timedelta
from functools import cache

from model.fitting import fit, fitted_region
from model.places import new_region
from model.region import Observed
from tests.model.fitting.test_season import SUNDAY, WAVE
from vaxdash.services.store import FIT_SUFFIX, SavedRegion

TODAY = date(2026, 12, 20)
COUNTS = {
    "influenza": (*WAVE, *[1] * 8, *WAVE[:19]),
    "covid": (20,) * 52 + (14, 15, 16) * 6 + (17,),
}


@cache
def _fitted(disease):
    first = SUNDAY - timedelta(364)
    counts = Observed(source="hospitals", first_date=first, days_each=7, counts=COUNTS[disease])
    region = new_region("Elm County", disease, 10**6, TODAY).replace(
        observed={"admissions": counts}
    )
    found = fit(region)
    findings = {"fit": found.model_dump(mode="json")}
    return region, SavedRegion(fitted_region(region, found), fit=findings)


def save_county(store, disease="influenza"):
    """The id of its fit."""
    source, fitted = _fitted(disease)
    name = store.save_region(SavedRegion(source)).id
    store.unlist_region(name)
    return store.save_region(fitted, revising=name + FIT_SUFFIX).id
