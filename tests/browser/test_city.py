from datetime import date, timedelta

import vaxdash
from tests.browser.driver import PHONE

EDIT = "Edit Alder <i>County</i> · COVID-19 as in 2020"
AGES = ["04", "59", *(f"{age}{age + 4}" for age in range(10, 85, 5)), "85PLUS"]


def census_file(folder):
    """The Census Bureau's county layout, with invented places and numbers."""
    columns = ",".join(f"AGE{ages}_TOT" for ages in AGES)
    lines = [f"SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,POPESTIMATE,{columns}"]
    for code, name, each in ((1, "Alder County", 30_000), (3, "Birch County", 9_000)):
        for year in (11, 12):
            counts = ",".join([str(each + year)] * len(AGES))
            lines.append(f"50,99,{code},Nowhere,{name},{year},{(each + year) * len(AGES)},{counts}")
    path = folder / "cc-est2019-agesex-99.csv"
    path.write_text("\n".join(lines))
    return path


def admissions_file(folder):
    days = ((date(2025, 9, 7) + timedelta(n), round(8 * 1.018**n)) for n in range(70))
    path = folder / "hospital.csv"
    path.write_text("day;hospitalized\n" + "\n".join(f"{day:%d.%m.%Y};{n}" for day, n in days))
    return path


def test_from_a_census_file_to_a_fitted_region_to_a_changed_headline(app, tmp_path):
    austin = app.open().headline
    app.follow("My city").choose("Disease", "COVID-19 as in 2020").type(
        "Name", "Alder <i>County</i>"
    )
    app.upload("Upload population", census_file(tmp_path)).answer("Alder County")
    assert "540,198 people" in app.answer("2018").text("#reading")
    assert app.serious_axe_findings() == []
    app.press("Use this").press("Refine first").press("4. Vaccine").type(
        "Weekly supply (doses)", "20,000"
    )
    app.press("7. Observations").upload("Upload observations", admissions_file(tmp_path))
    app.answer("admissions").answer("new").press("Use this")  # they only rise, so it asks
    app.press("Start the region on 7 Sep 2025").press("Save")
    unfitted = app.follow("Plan the rollout here").headline
    first_link = app.page.url

    app.follow("My city").press(EDIT).press("8. Fit")
    assert "the outbreak is" in app.press("Fit to the admissions").headline
    assert "same as last week" in app.text("#chart-backtest h2")
    assert app.traces("number")["Reproduction number"]["y"][35] > 1
    assert app.serious_axe_findings() == []
    fitted = app.press("Save, and plan from this fit").headline
    assert len({austin, unfitted, fitted}) == 3
    assert fitted.startswith("Starting 16 Nov")
    assert "Observed" in app.traces("weekly")
    expected = vaxdash.run(region=app.query["region"]).averted().median
    assert expected in next(iter(app.traces("averted").values()))["x"]

    app.follow("My city").press(EDIT).press("4. Vaccine")
    app.type("Weekly supply (doses)", "5,000").press("Save")
    assert app.follow("Plan the rollout here").headline != unfitted
    app.page.goto(first_link)
    assert app.settle().headline == unfitted
    assert app.pick("Region", "Austin–Round Rock · the paper's 2020–21").headline == austin


def test_every_step_fits_a_phone(app):
    app.page.set_viewport_size(PHONE)
    app.open("city").press("Start from a copy of Austin")
    for step in app.page.locator(".steps button").all_inner_texts()[1:]:
        assert not app.press(step).overflows_sideways(), step
    assert app.press("3. The season").serious_axe_findings() == []
