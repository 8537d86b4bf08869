"""The eight strategies side by side, and against supply."""

from functools import partial

import numpy as np

from model.targeting.strategies import STRATEGIES
from model.targeting.terms import OUTCOMES
from vaxdash.reporting.charts.base import Chart
from vaxdash.reporting.report import KeyFigure
from vaxdash.reporting.tables import Cell, Table
from vaxdash.targeting.charts.strategies import side_by_side, supply_curves
from vaxdash.targeting.reports.words import (
    Part,
    about,
    chart,
    count,
    named,
    people,
    percent,
    range_words,
    way,
)
from vaxdash.targeting.view import OUTCOME_LABELS, TargetingView

CURVE_POINTS = 48
TOO_LATE = 1  # percent, even with a dose for everyone


def _are_alike(view: TargetingView) -> bool:
    return bool(np.ptp([x["dalys"].percent.median for x in view.averted.values()]) < 1e-6)


def _headline(view: TargetingView) -> str:
    chosen, outcome = view["strategy"], view["outcome"]
    if not view.place.reachable:
        return "Everyone here is vaccinated already, so there is no order to choose."
    if not (view.doses and view["efficacy"]):
        lack = "a vaccine that does not work" if view.doses else "no doses"
        return f"With {lack}, no order prevents anything."
    averted = view.averted[chosen][outcome]
    if view.study.averted(chosen, np.inf)[outcome].percent.median < TOO_LATE * view["efficacy"]:
        return (
            f"Doses come too late to prevent many {view.spoken} {view.period}, whoever gets them."
        )
    prevents = f"could prevent {about(averted.number, view.spoken)} {view.period}."
    if _are_alike(view):
        early = view.doses <= float(view.study.rankings[chosen].ends[0])
        why = (
            "The supply is used up by healthcare workers and care-home residents, who always go "
            "first."
        )
        return f"Vaccinating {people(view)} {prevents} " + (
            why if early else "The order makes no difference."
        )
    other = "age" if chosen == "random" else "random"
    instead = view.averted[other][outcome]
    then = count(instead.number).value
    if (
        min(averted.number.median, instead.number.median) < 0.95
        or then == count(averted.number).value
    ):
        ours, theirs = (percent(x.percent).value for x in (averted, instead))
        second = f"That is {ours} of those expected, against {theirs} {way(view, other)}."
    else:
        second = f"The same doses given {way(view, other)} could prevent about {then}."
    return f"Vaccinating {people(view)} {way(view, chosen)} {prevents} {second}"


def key_figures(view: TargetingView) -> list[KeyFigure]:
    averted, outcome = view.averted[view["strategy"]], view["outcome"]
    years = outcome if outcome in ("dalys", "qalys") else f"{view['rank']}s"
    return [
        KeyFigure("Deaths prevented", count(averted["deaths"].number)),
        KeyFigure("Illnesses prevented", count(averted["cases"].number)),
        KeyFigure("Years of health saved", count(averted[years].number)),
        KeyFigure(
            f"Share of {view.spoken} prevented{_among(view)}", percent(averted[outcome].percent)
        ),
    ]


def _among(view: TargetingView) -> str:
    return " among the unvaccinated" * view.some_are_vaccinated


def strategies_table(view: TargetingView) -> Table:
    rows: list[list[Cell]] = [
        [
            STRATEGIES[key],
            *(cell for x in averted.values() for cell in (count(x.number), percent(x.percent))),
        ]
        for key, averted in view.averted.items()
    ]
    columns = [x for label in OUTCOME_LABELS.values() for x in (label, f"{label}, share")]
    totals = ", ".join(
        f"{float(f'{view.study.totals[key]:.3g}'):,.10g} {words}" for key, words in OUTCOMES.items()
    )
    without = (
        "With no further doses, the unvaccinated"
        if view.some_are_vaccinated
        else "With no vaccine, people"
    )
    note = (
        f"{without} would have about {totals}. Cases are illnesses. DALYs and QALYs are two ways "
        "to count years of health: disability-adjusted and quality-adjusted life-years."
    )
    return Table("Averted by each strategy", ["Strategy", *columns], rows, note)


def _side_by_side(view: TargetingView, what: str) -> Chart:
    found = {key: averted[view["outcome"]].percent for key, averted in view.averted.items()}
    shares = {
        key: percent(found[key]) for key in sorted(found, key=lambda x: -round(found[x][0], 6))
    }
    most, usual = next(iter(shares.values())).value, shares["random"].value
    # Of orders that look level, the simplest is named.
    best, *level = (key for key in STRATEGIES if shares[key].value == most)
    title = f"No order does much better than another: the best prevents {most} of {view.spoken}"
    if most != usual:
        amount = f"as many {view.spoken} as any order" if level else f"the most {view.spoken}"
        title = (
            f"Going {way(view, best)} prevents {amount}: {most}, against {usual} in no set order"
        )
    together = " They move together for every order." * bool(view.place.illness)
    return chart(
        view,
        "strategies",
        title,
        f"The lines are 95% ranges, which {range_words(view)}.{together}",
        partial(side_by_side, shares, view["strategy"], _axis(view)),
        lambda: Table(what, ["Strategy", what], [[STRATEGIES[k], x] for k, x in shares.items()]),
    )


def _axis(view: TargetingView) -> str:
    return f"Share of {view.spoken} prevented"


def _curves(view: TargetingView, what: str) -> Chart:
    study, chosen, outcome = view.study, view["strategy"], view["outcome"]
    # Closer together at small supplies, where the curves bend, and at the first tier's end.
    grid = np.linspace(0, 1, CURVE_POINTS) ** 2 * max(view.place.reachable, 1)
    corners = [*study.rankings["random"].ends[:-1], view.doses]
    supplies = np.unique(np.append(grid, corners).round())
    curves = {key: study.curve(key, outcome, supplies) for key in STRATEGIES}
    spread = np.ptp(list(curves.values()), axis=0)
    title = f"The order makes little difference to {view.spoken}, whatever the supply"
    if spread.max() >= 0.5:
        widest = float(f"{supplies[spread.argmax()]:.1g}")
        title = f"The order matters most with vaccine for about {max(widest, 1):,.0f} people"

    def table() -> Table:
        columns = ["People vaccinated", *(f"{label}, %" for label in STRATEGIES.values())]
        shares = np.transpose(list(curves.values())).round(1).tolist()
        rows = [[int(supply), *row] for supply, row in zip(supplies, shares, strict=True)]
        return Table(f"{what}, by supply", columns, rows)

    here = (chosen, view.doses, percent(view.averted[chosen][outcome].percent))
    return chart(
        view,
        "supply",
        title,
        f"The further apart the lines, the more it matters. The thick one is {named(chosen)}.",
        partial(supply_curves, supplies, curves, here, _axis(view)),
        table,
    )


def strategies_part(view: TargetingView) -> Part:
    what = f"Share of {view.counted} averted"
    return Part(
        headline=_headline(view),
        figures=key_figures(view),
        charts=[_side_by_side(view, what), _curves(view, what)],
        tables=[strategies_table(view)],
    )
