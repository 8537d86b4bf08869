import csv
import re
from collections import defaultdict
from datetime import date

import vaxdash
from model.places import new_region
from vaxdash.rollout.hub import hub_csv, hub_warnings


def results_of(**changes):
    return {"Plan": vaxdash.run(**{"runs": 7, "end_date": "2021-03-01"} | changes)}


def rows_of(results):
    return list(csv.DictReader(hub_csv(results).decode().splitlines()))


def test_ages_add_up_and_values_have_at_most_one_decimal():
    rows = rows_of(results_of())
    assert all(re.fullmatch(r"\d+(\.\d)?", row["value"]) for row in rows)
    runs, deaths = defaultdict(dict), defaultdict(int)
    for row in rows:
        if row["output_type"] == "sample" and row["target"].startswith("inc"):
            run = tuple(row[key] for key in ("scenario_id", "target", "horizon", "stochastic_run"))
            runs[run][row["age_group"]] = int(row["value"])
            deaths[row["age_group"]] += int(row["value"]) * (row["target"] == "inc death")
    assert all(ages["0-64"] + ages["65-130"] == ages["0-130"] for ages in runs.values())
    # A ninth of Austin's people, but far more of its deaths.
    assert 0.3 < deaths["65-130"] / deaths["0-130"] < 0.9


def test_a_county_goes_by_its_code_and_other_bands_give_all_ages_only():
    region = new_region("Elm", "covid-2020", 50_000, age_bands=(0, 18, 60)).replace(fips="06977")
    results = {"Plan": vaxdash.run(region=region, runs=2)}
    assert {(row["location"], row["age_group"]) for row in rows_of(results)} == {("06977", "0-130")}
    assert "only ages 0-130" in hub_warnings(results)[1]


def test_influenza_has_its_own_hubs_samples_and_says_what_that_hub_would_miss():
    def results(runs):
        region = new_region("Elm", "influenza", 5000, date(2026, 8, 1))
        return {"Plan": vaxdash.run(region=region, runs=runs, end_date="2026-08-20")}

    few, lacking = hub_warnings(results(299))
    assert "at least 300 samples, and this file has 299" in few
    assert "S0" in lacking
    many = results(601)
    assert hub_warnings(many) == [lacking]
    assert {row["stochastic_run"] for row in rows_of(many)} == {"NA", *map(str, range(1, 601))}


def test_under_100_samples_gives_a_warning():
    assert "this file has 99" in hub_warnings(results_of(runs=99))[0]
    assert hub_warnings(results_of(runs=100)) == []
