"""A county's influenza takes its state's coverage."""

import csv
import json

import pytest

from model.diseases import bundled_disease
from model.local.coverage import Estimate, Surveyed, pooled
from model.local.disease_parts import with_typed
from model.local.draft import Draft
from model.rollout.inputs.usual import usual_uptake
from tests.feeds import FLUVAXVIEW
from tests.servers import LOCAL, ROOT
from vaxdash.city import updating
from vaxdash.city.starting import first_draft
from vaxdash.importers.feeds import fluvaxview
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.states import STATES
from vaxdash.services.service import Service

pytestmark = pytest.mark.usefixtures("unfitted")
NATION = bundled_disease("influenza").campaign.coverage
NEW = ("regions", "new", "--disease", "influenza", "--county", "35013")


def made(feeds, county, disease="influenza"):
    draft, _ = first_draft(feeds, None, disease, "2025-12-21", counties=[county])
    return updating.built(feeds, draft)


def test_one_survey_of_one_band_moves_all_bands_by_hand_worked_amounts():
    # The weight is 1 / (0.03² + 0.04²) = 400, and the states' is 1 / 0.07² = 204. So the shared gap
    # is -0.1 × 400 / 604 = -0.066, and the band's own adds 400 × 0.04² = 0.64 of the rest.
    found = pooled("Elm", [Surveyed("2024–25", (Estimate(0.4, 0.03), *[None] * 4))], [0.5] * 5)
    assert found.shares == (0.412, 0.434, 0.434, 0.434, 0.434)


def test_a_frozen_season_and_old_ones_do_not_move_it():
    def shares(*levels):
        seasons = [Surveyed(str(n), (Estimate(x, 0.02),) * 5) for n, x in enumerate(levels)]
        return pooled("Elm", seasons, [0.5] * 5).shares

    assert shares(0.9, 0.4, 0.17, 0.4) == shares(0.4, 0.4, 0.4)


@pytest.mark.parametrize(("county", "gap"), [("35013", -0.12), ("09110", 0.15), ("42101", 0)])
def test_a_new_county_has_its_states_coverage_at_each_age(feeds, county, gap):
    region = made(feeds, county).region
    assert region.document.campaign.coverage == pytest.approx([x + gap for x in NATION], abs=0.006)
    said = " ".join(region.assumed)
    assert f"about {usual_uptake(region):.0%} of people" in said
    assert "2022–23 to 2024–25 (CDC's FluVaxView)" in said
    assert "Changed from" not in said
    [row] = (x for x in region.document.rows() if x.input.startswith("Coverage, at"))
    assert "FluVaxView" in row.source
    assert region.provenance[-1].what == "State coverage"


def test_a_users_own_coverage_wins_and_other_edits_leave_the_states(feeds):
    draft = Draft.of(made(feeds, "35013").saved.form)
    states = draft.form.document.campaign.coverage

    def typed(key, value):
        return draft.changed({"disease": with_typed(draft.form.document, {key: value})})

    other = typed("course.latent_days", 1.5)
    assert other.region().document.campaign.coverage == states
    assert "Changed from the bundled disease: latent period." in other.region().assumed
    own = typed("campaign.coverage", [0.3] * 5)
    assert own.region().document.campaign.coverage == (0.3,) * 5
    assert "FluVaxView" not in f"{own.region().assumed} {own.region().document.rows()}"
    assert own.changed({"disease": "influenza"}).region().document.campaign.coverage == states
    recorded = draft.changed({"vaccinated": [{"group": "65+", "one_dose": 5000}]}).region()
    assert "from the doses that you recorded" in " ".join(recorded.assumed)


def test_it_is_not_asked_for_where_it_would_not_be_used(public, feeds):
    made(feeds, "35013", "covid")
    assert not any(FLUVAXVIEW in path for path, _ in public.requests)


@pytest.mark.parametrize("fault", ["500", "emptied"])
def test_a_failure_leaves_the_nations_until_it_is_asked_for_again(public, cli, fault):
    def coverage():
        return Service().region("dona-ana-county-nm").document.campaign.coverage

    public.faults[FLUVAXVIEW] = fault
    code, out, _ = cli(*NEW)
    assert (code, coverage(), "CDC's FluVaxView" in out) == (0, NATION, True)
    assert cli("regions", "upgrade", "dona-ana-county-nm")[0] == 2


def test_a_refresh_adds_it_only_from_a_file_given_by_hand(public, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("vaxdash.cli.refresh.usual_headline", lambda *_: "")
    public.faults[FLUVAXVIEW] = ["403"]
    cli(*NEW)
    cli("regions", "refresh", "dona-ana-county-nm")
    assert Service().region("dona-ana-county-nm").document.campaign.coverage == NATION
    (file := tmp_path / "x").write_bytes(
        LOCAL.open(fluvaxview.address(public.url, STATES["35"])).read()
    )
    out = cli("regions", "refresh", "dona-ana-county-nm", "--downloaded", file)[1]
    assert "now has New Mexico's coverage" in out


RECORDED = ROOT.parent / "shared/samples/feeds/vh55-3he6_2024-25_partial.csv"


@pytest.mark.skipif(not RECORDED.exists(), reason="the recorded rows are not here")
def test_recorded_rows():
    reply = json.dumps(list(csv.DictReader(RECORDED.read_text().splitlines()))).encode()
    [alaska] = fluvaxview.read_coverage(reply, STATES["02"])
    assert [x.share for x in alaska.bands] == pytest.approx(
        [0.577, (8 * 0.458 + 5 * 0.259) / 13, 0.324, 0.357, 0.537]
    )
    [alabama] = fluvaxview.read_coverage(reply, STATES["01"])
    assert [x is not None for x in alabama.bands] == [False, False, True, False, False]
    with pytest.raises(Fault, match="no coverage by age for New Mexico"):
        fluvaxview.read_coverage(reply, STATES["35"])
