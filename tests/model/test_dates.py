from datetime import date

from model.dates import month_later, reporting_weeks


def test_2020_has_a_week_53():
    weeks = reporting_weeks(date(2020, 12, 22), date(2021, 1, 11))
    assert [(w.label, w.days) for w in weeks] == [
        ("2020-W52", 5),
        ("2020-W53", 7),
        ("2021-W01", 7),
        ("2021-W02", 2),
    ]


def test_a_month_later_stays_in_the_next_month():
    assert month_later(date(2021, 1, 31)) == date(2021, 2, 28)
    assert month_later(date(2020, 12, 15)) == date(2021, 1, 15)
