"""Names for the axes of the model's arrays."""

# Compartments, upstream first.
SUSCEPTIBLE = 0
EXPOSED = 1
ASYMPTOMATIC = 2
PRESYMPTOMATIC = 3
SYMPTOMATIC = 4
HOSPITALISED = 5
RECOVERED = 6
DEAD = 7
COMPARTMENTS = 8

# Vaccine states. The two "pending" states keep the protection of the state before.
UNVACCINATED = 0
FIRST_PENDING = 1
FIRST_RETURNING = 2  # protected by one dose, and will come back for another
FIRST_ONLY = 3  # protected by one dose, and will not
SECOND_PENDING = 4
FULL = 5
WANED = 6
VACCINE_STATES = 7
# Everyone protected by one dose from outside the plan is held in FIRST_RETURNING, whether or not
# they return, so that the plan's dose policy cannot change their protection.

# Moves between vaccine states, as (from, to). Downstream first, so nobody moves twice in a day.
MOVES = (
    (FULL, WANED),
    (FIRST_ONLY, WANED),
    (SECOND_PENDING, FULL),
    (FIRST_RETURNING, SECOND_PENDING),
    (FIRST_PENDING, FIRST_RETURNING),
    (FIRST_PENDING, FIRST_ONLY),
    (UNVACCINATED, FIRST_PENDING),
    (FIRST_RETURNING, WANED),
)
FULL_WANES, FIRST_WANES, BOOSTED, SECOND_DOSE, WILL_RETURN, WILL_NOT_RETURN, FIRST_DOSE = range(7)
# Only for first doses from outside the plan. It is out of order because a move's index names its
# random numbers.
EARLIER_WANES = 7

# Rows of the daily record. Beds are counted as the day starts; DEATHS + band is one age band.
INFECTIONS, ADMISSIONS, BEDS, ILLNESSES, OLDER_ADMISSIONS, DEATHS = range(6)
OLDER_AGE = 65  # the Scenario Modeling Hubs ask for this age and over apart

# Independent random streams of one seed.
BASELINE_STREAM, PLAN_STREAM, EFFICACY_STREAM, TRANSMISSION_STREAM = range(4)
FILTER_STREAM, PROJECTION_STREAM, SUMMARY_STREAM = range(4, 7)
INDIRECT_STREAM, LEVEL_STREAM = range(7, 9)
