"""The keys of a scenario. Each one's check, message, control and reference entry follow."""

from datetime import date
from typing import Annotated

from model.fields import Choice, Day, Number, Share, Structured, Switch
from model.region import BUNDLED, MAX_WEEKLY_DOSES, Frozen
from model.rollout.inputs import values as v
from model.rollout.inputs.demand import SHIFT_DAYS
from model.rollout.inputs.priority import PRESET_LABELS, Priority, read_priority

MAX_RUNS = 2000
DOSE_POLICY_LABELS = {
    "two_dose": "Two doses, second held back",
    "two_dose_no_reserve": "Two doses, none held back",
    "single_dose": "Single dose",
}
PROTECTION_LABELS = {"infection": "Infection", "symptoms": "Symptoms", "hybrid": "Both"}
SUPPLY_LABELS = {"weekly": "The same each week", "deliveries": "The region's deliveries"}
DOSE_TIMING_LABELS = {"paper": "Spread out, as in the paper", "fixed": "On fixed days"}
COMPARE_WITH_LABELS = {"no_more_doses": "No further doses", "no_vaccine": "No vaccine at all"}
_EFFICACY_FORM = "a number from 0 to 1, or three as [low, most likely, high]"


class Keys(Frozen):
    """The defaults here are covid-2020's; `scenario.region_defaults` has a region's own."""

    format: Annotated[int, Number("Format", "The version of this layout.", 1, 1, whole=True)] = 1
    region: Annotated[
        str, Structured("Region", "The place and season.", "a region's name", str)
    ] = BUNDLED[0]
    rollout_date: Annotated[date, Day("Rollout date", "The day the first doses are given.")]
    uptake: Annotated[
        float,
        Share(
            "Uptake",
            "The share of each group who accept a dose. For a seasonal vaccine, coverage "
            "by the season's end, with all ages moving in proportion.",
        ),
    ] = 0.7
    weekly_doses: Annotated[
        int,
        Number(
            "Weekly supply",
            "Doses delivered each week from the rollout date.",
            0,
            MAX_WEEKLY_DOSES,
            unit="doses",
            whole=True,
        ),
    ]
    priority: Annotated[
        Priority,
        Structured(
            "Who goes first",
            "The order in which groups are offered doses. Anyone not named comes last.",
            f"one of {', '.join(PRESET_LABELS)}, or a list of phases",
            read_priority,
        ),
    ] = "ten_phase"
    dose_policy: Annotated[
        str,
        Choice(
            "Dose policy",
            "Whether a second dose is set aside for each first dose, given from later "
            "deliveries, or not given.",
            DOSE_POLICY_LABELS,
        ),
    ] = "two_dose"
    protection: Annotated[
        str,
        Choice(
            "Vaccine protects against",
            "A vaccine that stops only symptoms still lets people catch and spread the infection.",
            PROTECTION_LABELS,
        ),
    ] = "infection"
    efficacy: Annotated[
        v.Efficacy,
        Structured(
            "Efficacy, two doses",
            "Protection after the whole course; for influenza, the season's average. Protection "
            "after a first dose, and at each age, moves in proportion.",
            _EFFICACY_FORM,
            v.read_efficacy,
        ),
    ] = 0.948
    single_dose_efficacy: Annotated[
        v.Efficacy,
        Structured(
            "Efficacy, single dose",
            "Protection under the single-dose policy.",
            _EFFICACY_FORM,
            v.read_efficacy,
        ),
    ] = 0.82
    reproduction_number: Annotated[
        float,
        Number(
            "Reproduction number",
            "People infected by one case at the start, in a school week. For a seasonal disease, "
            "at a usual season's height: the whole season's transmission moves in proportion.",
            0,
            v.MAX_REPRODUCTION_NUMBER,
        ),
    ]
    runs: Annotated[
        int, Number("Runs", "Simulated epidemics for each plan.", 1, MAX_RUNS, whole=True)
    ] = 200
    seed: Annotated[
        int, Number("Seed", "The same seed gives the same numbers.", 0, 2**32 - 1, whole=True)
    ] = 0

    end_date: Annotated[date, Day("Last day", "The last day simulated and counted.")]
    final_reproduction_number: Annotated[
        float | None,
        Number(
            "Final reproduction number",
            "Transmission moves in a line from the first day to this level.",
            0,
            v.MAX_REPRODUCTION_NUMBER,
            optional=True,
        ),
    ] = None
    final_reproduction_date: Annotated[
        date | None,
        Day("Reached on", "The day that the final reproduction number is reached.", optional=True),
    ] = None
    reproduction_number_range: Annotated[
        tuple[float, float] | None,
        Structured(
            "Reproduction number as a range",
            "Each run draws its own, evenly from this range, in place of the single number.",
            "two numbers as [low, high]",
            v.read_reproduction_range,
            optional=True,
        ),
    ] = None
    initial_infections_scale: Annotated[
        float,
        Number("Starting infections", "A multiple of the region's figure.", 0, 100, unit="×"),
    ] = 1.0
    initial_immunity_scale: Annotated[
        float,
        Number(
            "Starting immunity",
            "A multiple of the region's figure. Transmission per contact stays the same.",
            0,
            100,
            unit="×",
        ),
    ] = 1.0
    distancing: Annotated[
        tuple[v.Distancing, ...] | None,
        Structured(
            "Distancing periods",
            "Dated cuts in transmission, with or without the vaccine. Overlapping cuts multiply.",
            'a list such as [{"start": "2021-01-01", "end": "2021-01-31", "reduction": 0.2}]',
            v.read_distancing,
            optional=True,
        ),
    ] = None
    infection_waning_days: Annotated[
        float | None,
        Number(
            "Immunity from infection lasts",
            "The mean time until a recovered person can be infected again.",
            30,
            36500,
            unit="days",
            optional=True,
        ),
    ] = None
    weekly_imports: Annotated[
        float,
        Number(
            "Infections from outside",
            "Caught elsewhere each week, at the first day's immunity. With none, a virus that dies "
            "out never returns. In a pandemic they grow to this level.",
            0,
            v.MAX_WEEKLY_IMPORTS,
            unit="a week",
        ),
    ] = 0.0

    supply: Annotated[
        str,
        Choice(
            "Supply",
            "Deliveries replace the weekly supply. Those before the rollout date wait in stock, "
            "and nothing arrives after the last one.",
            SUPPLY_LABELS,
        ),
    ] = "weekly"
    supply_share: Annotated[
        float | None,
        Share(
            "Supply, as a share of usual demand",
            "For a seasonal vaccine: each week's deliveries, as a share of the doses that are "
            "usually given in that week. It replaces the weekly supply.",
            0,
            2,
            optional=True,
        ),
    ] = None
    extra_doses: Annotated[
        tuple[v.ExtraDoses, ...] | None,
        Structured(
            "Extra people vaccinated",
            "People who would not have come otherwise, by group and date, spread evenly over the "
            "days. They share the supply, and no group passes all who are old enough.",
            'a list such as [{"group": "65+", "date": "2027-01-04", "days": 7, "people": 120}]',
            v.read_extra_doses,
            optional=True,
        ),
    ] = None
    uptake_by_group: Annotated[
        dict[str, float] | None,
        Structured(
            "Uptake by group",
            "Replaces the overall uptake for the groups named.",
            'a table such as {"65+ high": 0.9}',
            v.read_uptake_by_group,
            optional=True,
        ),
    ] = None
    minimum_age: Annotated[
        int,
        Number("Minimum age", "Nobody younger is vaccinated.", 0, 100, unit="years", whole=True),
    ] = 0
    days_between_doses: Annotated[
        int,
        Number(
            "Days between doses",
            "The gap; under the paper's timing, its mean. 84 is the 12-week schedule.",
            15,
            365,
            unit="days",
            whole=True,
        ),
    ] = 28
    dose_timing: Annotated[
        str,
        Choice(
            "Dose timing",
            "Fixed: protection starts on day 14, and no second dose comes before its gap. In the "
            "paper both are averages, so some people are protected, and return, within days.",
            DOSE_TIMING_LABELS,
        ),
    ] = "paper"
    first_dose_efficacy: Annotated[
        v.Efficacy | None,
        Structured(
            "Efficacy, first of two doses",
            "If not set, it is the disease's, in proportion to the efficacy of two.",
            _EFFICACY_FORM,
            v.read_efficacy,
            optional=True,
        ),
    ] = None
    campaign_shift_days: Annotated[
        int,
        Number(
            "Campaign timing",
            "For a seasonal vaccine: people come this many days later than usual, or earlier if it "
            "is negative.",
            *SHIFT_DAYS,
            unit="days",
            whole=True,
        ),
    ] = 0
    second_dose_return: Annotated[
        float, Share("Return for a second dose", "The rest keep their first-dose protection.")
    ] = 0.8
    wastage: Annotated[float, Share("Wastage", "The share of delivered doses never used.")] = 0.0
    max_daily_doses: Annotated[
        int | None,
        Number(
            "Most doses a day",
            "What clinics can give. The rest wait in stock.",
            0,
            MAX_WEEKLY_DOSES,
            unit="doses",
            whole=True,
            optional=True,
        ),
    ] = None
    vaccine_waning_days: Annotated[
        float | None,
        Number(
            "Vaccine protection lasts",
            "The mean time until protection from a person's last dose is lost. It does not wane "
            "while a second dose is awaited, which flatters long gaps.",
            30,
            36500,
            unit="days",
            optional=True,
        ),
    ] = None
    efficacy_against_transmission: Annotated[
        float,
        Share(
            "Efficacy against passing it on",
            "For people infected despite two doses. One dose gives a part of this.",
        ),
    ] = 0.0
    efficacy_against_admission: Annotated[
        float,
        Share(
            "Efficacy against admission",
            "For people with symptoms despite two doses. One dose gives a part of this.",
        ),
    ] = 0.0
    extra_contacts: Annotated[
        float,
        Share(
            "Extra contacts once vaccinated",
            "From the first dose on. Raises the risk both of catching and of passing on.",
            0,
            2,
        ),
    ] = 0.0

    hospital_capacity: Annotated[
        int | None,
        Number(
            "Hospital capacity",
            "Beds for this disease. Days over it are counted; they do not change the death rate.",
            0,
            50_000_000,
            unit="beds",
            whole=True,
            optional=True,
        ),
    ] = None
    compare_with: Annotated[
        str,
        Choice(
            "Compare with",
            "Where doses were given before the decision date: keep them in the baseline, or take "
            "them out and count from the region's first day.",
            COMPARE_WITH_LABELS,
        ),
    ] = "no_more_doses"
    matched_chance: Annotated[
        bool,
        Switch(
            "Matched chance",
            "The plan and no vaccine keep the same random numbers, so intervals hold less chance.",
        ),
    ] = False
    steps_per_day: Annotated[
        int,
        Number("Steps a day", "At least this many; more when flows are fast.", 1, 24, whole=True),
    ] = 2
