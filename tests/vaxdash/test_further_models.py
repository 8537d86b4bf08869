"""Who first?, the profile page and Second opinion, on each kind of region."""

import json
import re
from datetime import date

import numpy as np
import pytest

from model.agents.engine import run_study
from model.agents.findings import Findings
from model.fitting.estimate import fit
from model.fitting.handover import fitted_region
from model.observed import Observed
from model.places import example_ids, new_region
from vaxdash.agents.reports.report import agents_report
from vaxdash.agents.view import StudyView
from vaxdash.profile.reports.tabs import tab_report
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.charts.base import Size
from vaxdash.services.service import Service
from vaxdash.services.settings import Settings
from vaxdash.services.store import SavedRegion
from vaxdash.targeting.reports.briefing import briefing
from vaxdash.targeting.view import TargetingView

FLU, PANDEMIC = "example--influenza-2026", "example--pandemic-severe-2026"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Service(Settings(data_dir=tmp_path_factory.mktemp("data")))


def who_first(service, **values):
    return briefing(TargetingView.read(service, values))


def profile(service, **values):
    return tab_report(ProfileView.read(service, {"disease": "own"} | values), lambda view: None)


def second_opinion(service, **values):
    view = StudyView.read(service, {"agents": 5000, "replicates": 1} | values)
    return agents_report(view, run_study(view.study), service.run)


@pytest.mark.slow
@pytest.mark.parametrize("page", [who_first, profile, second_opinion])
@pytest.mark.parametrize("region", [x[:-4] + "2026" for x in example_ids()])
def test_every_result_names_its_place_disease_and_season(shared, page, region):
    report, place = page(shared, region=region), shared.region(region)
    assert report.context == place.label
    assert all(place.label in chart.note for chart in report.charts)
    assert set(place.assumed) <= {value for _, value in report.assumptions.rows}
    drawn = [chart.draw(Size(500, 300)) for chart in report.charts]
    tables = [table.as_numbers() for table in report.all_tables()]
    text = json.dumps([report.headline, report.limits, drawn, tables], allow_nan=False, default=str)
    assert not re.search(r"\b(nan|inf|Austin)\b", text)


@pytest.mark.parametrize(
    ("page", "region", "words"),
    [
        (who_first, "austin-2020", "California's COVID-19 of 2020, not your own"),
        (who_first, PANDEMIC, "Every dose is assumed to be given on 24 Oct"),
        (profile, "austin-2020", "China's COVID-19 of early 2020, not your own"),
        (profile, PANDEMIC, "vaccinated before the virus comes"),
    ],
)
def test_the_caution_in_view_says_what_is_assumed_and_whether_spread_counts(
    shared, page, region, words
):
    first = page(shared, region=region).cautions[0]
    assert words in first and "lowing the spread" in first


def test_a_season_is_first_told_that_the_profile_is_a_pandemics_question(shared):
    offer = tab_report(ProfileView.read(shared, {"region": FLU, "revision": 2}), lambda view: None)
    assert offer.headline.startswith("This page asks a pandemic's question")
    assert not (offer.figures or offer.charts or "%" in offer.headline)
    # A released link keeps its numbers, under the same first sentence.
    released = tab_report(
        ProfileView.read(shared, {"region": FLU, "ve_s": 0.5, "model": 1}), lambda view: None
    )
    assert released.headline.startswith("This page asks a pandemic's question")
    assert released.figures and released.link["disease"] == "own"


def test_the_pandemic_on_offer_comes_to_the_regions_own_people(shared):
    town = new_region("Oak", "covid", 20_000, date(2026, 12, 20))
    name = shared.store.save_region(SavedRegion(town)).id
    ours = profile(shared, region=name, disease="pandemic-severe")
    assert ours.context.startswith("Oak · Severe influenza pandemic")
    assert (ours.link["region"], ours.link["disease"]) == (name, "pandemic-severe")
    example = profile(shared, region=PANDEMIC)
    assert ours.figures[0].value == example.figures[0].value
    deaths = [report.tables[0].rows[3][1] for report in (ours, example)]
    assert deaths[0] == pytest.approx(deaths[1] / 50, rel=0.02)


@pytest.mark.slow
def test_a_fitted_season_opens_on_every_page(shared):
    region = new_region("Oak", "influenza", 100_000, date(2026, 9, 20))
    counts = Observed(source="Invented", first_date="2026-08-23", days_each=7, counts=(0, 1, 0, 1))
    region = fitted_region(region, fit(region, counts))
    name = shared.store.save_region(SavedRegion(region)).id
    for page in (who_first, profile, second_opinion):
        report = page(shared, region=name)
        assert report.context == "Oak · Influenza, 2026–27 · Data to 19 Sep 2026"
        assert all(report.context in chart.note for chart in report.charts)
        assert report.all_tables()


def test_the_profile_has_a_pandemics_r0_and_severity(shared):
    report = profile(shared, region=PANDEMIC, ve_s=0.5, coverage=0.8)
    r0 = shared.region(PANDEMIC).reproduction_number
    needed = 100 * (1 - 1 / r0) / 0.771  # the share protected at 80% coverage
    assert float(report.tables[1].rows[0][2][:-1]) == pytest.approx(needed, abs=0.2)
    infections, severe, critical, deaths = (row[1] for row in report.tables[0].rows)
    # HHS: half fall ill, 6% of those are admitted, and 13% of those die.
    assert (severe + critical) / infections == pytest.approx(0.5 * 0.06, rel=0.2)
    assert deaths / (severe + critical) == pytest.approx(0.13, rel=0.1)


def test_the_models_are_never_said_to_agree_on_different_epidemics(shared):
    view = StudyView.read(shared, {"region": "austin-2020", "agents": 5000, "replicates": 1})
    [one] = zip(*run_study(view.study).runs, strict=True)
    view = StudyView(view.study.replace(agents=200_000, replicates=6))
    found = Findings.of(view.study, [one] * 6)
    found.runs.daily[:] = 0
    agents = np.median(view.study.baseline.total("deaths")) / view.study.scale

    def headline(times):
        found.runs.daily[:, :, -1, -1] = np.round(times * agents * np.array([1, 0.47, 0.47, 0.47]))
        return agents_report(view, Findings(view.study, found.runs), shared.run).headline

    assert "The two models agree" in headline(1.2)
    assert "agree" not in headline(1.3) and "different epidemics" in headline(1.3)
