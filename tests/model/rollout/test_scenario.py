import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import InputError
from model.fields import as_text
from model.rollout.inputs.scenario import SPECS, Scenario


@pytest.mark.parametrize(
    ("keys", "field", "advice"),
    [
        ({"uptake": ""}, "uptake", "empty"),
        ({"uptake": -0.1}, "uptake", "from 0 to 1"),
        ({"uptake": "NaN"}, "uptake", "from 0 to 1"),
        ({"uptake": True}, "uptake", "from 0 to 1"),
        ({"uptake": 70}, "uptake", "write 0.7"),
        ({"efficacy": "95%"}, "efficacy", "write 0.95"),
        ({"efficacy": [0.9, 0.5, 0.95]}, "efficacy", "lowest to highest"),
        ({"rollout_date": "2025-01-01"}, "rollout_date", "8 Nov 2020 to 17 Sep 2021"),
        ({"rollout_date": "01/02/2021"}, "rollout_date", "2021-01-15"),
        ({"uptak": 0.5}, "uptak", "Did you mean uptake?"),
        ({"runs": 1_000_000}, "runs", "1 to 2,000"),
        ({"runs": 2000, "steps_per_day": 24}, "runs", "at most 265"),
        ({"runs": 1.5}, "runs", "whole number"),
        ({"format": 2}, "format", "cannot be used"),
        ({"region": "../secret.toml"}, "region", "austin-2020"),
        ({"priority": "oldest"}, "priority", "ten_phase"),
        ({"priority": ["65+", "65+ low"]}, "priority", "twice"),
        ({"priority": ["teachers"]}, "priority", "not a group"),
        ({"priority": '["65+"'}, "priority", "not valid JSON"),
        ({"final_reproduction_number": 2}, "final_reproduction_date", "Give the date too"),
        ({"initial_immunity_scale": 50}, "initial_immunity_scale", "more people"),
        ({"distancing": [{"start": "2021-02-01"}]}, "distancing", "Period 1, end"),
    ],
    ids=str,
)
def test_bad_input_names_the_field_and_what_to_do(keys, field, advice):
    with pytest.raises(InputError) as error:
        Scenario(**keys)
    assert advice in error.value.problems[field]


def test_every_value_survives_being_written_as_text():
    scenario = Scenario(
        priority=[
            "65+ high risk",
            ["50–64", "65_plus_low"],
            {"groups": "0-4", "earliest_date": "2021-05-01"},
        ],
        efficacy=[0.5, 0.6, 0.7],
        uptake_by_group={"65 ": 0.9},
        distancing=[{"start": "2021-01-01", "end": "2021-01-31", "reduction": 0.2}],
        matched_chance=True,
    )
    assert scenario.priority[1].groups == ("50-64 high", "50-64 low", "65+ low")
    assert (
        Scenario(**{key: as_text(value) for key, value in scenario.to_dict().items()}) == scenario
    )


junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8) | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["groups", "earliest_date", "start", "65+"]), inner)
    ),
    max_leaves=6,
)


@pytest.mark.slow
@given(st.sampled_from(list(SPECS)), junk)
@settings(max_examples=1500)
def test_any_value_is_either_read_or_refused(key, value):
    try:
        scenario = Scenario(**{key: value})
    except InputError as error:
        assert all(error.problems.values())
    else:
        assert scenario.replace() == scenario
