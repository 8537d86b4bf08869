"""The first screen fits its disease, and nothing leaves the product unlabelled."""

import csv
import io
import json
import re
from datetime import date, timedelta

import openpyxl
import pytest
from PIL import Image
from pptx import Presentation

from model.fitting import fit, fitted_region
from model.observed import Observed
from model.places import new_region
from model.rollout.inputs.scenario import Scenario
from model.summary import Interval
from vaxdash.features import FEATURES
from vaxdash.methods.page import MethodsPage
from vaxdash.reporting.charts.base import Size
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.setting import Setting
from vaxdash.reporting.writers.deck import deck
from vaxdash.reporting.writers.files import WRITERS
from vaxdash.rollout.pages.compare import ComparePage
from vaxdash.rollout.pages.plan import PlanPage
from vaxdash.rollout.reports.overview import overview_report, overview_stages
from vaxdash.rollout.sweeps import result_row
from vaxdash.rollout.view import View, offered
from vaxdash.services.store import SavedRegion

FLU, PANDEMIC = "example--influenza-2026", "example--pandemic-severe-2026"
DECEMBER = date(2026, 12, 19)


def report(page, **values):
    return page.report(page.read({"runs": 32, **values}))


def first_screen(service, place, **keys):
    return overview_report(View.of(Scenario(region=place, runs=32, **keys)), service.run)


def figures(found):
    return {each.label: each for each in found.figures}


def test_a_season_says_what_the_usual_campaign_averts_and_what_a_change_adds(service):
    page = PlanPage(service)
    usual, more = report(page, region=FLU), report(page, region=FLU, uptake=0.6)
    plain, raised = service.run([Scenario(region=FLU, runs=32, uptake=x) for x in (0.46, 0.6)])
    prevented = Estimate(*plain.averted("admissions")).value
    assert usual.headline == (
        f"The usual campaign should prevent about {prevented} hospital stays in a typical "
        "influenza season."
    )
    added = figures(more)["More prevented with your changes"]
    assert more.headline.startswith(f"Your changes would prevent about {added.value} more hospital")
    saved = sorted(plain.plan.total("admissions") - raised.plan.total("admissions"))
    assert added.estimate.median == (saved[15] + saved[16]) / 2
    assert "Your changes would lead to" in report(page, region=FLU, weekly_doses=2000).headline
    assert "0.6 of CDC's" in usual.assumed[0]
    rows = [row[0] for row in usual.charts[1].table().rows]
    assert rows[-3:] == ["65+: +10 points", "4 weeks earlier", "4 weeks later"]


def test_mid_season_the_doses_given_are_told_apart_from_those_to_come(service):
    found = first_screen(service, new_region("Ash", "influenza", 500_000, DECEMBER))
    # 79% of the season's doses by the end of November, and 18 of December's 31 days of 9% more.
    assert found.headline.endswith("Most of that comes from the doses usually given by 19 Dec.")
    assert re.search(r"About 3\d,000 more .* about 190,000 assumed so far", found.charts[2].title)
    table = found.charts[2].table()
    assert table.columns[2] == "Doses"
    assert sum(row[2] for row in table.rows) == pytest.approx(0.457 * 500_000, rel=0.01)


@pytest.mark.slow
def test_after_a_fit_doses_given_and_to_come_are_counted_over_the_same_days(service):
    counts = Observed(
        source="Invented", first_date=date(2026, 11, 1), days_each=7, counts=(6, 9, 14, 22)
    )
    place = new_region("Ash", "influenza", 1_000_000, DECEMBER)
    place = place.replace(observed={"admissions": counts.model_dump()})
    place = fitted_region(place, fit(place))
    found = first_screen(service, place)
    baselines = ("no_vaccine", "no_more_doses")
    plans = [Scenario(region=place, runs=32, compare_with=x) for x in baselines]
    whole, rest = service.run(plans, count_from=DECEMBER)
    prevented = Estimate(*whole.averted("admissions")).value
    assert f"about {prevented} hospital stays from 19 Dec on. Most of that" in found.headline
    shown = {label: each.estimate.median for label, each in figures(found).items()}
    assert shown["Of those, by doses still to come"] == rest.averted("admissions").median
    assert (
        shown["Hospital stays still to come"] == Interval.of(rest.plan.total("admissions")).median
    )
    assert found.context.endswith("Data to 28 Nov 2026")


def test_a_town_is_not_steered_away_from_its_old_people(service):
    found = first_screen(service, new_region("Elm", "influenza", 20_000, date(2026, 8, 1)))
    assert " illnesses in a typical influenza season" in found.headline
    assert found.charts[1].title.startswith("Vaccination protects people 65 and over most")


def test_ages_are_ranked_and_drawn_by_the_dose_and_not_by_their_size(service):
    chart = first_screen(service, new_region("Elm", "influenza", 10**6, DECEMBER)).charts[1]
    rows = chart.table().rows[:5]
    assert max(rows, key=lambda row: row[1].median)[0].startswith("18–49")
    direct, in_all = (trace["x"] for trace in chart.draw(Size(600, 300))["data"])
    assert in_all == pytest.approx([1e4 * row[1].median / row[3] for row in rows], abs=1e-5)
    assert (direct.index(max(direct)), in_all.index(max(in_all))) == (4, 1)
    assert re.match(r"Vaccination protects people 65 .* aged 5–17 may do more", chart.title)


def test_a_faster_season_is_not_called_typical(service):
    found = report(PlanPage(service), region=FLU, reproduction_number=1.4)
    assert "typical" not in found.headline
    assert re.search(r"not a usual season.* peak around \d+ (Sep|Oct)", found.cautions[0])


def test_doses_per_death_divides_by_the_deaths_shown_beside_it(service):
    found, [result] = (
        report(PlanPage(service), region=PANDEMIC),
        service.run([Scenario(region=PANDEMIC, runs=32)]),
    )
    each = next(x for x in found.figures if x.label == "Doses to prevent one death")
    expected = result.doses_given / result.averted("deaths").median
    assert float(each.value.replace(",", "")) == pytest.approx(expected, rel=0.05)


def test_a_headline_on_covid_illnesses_says_how_little_is_known_of_them(service):
    town, county = (
        first_screen(service, new_region("Elm", "covid", people, DECEMBER))
        for people in (20_000, 2_000_000)
    )
    assert " illnesses in a typical COVID-19" in town.headline
    assert any(each.startswith("Illnesses ") for each in town.cautions)
    assert " hospital stays in a typical COVID-19" in county.headline
    assert not any(each.startswith("Illnesses ") for each in county.cautions)


def test_the_first_answer_runs_one_plan_and_is_not_changed_by_the_rest(service):
    asked = []

    def run(scenarios, **options):
        asked.extend(scenarios)
        return service.run(scenarios, **options)

    for region in ("austin-2020", PANDEMIC):
        asked.clear()
        stages = overview_stages(View.of(Scenario(region=region, runs=32)), run)
        first = next(stages)
        assert (len(asked), list(first.pending)) == (1, ["averted"])
        [last] = stages
        assert (last.headline, last.figures, last.pending) == (first.headline, first.figures, {})


def test_controls_and_tabs_are_those_that_the_disease_has(service):
    page = ComparePage(service)

    def keys(region):
        return {control.key for control in page.controls(page.read({"region": region, "runs": 2}))}

    two_doses = {"dose_policy", "single_dose_efficacy", "first_dose_efficacy"}
    assert keys(FLU) & {*two_doses, "campaign_shift_days"} == {"campaign_shift_days"}
    assert keys(PANDEMIC) & {*two_doses, "campaign_shift_days"} == two_doses
    view = page.read({"region": FLU, "view": "paper"})
    assert view.choices["view"] == "plans"
    assert view.notices == ("“The paper's figure” does not apply to influenza.",)
    assert "paper" not in offered("view", Scenario(region=PANDEMIC).place)


def test_a_pandemic_says_when_the_vaccine_comes_too_late(service):
    page = PlanPage(service)
    # Protection starts 21 + 14 days after the first dose, which itself does nothing.
    late = report(page, region=PANDEMIC, rollout_date="2027-03-01").warnings[0]
    assert re.fullmatch(r"The vaccine is late: \d+% of infections come before .* 5 Apr\.", late)
    assert "late" not in " ".join(report(page, region=PANDEMIC, rollout_date="2026-08-01").warnings)


@pytest.fixture(scope="module")
def estimated():
    """Its state, ten times its size, has counts to a month before today."""
    today = date.today()
    first = today - timedelta(days=30 + 13)
    place = new_region("Doña Ana", "covid-2020", 200_000, first)
    counts = Observed.from_state("A state's counts", first, [100, 200], 2_000_000, 200_000)
    return place.replace(observed={"admissions": counts.model_dump()})


def test_old_data_are_warned_of_after_three_weeks(estimated):
    newest = estimated.observed["admissions"].last_date
    assert Setting.of(estimated, newest + timedelta(21)).warnings == ()
    assert "over three weeks" in Setting.of(estimated, newest + timedelta(22)).warnings[0]


def test_estimated_admissions_are_drawn_to_scale_and_named_so(service, estimated):
    saved = service.store.save_region(SavedRegion(estimated))
    weekly = report(PlanPage(service), region=saved.id, outcome="admissions").charts[0]
    drawn = {x["name"]: x for x in weekly.draw(Size(600, 300))["data"]}
    assert drawn["Estimated hospital stays"]["y"] == [10, 20]
    assert "Observed" not in drawn


@pytest.mark.slow
def test_every_slide_sheet_and_file_says_what_it_is_about(service, estimated):
    found = first_screen(service, estimated)
    about = found.context
    for words in ("Doña Ana", "COVID-19 as in 2020", estimated.season_label, "estimated"):
        assert words in about
    assert found.file_stem().startswith("vaxdash-vaccine-rollout-plan-dona-ana-")
    assert all(chart.note.startswith(about) for chart in found.charts)

    picture = io.BytesIO()
    Image.new("RGB", (2, 2)).save(picture, "PNG")
    show = Presentation(io.BytesIO(deck(found, "http://x/", [picture.getvalue()] * 3)))
    texts = [" ".join(x.text for x in slide.shapes if x.has_text_frame) for slide in show.slides]
    assert all(about in text for text in [texts[0], *texts[4:]])  # A chart's picture has its note.
    assert "over three weeks" in texts[0]
    assert all(sentence in texts[-2] for sentence in estimated.assumed)
    assert "Austin" not in texts[-1]

    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](found, "")))
    assert all(about in sheet["A1"].value for sheet in book)
    rows = list(csv.DictReader(WRITERS["csv"](found, "").decode("utf-8-sig").splitlines()))
    assert {(row["about"], row["cautions"]) for row in rows} == {(about, " ".join(found.warnings))}
    [result] = service.run([Scenario(region=estimated, runs=32)])
    assert result_row(result)["about"] == about


def test_austin_is_labelled_as_the_papers_and_leads_on_to_today(service):
    found = report(PlanPage(service))
    assert (
        found.context == "Austin–Round Rock, 2020–21 · COVID-19 as in 2020 (the paper's scenario)"
    )
    assert found.lead[1] == "city"


def test_the_methods_report_holds_every_model_and_leads_with_the_regions_disease(service):
    found = report(MethodsPage(service), region=FLU)
    assert "influenza" in found.headline
    titles = " | ".join(table.title for table in found.tables)
    sections = [section() for feature in FEATURES for section in feature.methods]
    assert len(sections) >= 3
    for words in ("Influenza: inputs", "The source paper", *(each.title for each in sections)):
        assert words in titles


def test_commands_say_what_they_are_about(cli):
    given = ("run", "--set", f"region={FLU}", "--set", "runs=32")
    code, out, _ = cli(*given)
    assert (code, out.splitlines()[0]) == (0, "Example county · Influenza, 2026–27")
    assert "Assumed: An invented county" in out
    assert json.loads(cli(*given, "--json")[1])["about"]["season"] == "2026–27"
