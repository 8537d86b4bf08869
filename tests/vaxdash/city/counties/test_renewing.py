"""Both diseases, the next season and newer figures; and what follows a place to each."""

import json
from datetime import date

import pytest

from model.diseases import bundled_disease, edition_of, editions
from model.errors import InputError
from model.local.disease_parts import with_typed
from model.local.draft import Draft
from model.places import period, us_population
from tests.feeds import FLUVAXVIEW
from tests.vaxdash.city.counties.test_county_page import settled
from tests.vaxdash.city.test_page import User
from vaxdash.city import renewing, updating
from vaxdash.city.pages import saving
from vaxdash.city.starting import first_draft
from vaxdash.services.places import alongside, same_place, season_year
from vaxdash.services.service import Service

pytestmark = pytest.mark.usefixtures("wordless")
COUNTY = "dona-ana-county-nm"
OLD, NEW = editions("influenza")[0], bundled_disease("influenza")
AREAS = {
    "rows": [
        {"code": "1", "people": 5000, "share_poor": 0.3, "coverage": 0.4, "count": [40, 40]},
        {"code": "2", "people": 7000, "share_poor": 0.1, "coverage": 0.5, "count": [20, 20]},
    ]
}
KEPT = {"areas": AREAS, "shapes": {"1": []}, "beds": {"beds": 40}, "layouts": {"series": {}}}
KEPT["budget"] = {"format": 1, "dollars": 9000, "prices": {"vaccine": 20, "staff_hour": 50}}


def elm(service, document=NEW, start=None, **more):
    draft = Draft.new(document).changed(
        {"name": "Elm", "population_by_age": us_population(12_000), **more}
        | ({"start_date": start} if start else {})
    )
    return service.store.save_region(updating.as_saved(draft)._replace(attached=KEPT))


def attached(service, name):
    return service.store.with_attachments(service.saved(name)).attached


@pytest.mark.slow
def test_one_command_or_one_click_makes_a_county_for_both_diseases(public, unfitted, cli):
    both = ("regions", "new", "--disease", "influenza", "--disease", "covid", "--county", "35013")
    made = json.loads(cli(*both, "--json")[1])
    assert [made["disease"], *(x["disease"] for x in made["also"])] == ["influenza", "covid"]
    service = Service(shared=True)
    assert alongside(service, service.region(made["id"])).id == made["also"][0]["id"]
    assert "for one disease" in cli(*both, "--out", "elm.json")[2]
    out = " ".join(cli("regions", "new", "--disease", "covid", "--county", "35049")[1].split())
    assert "regions new --like santa-fe-county-nm --disease influenza" in out

    user = settled(User(service).edit("state", {"choice": "42"}))
    assert "Save for both" in user.edit("counties", {"codes": ["42101"]}).shown
    assert "Philadelphia County, PA is ready" in settled(user.press("save-both")).shown
    assert "region=philadelphia-county-pa" in user.reply["query"]
    [other] = same_place(service, service.region("philadelphia-county-pa"))
    assert (other.document.id, other.fips) == ("covid", "42101")


def test_areas_follow_to_another_disease_without_their_counts(service, cli):
    elm(service)
    saving.with_another_disease(service, "pandemic-severe elm")
    cli("regions", "new", "--like", "elm", "--disease", "covid")
    for name in ("elm-pandemic-severe", "elm-covid"):
        found = attached(service, name)
        assert found.keys() == {"areas", "shapes", "beds", "budget"}
        assert (found["budget"]["prices"], found["budget"].get("dollars")) == (
            {"staff_hour": 50},
            None,
        )
        assert found["areas"]["rows"][0] == {"code": "1", "people": 5000, "share_poor": 0.3}
    service.store.attach("elm", "areas", {"rows": "damaged"})
    assert cli("regions", "new", "--like", "elm", "--disease", "pandemic-moderate")[0] == 0
    assert attached(service, "elm-pandemic-moderate").keys() == {"shapes", "beds", "budget"}


def test_an_export_carries_what_is_attached_on_the_page_and_by_command(service, cli, tmp_path):
    elm(service)
    user = User(service).send()
    user.upload("import", user.page.download(user.city, "region elm")[1])
    cli("regions", "export", "elm", "--out", tmp_path / "elm.json")
    cli("regions", "import", tmp_path / "elm.json")
    assert [attached(service, entry.id) for entry in service.store.regions()] == [KEPT] * 3


@pytest.mark.slow
def test_an_ended_season_offers_the_next_once(service, cli):
    counts = {"first_date": "2024-11-03", "days_each": 7, "counts": [3, 4]}
    edited = with_typed(OLD, {"course.latent_days": 1.5})
    old = elm(service, edited, "2024-12-01", admissions=counts, weekly_doses=321)
    user = User(service).send()
    assert "This season ended on 30 Jun 2025" in user.shown
    assert "newer-figures" not in user.shown
    settled(user.press("next-season", "elm"))
    [new] = same_place(service, old)
    assert (new.decision_date, new.observed) == (period(NEW).decision_date, {})
    assert (new.weekly_doses, new.document.course.latent_days) == (321, 1.5)
    assert (edition_of(new.document), service.region("elm")) == (NEW, old)
    found = attached(service, new.id)
    assert found.keys() == KEPT.keys()
    assert found["areas"]["rows"][0].keys() == {"code", "people", "share_poor", "count"}
    assert "next-season" not in user.press("new").shown
    assert f"already saved, as {new.id}" in cli("regions", "next", "elm")[2]
    ahead = json.loads(cli("regions", "next", new.id, "--json")[1])["id"]
    assert season_year(service.region(ahead)) == season_year(new) + 1


def test_a_countys_next_season_has_the_newest_people_and_keeps_its_coverage_if_cdc_fails(
    public, feeds, unfitted
):
    feeds.keeps, public.vintage = False, public.vintage - 1
    draft, _ = first_draft(feeds, None, "influenza", "2024-12-01", counties=["35013"])
    old = updating.stored(feeds.service, updating.built(feeds, draft)).region
    with pytest.raises(InputError, match=f"regions next {COUNTY}"):
        updating.refresh(feeds, COUNTY)
    public.vintage, public.faults[FLUVAXVIEW] = public.vintage + 1, "403"
    new = renewing.next_season(feeds, COUNTY)
    assert new.region.document.campaign == old.document.campaign != NEW.campaign
    assert f"est{public.vintage}" in " ".join(x.address for x in new.region.provenance)
    assert "earlier figures stand in" in new.warnings[0]


@pytest.mark.slow
def test_a_refresh_keeps_the_old_figures_and_an_upgrade_keeps_edits_coverage_and_fit(
    public, feeds, cli
):
    public.newest, service = date(2025, 11, 22), feeds.service
    draft, _ = first_draft(feeds, None, "influenza", "2025-11-23", counties=["35013"])
    draft = draft.changed({"disease": with_typed(OLD, {"course.days_to_discharge": 4.0})})
    first = updating.stored(service, updating.built(feeds, draft)).region
    public.newest = date(2025, 11, 29)
    second = updating.refresh(feeds, COUNTY).region
    assert (second.revision, second.document) == (2, first.document)

    public.newest = date(2025, 12, 6)  # which an upgrade does not fetch
    told = json.loads(cli("regions", "upgrade", COUNTY, "--json")[1])
    third = service.region(COUNTY)
    assert (third.revision, edition_of(third.document)) == (3, NEW)
    assert third.document.course.days_to_discharge == 4
    assert third.document.campaign.coverage == first.document.campaign.coverage
    assert third.document.campaign.coverage[4] == pytest.approx(0.571, abs=0.006)
    assert (third.observed, third.start_date) == (second.observed, second.start_date)
    assert third.fitted not in (None, second.fitted)
    assert "Your own figures were kept for: “Stay in hospital”." in told["changes"]
    assert service.region(COUNTY, 2) == second
    assert "already has the newest" in cli("regions", "upgrade", COUNTY)[1]


@pytest.mark.slow
def test_the_page_offers_newer_figures_until_they_are_taken(service):
    old = elm(service, OLD)
    user = User(service).press("edit", "elm")
    assert "Saved as revision 1" in user.shown
    user.press("step", "vaccine").edit("weekly_doses", "77").press("save")
    assert service.region("elm").document == old.document
    assert "Use the newer figures" in user.press("new").shown
    assert "These figures are newer" in settled(user.press("newer-figures", "elm")).shown
    assert (service.region("elm").document, service.region("elm").weekly_doses) == (NEW, 77)
    assert "Use the newer figures" not in user.press("new").shown
    assert attached(service, "elm") == KEPT


@pytest.mark.slow
def test_a_fit_that_is_saved_apart_is_made_again_on_its_own_counts(service, cli, tmp_path):
    elm(service, OLD, "2025-11-23")
    weeks = "\n".join(f"2025-11-{7 * n + 1:02d},{n + 1}" for n in range(5))
    (file := tmp_path / "ours.csv").write_text(f"week ending,new admissions\n{weeks}")
    flags = ("--admissions", file, "--counts", "new", "--until", "2025-11-22", "--save")
    assert cli("fit", "--region", "elm", *flags)[0] == 0
    before = service.region("elm--fit")
    assert cli("regions", "upgrade", "elm--fit")[0] == 0
    after = service.region("elm--fit")
    assert (after.revision, after.document, service.region("elm").document) == (2, NEW, NEW)
    assert (after.observed, after.start_date) == (before.observed, before.start_date)


def test_a_revision_saved_during_a_refresh_is_not_buried(public, feeds, unfitted):
    draft, _ = first_draft(feeds, None, "covid", None, counties=["35013"])
    saved = updating.stored(feeds.service, updating.Update(updating.as_saved(draft))).saved

    def someone_saves(_):
        feeds.service.store.save_region(saved, revising=COUNTY)

    with pytest.raises(InputError, match="in the meantime"):
        updating.refresh(feeds, COUNTY, someone_saves)
