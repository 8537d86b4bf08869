"""Previews of a region's inputs."""

from collections import Counter
from datetime import date, timedelta
from functools import partial

import numpy as np

from model.dates import full_date
from model.region import Observed, Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import Runner
from model.states import EXPOSED, HOSPITALISED, RECOVERED
from vaxdash.city.charts import timelines
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart, plain
from vaxdash.reporting.estimates import Units
from vaxdash.reporting.tables import Cell, Table
from vaxdash.rollout.charts.weekly import Curve, Weekly
from vaxdash.rollout.pins import baseline_name
from vaxdash.rollout.reports.base import weekly_chart


def band_names(region: Region) -> list[str]:
    return [group.band_name.replace("-", "–") for group in region.groups[::2]]


def ages_chart(region: Region) -> Chart:
    people = region.population_by_age
    return Chart(
        "ages",
        f"{region.population:,} people, {sum(people[65:]) / region.population:.0%} of "
        "them 65 or over",
        "People by year of age. Within a band given as one count, the spread is estimated.",
        region.name,
        partial(timelines.ages_figure, people),
        lambda: Table("People by age", ["Age", "People"], list(enumerate(people))),
    )


def groups_table(region: Region) -> Table:
    vaccinated = region.first_day_headcount()[:, 1:].sum(axis=1).tolist()
    rows: list[list[Cell]] = [
        [
            group.label,
            sum(row),
            sum(row[EXPOSED:HOSPITALISED]),
            row[HOSPITALISED],
            row[RECOVERED],
            had,
        ]
        for group, row, had in zip(
            region.groups, region.first_day_table().tolist(), vaccinated, strict=True
        )
    ]
    columns = ["Group", "People", "Infected", "In hospital", "Recovered", "Vaccinated"]
    return Table(f"The groups on {full_date(region.start_date)}", columns, rows)


def provenance_table(region: Region) -> Table:
    rows: list[list[Cell]] = [
        [x.what, x.fetched_at[:16].replace("T", " "), x.address, x.digest[:12]]
        for x in region.provenance
    ]
    note = "The region's file has each SHA-256 digest in full."
    return Table("What it was built from", ["Data", "Fetched (UTC)", "From", "Digest"], rows, note)


def severity_table(region: Region) -> Table:
    disease = region.disease
    ratios = np.stack([disease.admission_ratio_high_risk, disease.admission_ratio_low_risk], axis=1)
    admitted = 100 * disease.symptomatic_share * ratios.ravel()
    dying = admitted * np.repeat(disease.hospital_fatality_ratio, 2)
    rows: list[list[Cell]] = [
        [group.label, f"{admit:.3g}%", f"{die:.3g}%"]
        for group, admit, die in zip(region.groups, admitted, dying, strict=True)
    ]
    note = f"For an unvaccinated person. {region.document.deaths_label}."
    return Table("What an infection leads to", ["Group", "Admission", "Death"], rows, note)


def epidemic_chart(region: Region, run: Runner) -> Chart:
    if region.is_seasonal:
        usual = Scenario(region=region)
        curve = Curve("The usual campaign", base.THIS_PLAN, run([usual])[0].plan, banded=True)
        title = "The seasons that these inputs give, before any fit"
        return weekly_chart(title, Weekly(usual, [curve], "admissions", Units()), ())
    scenario = Scenario(region=region, weekly_doses=0)
    [result] = run([scenario])
    curves = [Curve(baseline_name(scenario), base.NO_VACCINE, result.baseline, banded=True)]
    weekly = Weekly(scenario, curves, "admissions", Units())
    plan_keys = ("rollout_date", "uptake", "weekly_doses", "priority", "dose_policy", "protection")
    varied = (*plan_keys, "efficacy", "single_dose_efficacy")
    return weekly_chart("The epidemic that these inputs give, with no plan", weekly, varied)


def contacts_chart(region: Region) -> Chart:
    total = np.sum([matrix for _, matrix in region.contacts], axis=0).round(3)
    bands, daily = band_names(region), total.sum(axis=1)
    rows = [[band, *row] for band, row in zip(bands, total.tolist(), strict=True)]
    return Chart(
        "contacts",
        f"People have {daily.min():.0f} to {daily.max():.0f} contacts on a school day, by age",
        "All four settings together. Read along a row: whom one person of that age meets.",
        region.name,
        partial(timelines.contacts_figure, bands, total.tolist()),
        lambda: Table("Daily contacts", ["Person at risk", *(f"With {x}" for x in bands)], rows),
    )


def deliveries_chart(region: Region) -> Chart:
    weekly: dict[str, Counter[date]] = {}
    for row in region.deliveries:
        saturday = row.date + timedelta(6 - row.date.isoweekday() % 7)
        weekly.setdefault(row.product or "Deliveries", Counter())[saturday] += row.doses
    traces = [
        {"type": "bar", "x": list(map(str, doses)), "y": list(doses.values()), "name": plain(name)}
        | {"marker": {"color": base.SERIES[at % len(base.SERIES)].colour}}
        for at, (name, doses) in enumerate(weekly.items())
    ]
    span = dict.fromkeys((region.decision_date, region.end_date), region.weekly_doses)
    traces.append(timelines.line("Assumed supply", span, base.NO_VACCINE))
    rows: list[list[Cell]] = [
        [d, name, n] for name, doses in weekly.items() for d, n in doses.items()
    ]
    return Chart(
        "deliveries",
        f"{sum(row.doses for row in region.deliveries):,} doses are delivered in all",
        "Doses by week and product, beside the weekly supply.",
        region.name,
        partial(timelines.timeline, traces, "Doses a week"),
        lambda: Table("Deliveries", ["Week ending", "Product", "Doses"], rows),
    )


def dated(observed: Observed) -> dict[date, int | None]:
    step = timedelta(observed.days_each)
    return {observed.first_date + at * step: count for at, count in enumerate(observed.counts)}


def observed_chart(region: Region, what: str, observed: Observed) -> Chart:
    counts = dict(zip(dated(observed), observed.admissions(), strict=True))
    kind = "Estimated" if observed.estimated else "Observed"
    each = "by day" if observed.days_each == 1 else "by week, at the week's first day"
    return Chart(
        f"observed-{what}",
        f"{kind} {what}, {full_date(min(counts))} to {full_date(max(counts))}",
        f"{'Estimates' if observed.estimated else 'Counts'} {each}.",
        f"{region.label}. Source: {observed.source or 'typed in'}.",
        partial(timelines.timeline, [timelines.points(kind, counts)], what.capitalize()),
        lambda: Table(f"{kind} {what}", ["Date", "Count"], list(counts.items())),
    )
