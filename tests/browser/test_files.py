from datetime import date, timedelta

from tests.browser.driver import PHONE

COUNTS = [4, 3, 7, 6, 12, 10, 19, 15, 27]


def weekly_report(folder, weeks):
    """Dates that lost their format under a heading that is no help, and a sum at the foot."""
    first = (date(2025, 10, 11) - date(1899, 12, 30)).days
    rows = [f"{first + 7 * at},{40 + at % 3},{n}" for at, n in enumerate(COUNTS[:weeks])]
    made = date(2025, 10, 14) + timedelta(weeks=weeks)
    lines = [f"Larch General: {made}", "Per.,Staffed,Flu", *rows, f"46022,,{sum(COUNTS[:weeks])}"]
    path = folder / f"report-{weeks}.csv"
    path.write_text("\n".join(lines))
    return path


def test_a_refused_file_is_rescued_by_pointing_and_its_next_week_needs_no_question(app, tmp_path):
    app.open("city").type("Name", "Larch").type("Total population", "300,000").press("Refine first")
    app.press("3. The season").type("Start date", "15 Dec 2025").press("7. Observations")
    app.upload("Upload observations", weekly_report(tmp_path, 8))
    assert "No dates were found" in app.text("#reading")
    assert app.serious_axe_findings() == []

    app.press("Row 2, not used. Make it the headings").pick("Column A holds", "Dates")
    app.pick("Column C holds", "Values").type("Rows to use", "3-10")
    app.answer("admissions").answer("end")
    assert "Admissions for 8 weeks from 5 Oct 2025: 76 in all" in app.text("#reading")
    marked = app.page.locator(".excerpt .used .is-value").all_inner_texts()
    assert marked == list(map(str, COUNTS[:8]))
    assert next(iter(app.traces("reading").values()))["y"] == COUNTS[:8]
    assert app.serious_axe_findings() == []
    app.press("Use this").press("Save")

    app.open("city").page.get_by_role("button", name="Edit Larch").click()
    app.settle().press("7. Observations").upload("Upload observations", weekly_report(tmp_path, 9))
    assert app.headline == "Check how your file was read"
    assert "Admissions for 9 weeks from 5 Oct 2025: 103 in all" in app.text("#reading")
    app.page.set_viewport_size(PHONE)
    assert not app.settle().overflows_sideways()
    assert "103 in all" in app.press("Use this").text("main")
