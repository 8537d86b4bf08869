"""Austin, with invented vaccination records."""

from datetime import date, timedelta

from model.region import bundled_region

AUSTIN = bundled_region("austin-2020")
_LIVING = AUSTIN.first_day_table()[:, :-1].sum(axis=1)

VACCINATED = AUSTIN.replace(
    transmission_rate=None,
    vaccinated={
        "one_dose": (_LIVING * [0, 0, 1, 1, 2, 2, 3, 3, 3, 2] // 10).tolist(),
        "two_doses": (_LIVING * [0, 0, 0, 1, 2, 1, 3, 2, 5, 4] // 10).tolist(),
    },
)
GIVEN = AUSTIN.replace(
    doses_given=[
        {"date": date(2020, 11, 10) + timedelta(n), "first": 6000, "second": 3000 * (n > 20)}
        for n in range(100)
    ]
)
DELIVERED = AUSTIN.replace(
    deliveries=[
        {"date": date(2020, 12, 14) + timedelta(weeks=n), "doses": doses, "product": product}
        for n in range(12)
        for product, doses in (("A", 20_000 + 3000 * n), ("B", 15_000))
    ]
)
EVERYTHING = VACCINATED.replace(doses_given=GIVEN.doses_given, deliveries=DELIVERED.deliveries)
