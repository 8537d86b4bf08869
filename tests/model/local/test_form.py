import json
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.calendars import us_holidays, us_school_breaks
from model.contacts import regrouped
from model.errors import InputError
from model.fields import as_text
from model.local import FORM_SPECS, CityForm, build_region, form_notes, form_of
from model.local.risk import high_risk_shares
from model.region import bundled_region
from model.rollout.epidemic.transmission import computed_reproduction_number
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans
from model.states import EXPOSED, HOSPITALISED, RECOVERED

AUSTIN = bundled_region("austin-2020")
EVEN = [10_000] * 101
LEAST = {
    "name": "Río Town",
    "population_by_age": EVEN,
    "start_date": "2026-10-04",
    "weekly_doses": 9,
}
NO_DAYS_OFF = {"holidays": [], "school_breaks": []}
FULL = LEAST | {
    "prevalences": {"asthma": 0.1, "child_asthma": 0.08},
    "share_immune": [0.1, 0.2, 0.3, 0.2, 0.1],
    "vaccinated": [{"group": "65 plus", "one_dose": 20_000, "two_doses": 90_000}],
    "deliveries": [{"date": "2026-11-01", "doses": 5000, "product": "A"}],
    "doses_given": [{"date": "2026-10-10", "first": 70, "group": "50–64 high risk"}],
    "holidays": ["2026-11-26", ["2026-12-24", "2026-12-25"]],
    "contacts": {"home": [[3, 2], [1, 5]]},
    "contact_bands": [0, 30],
    "admissions": {"first_date": "2026-10-04", "days_each": 7, "counts": [50, None, 70]},
}


def build(**keys):
    return build_region(CityForm(**LEAST | keys))


def infected(region):
    return region.first_day_table()[:, EXPOSED : HOSPITALISED + 1].sum()


def test_four_fields_are_enough_and_the_guesses_are_named():
    region = build()
    assert (region.id, region.weekly_doses, region.population) == ("rio-town", 9, 1_010_000)
    assert (region.decision_date, region.end_date) == (date(2026, 10, 4), date(2027, 10, 3))
    assert region.disease == AUSTIN.disease
    assert "3,030 people start infected" in " ".join(region.assumed)
    with pytest.raises(InputError) as error:
        CityForm()
    assert set(error.value.problems) == set(LEAST) - {"weekly_doses"}


def test_a_form_survives_json_and_text():
    form = CityForm(**FULL)
    assert CityForm(**json.loads(json.dumps(form.to_dict()))) == form.replace() == form
    assert CityForm(**{key: as_text(value) for key, value in form.to_dict().items()}) == form
    assert set(FORM_SPECS) == set(form.to_dict())


def test_a_copy_is_the_same_region():
    assert build_region(form_of(AUSTIN)) == AUSTIN.replace(
        id="austin-round-rock", stated_weekly_doses=None
    )
    region = build_region(CityForm(**FULL))
    assert build_region(form_of(region)) == region.replace(assumed=())


def test_edits_to_a_copy_take_effect():
    form = form_of(AUSTIN)
    assert build_region(form.replace(reproduction_number=1.5)).transmission_rate == 0.022875
    assert infected(build_region(form.replace(current_infections=100))) == 100
    changed = form.replace(share_immune=0.5, population_by_age=EVEN)
    region = build_region(changed)
    assert region.first_day_table()[:, RECOVERED].sum() == pytest.approx(505_000, abs=5)
    assert computed_reproduction_number(Scenario(region=region)) == pytest.approx(1.2)
    assert "worked out afresh" in form_notes(changed)[-1]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"reproduction_number": 0.8, "share_immune": 0.5},
        {"latent_days": 1, "asymptomatic_days": 3, "admission_ratio_low_risk": 0.01},
        {"vaccinated": [{"group": "65+", "two_doses": 300_000}]},
        {"age_bands": [0, 12, 30, 45, 60, 70, 80]},
    ],
    ids=str,
)
def test_current_admissions_carry_on_without_a_jolt(keys):
    region = build(current_weekly_admissions=200, horizon_days=21, **NO_DAYS_OFF, **keys)
    scenario = Scenario(region=region, weekly_doses=0)
    assert computed_reproduction_number(scenario) == pytest.approx(region.reproduction_number)
    weekly = run_plans([scenario])[0].baseline.weekly("admissions").mean(axis=1)
    growth = weekly[2] / weekly[1]
    assert (growth > 1) == (region.reproduction_number > 1)
    assert weekly[0] == pytest.approx(200 * growth**0.5, rel=0.06)
    assert weekly[1] == pytest.approx(weekly[0] * growth, rel=0.06)


def test_observed_admissions_stand_in_for_current_ones():
    observed = {"first_date": "2026-10-01", "days_each": 1, "counts": [10] * 11 + [500] * 9}
    assert infected(build(admissions=observed)) == infected(build(current_weekly_admissions=70))


def test_day_one_shows_what_was_entered():
    region = build_region(CityForm(**FULL | {"prevalences": None, "high_risk_share": 0.25}))
    table = region.first_day_table()
    assert table[::2].sum() == 252_500
    assert table[4:6, RECOVERED].sum() == 0.3 * 320_000
    assert region.vaccinated.one_dose[8:] == (5000, 15_000)
    assert region.vaccinated.two_doses[8:] == (22_500, 67_500)
    assert region.doses_given[0].group == "50-64 high"


def test_doses_from_before_the_start_count_once():
    rows = [{"date": "2026-01-01", "first": 1000}, {"date": "2026-02-01", "second": 600}]
    added = build(doses_given=rows)
    assert (sum(added.vaccinated.one_dose), sum(added.vaccinated.two_doses)) == (400, 600)
    typed = build(doses_given=rows, vaccinated=[{"group": "0-4", "one_dose": 7}])
    assert (sum(typed.vaccinated.one_dose), sum(typed.vaccinated.two_doses)) == (7, 0)
    assert added.doses_given == typed.doses_given == ()


def test_national_high_risk_shares_add_pregnancy_for_women():
    shares = high_risk_shares(EVEN, [0, 5, 25, 35, 50, 65])
    assert shares[[0, 2, 4, 5]] == pytest.approx([0.068, 1 - 0.843 * (1 - 0.039), 0.306, 0.47])


def test_local_prevalences_follow_the_papers_method():
    # With nobody of childbearing age, pregnancy adds nothing.
    people = [1000 * (age < 15 or age >= 45) for age in range(101)]

    def shares(overlap=None, **prevalences):
        return high_risk_shares(people, [0, 18], prevalences, overlap)

    adults = {"asthma": 0.1, "diabetes": 0.2, "severe_obesity": 0.05, "hiv": 0.01}
    assert shares(**adults)[1] == pytest.approx(1 - (0.9 * 0.8 - 0.05 * 0.488) * 0.99)
    assert shares(0.25, asthma=0.1, diabetes=0.2)[1] == pytest.approx(0.225)
    assert shares(asthma=0.99)[1] == pytest.approx(0.99)
    assert shares(**adults)[0] == shares()[0]
    children = {"child_asthma": 0.08, "national_adult_asthma": 0.08, "child_severe_obesity": 0.04}
    assert shares(**adults, **children)[0] == pytest.approx(0.1 + 0.03)


def test_default_contacts_follow_the_local_age_mix():
    old = build(population_by_age=[1000] * 65 + [9000] * 36).contacts.other
    assert old[2][4] > 4 * AUSTIN.contacts.other[2][4]
    assert old[2][1] < AUSTIN.contacts.other[2][1] / 4


def test_regrouping_keeps_total_contacts_and_their_direction():
    people, fine = AUSTIN.population_by_age, tuple(range(0, 80, 5))
    matrix = np.triu(np.random.default_rng(0).random((16, 16)))
    coarse = regrouped(matrix, fine, people, AUSTIN.age_bands)
    before = AUSTIN.regroup(fine) @ matrix.sum(axis=1)
    assert AUSTIN.regroup(AUSTIN.age_bands) @ coarse.sum(axis=1) == pytest.approx(before)
    assert coarse[0, 4] == pytest.approx(matrix[0, 13:].sum())
    assert coarse[4, 0] == 0


def test_transposed_contacts_are_noticed_and_can_be_turned_back():
    form = form_of(AUSTIN)
    flipped = form.replace(contacts={key: np.transpose(rows) for key, rows in AUSTIN.contacts})
    assert form_notes(form) == []
    assert any("other way round" in note for note in form_notes(flipped))
    assert build_region(flipped.replace(contact_rows="contact")).contacts == AUSTIN.contacts


def test_default_days_off_suit_any_year():
    holidays = [first for first, _ in us_holidays(date(2027, 1, 1), date(2027, 12, 30))]
    assert len(holidays) == 11
    assert {date(2027, 7, 5), date(2027, 11, 25)} < set(holidays)
    breaks = us_school_breaks(date(2030, 1, 1), date(2030, 12, 1))
    assert breaks[0] == (date(2029, 12, 21), date(2030, 1, 2))
    assert breaks[-1] == (date(2030, 11, 27), date(2030, 11, 29))


@pytest.mark.parametrize(
    ("keys", "field", "advice"),
    [
        ({"disease": "measles"}, "disease", "not a known disease"),
        ({"disease": "influenza", "start_date": "2027-07-10"}, "start_date", "outside the season"),
        ({"disease": "influenza", "latent_days": 3}, "latent_days", "Influenza sets this itself"),
        ({"population_by_age": [5, 6]}, "population_by_age", "each age"),
        ({"population_by_age": [0] * 101}, "population_by_age", "total is 0"),
        ({"population_by_age": [1, -1] * 51}, "population_by_age", "Age 1"),
        ({"horizon_days": 1200}, "horizon_days", "1,096"),
        ({"start_date": "9999-12-31"}, "start_date", "2096"),
        ({"decision_date": "2026-01-01"}, "decision_date", "4 Oct 2026"),
        ({"share_immune": 30}, "share_immune", "write 0.3"),
        ({"share_immune": [0.1, 0.2]}, "share_immune", "5 age bands"),
        ({"share_immune": 1}, "share_immune", "Too few"),
        ({"current_infections": 2_000_000}, "current_infections", "Give less"),
        ({"current_weekly_admissions": 10**6}, "current_weekly_admissions", "Give less"),
        (
            {"current_weekly_admissions": 5, "symptomatic_share": 0},
            "current_weekly_admissions",
            "nobody",
        ),
        ({"current_infections": 1, "current_weekly_admissions": 1}, "current_infections", "both"),
        ({"prevalences": {"astma": 0.1}}, "prevalences", "Did you mean asthma"),
        ({"vaccinated": [{"group": "0-4", "two_doses": 50_001}]}, "vaccinated", "50,000 people"),
        ({"vaccinated": [{"group": "65+"}, {"group": "65+ low"}]}, "vaccinated", "overlaps"),
        (
            {"doses_given": [{"date": "2027-01-01", "group": "nurses"}]},
            "doses_given",
            "not a group",
        ),
        ({"deliveries": [{"date": "1/2/27", "doses": 1}]}, "deliveries", "Row 1, date"),
        ({"contacts": {"home": [[1, 2]]}}, "contacts", "square"),
        ({"contacts": {"home": [[1]]}}, "contact_bands", "first age of each"),
        ({"latent_days": 0}, "latent_days", "0.2"),
    ],
    ids=lambda value: str(value)[:50],
)
def test_bad_input_names_the_field_and_what_to_do(keys, field, advice):
    with pytest.raises(InputError) as error:
        build(**keys)
    assert advice in error.value.problems[field]


_KEYS = ["group", "date", "doses", "home", "asthma", "first_date", "days_each", "counts"]
junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(_KEYS), inner),
    max_leaves=6,
)


@pytest.mark.slow
@given(st.sampled_from(list(FORM_SPECS)), junk)
@settings(max_examples=400)
def test_any_value_is_either_built_or_refused_by_name(key, value):
    try:
        region = build(**{key: value})
    except InputError as error:
        assert set(error.problems) <= set(FORM_SPECS)
    else:
        assert region.first_day_table().sum() == sum(EVEN)
