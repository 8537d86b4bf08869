"""The budget's charts: each action alone, more money, a later start, and a plan's staff."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from model.budget.answer import Answer
from model.budget.mixes import Mix
from model.budget.needs import Needs
from model.budget.timing import turns_late
from model.dates import day_month, full_date
from model.summary import Interval
from vaxdash.budget.reports import words
from vaxdash.reporting.charts import base
from vaxdash.reporting.charts.base import Chart, Figure, Size, label
from vaxdash.reporting.charts.whiskers import Series, Whiskers
from vaxdash.reporting.estimates import Estimate
from vaxdash.reporting.tables import Table

LOOKS = {"direct": base.OTHER_POLICY, "all": base.THIS_PLAN}
SUM = 100_000  # dollars, for which actions are compared
RANGES = "Lines hold 95% of possible seasons and turnouts, and leave out luck."


def measure(aim: str) -> str:
    return (
        "More people vaccinated"
        if aim == "people"
        else f"{words.NOUNS[aim].capitalize()} prevented"
    )


def _ways(aim: str) -> dict[str, str]:
    return {"all": measure(aim)} if aim == "people" else words.WAY_LABELS


def _series(aim: str, mixes: Sequence[Mix]) -> list[Series]:
    return [
        Series(name, LOOKS[way], [words.estimate(mix, aim, way) for mix in mixes])
        for way, name in _ways(aim).items()
    ]


def _alone_title(answer: Answer) -> str:
    actions = {x.id: x for x in answer.market.offers.actions}

    def named(ids: list[str]) -> str:
        families = {actions[x].family: actions[x] for x in ids}
        parts = []
        for family, action in families.items():
            ages = words.ages_text(actions[x].ages for x in ids if actions[x].family == family)
            parts.append(words.in_sentence(action.name) + f" for {ages}" * action.by_age)
        return words.listed(parts)

    leaders = [answer.leaders(way) for way in answer.ways]
    everyone = list(dict.fromkeys(name for each in leaders for name in each))
    if not everyone:
        return "No action does anything with this money"
    if len(everyone) == 1:
        return f"A dollar does most on {named(everyone)}"
    if len(everyone) > 3:
        return f"No action is clearly the best buy: {len(everyone)} are too close to call"
    if len(leaders) > 1 and not set(leaders[0]) & set(leaders[1]):
        direct, spread = map(named, leaders)
        return f"Directly, a dollar does most on {direct}; counting others too, on {spread}"
    return f"Too close to call for the best buy: {named(everyone)}"


def alone_chart(answer: Answer, note: str) -> Chart:
    aim, mixes, offers = answer.question.aim, list(answer.alone.values()), answer.market.offers
    rows = []
    for action, mix, sizes in zip(offers.actions, mixes, offers.sizes, strict=True):
        why = "not affordable" if sizes.any() else "not possible"
        rows.append(action.label if mix.units.any() else f"{action.label} ({why})")

    def for_the_sum(mix: Mix, way: str) -> Estimate | None:
        found = Interval.of(SUM * mix.for_a_dollar(aim, way))
        return (
            words.rough(found, 1 if aim == "people" else words.TENTH) if mix.units.any() else None
        )

    series = [
        Series(name, LOOKS[way], [for_the_sum(mix, way) for mix in mixes])
        for way, name in _ways(aim).items()
    ]
    what = f"{measure(aim)} for each ${SUM:,}"
    headings = () if aim == "people" else ("Direct", "All")
    whiskers = Whiskers(what, "Action", rows, series, headings=headings)
    subtitle = (
        f"{what} spent, if one action had as much of the budget as it can use."
        f"{(' ' + words.ALL_MEANS) * bool(headings)} {RANGES}"
    )
    return Chart("alone", _alone_title(answer), subtitle, note, whiskers.draw, whiskers.table)


def dated_mixes(answer: Answer) -> dict[str, Mix]:
    found = {day_month(x.market.offers.start): x for x in answer.waiting}
    if answer.september:
        found[full_date(answer.september.market.offers.start)] = answer.september
    return found


def _waiting_title(answer: Answer) -> str:
    if answer.keep:
        return "The same money would do more next September"
    aim, way = answer.question.aim, words.lead_way(answer)
    now, *later = (words.estimate(mix, aim, way).median for mix in answer.waiting)
    if now <= 0 or not later:
        return "The same money, by start date"
    for mix, then in zip(answer.waiting[1:], later, strict=True):
        weeks = (mix.market.offers.start - answer.question.start).days // 7
        if then < 0.85 * now:
            lost = 5 * round(20 * (1 - then / now))
            share = "nearly all" if lost > 90 else f"about {lost}%"
            return f"Waiting {weeks} weeks would lose {share} of the effect"
    return f"Waiting up to {weeks} weeks would lose little or nothing"


def waiting_chart(answer: Answer, note: str) -> Chart:
    aim, mixes = answer.question.aim, dated_mixes(answer)
    series = _series(aim, list(mixes.values()))
    headings = () if aim == "people" else ("Direct", "All")
    whiskers = Whiskers(measure(aim), "Start", list(mixes), series, chosen=0, headings=headings)
    last, question = answer.waiting[-1].market.offers.start, answer.question
    falls = question.start < turns_late(answer.usual.place) <= last + timedelta(28)
    falls &= question.menu.prices["late_response"] < 1
    later = answer.september and answer.september.market.offers.start > answer.usual.end_date
    subtitle = (
        f"{measure(aim)} by the best use of {words.exact_money(answer.question.dollars)}, by start "
        f"date.{' Next season is taken to be a usual one.' * bool(later)}"
        f"{' Turnout is assumed to fall from 1 December.' * falls}"
        f"{(' ' + words.ALL_MEANS) * bool(headings)} {RANGES}"
    )

    def table() -> Table:
        found = whiskers.table()
        return Table(f"By start date: {found.title.lower()}", found.columns, found.rows)

    return Chart("waiting", _waiting_title(answer), subtitle, note, whiskers.draw, table)


def curve_chart(answer: Answer, note: str) -> Chart:
    aim, (points, flattens), best = answer.question.aim, answer.curve, answer.best
    # The answer itself stands in for any point that is close to it.
    apart = (x for x in points if x is flattens or not 0.9 * best.cost <= x.cost <= 1.1 * best.cost)
    mixes = sorted([*apart, best], key=lambda mix: mix.cost)
    costs, series = [round(mix.cost) for mix in mixes], _series(aim, mixes)
    reach = max(min(costs[-1], max(3 * best.cost, 2 * flattens.cost)), 1)
    shown = sum(cost < reach for cost in costs) + 1

    def draw(size: Size) -> Figure:
        data: list[dict[str, Any]] = []
        for each in series:
            found = [x for x in each.estimates[:shown] if x]
            if each is series[-1]:
                low, high = ([round(getattr(x, end), 6) for x in found] for end in ("lo", "hi"))
                data.insert(
                    0, base.shading(costs[:shown], low, high, base.faded(each.look.colour, 0.13))
                )
            hover = [f"{words.money(at)}: {x}" for at, x in zip(costs, found, strict=False)]
            data.append(
                {"x": costs[:shown], "y": [round(x.median, 6) for x in found], "name": each.name}
                | {"mode": "lines", "line": {"color": each.look.colour, "dash": each.look.dash}}
                | {"hovertext": hover, "hoverinfo": "text"}
            )
        marks = {"This budget": best.cost, "Flattens": flattens.cost}
        notes = [
            label(text, at, 1, yref="paper", yanchor="top", yshift=-1.4 * size.font * row)
            | {"xanchor": "left" if at < 0.7 * reach else "right", "bgcolor": "#ffffff"}
            for row, (text, at) in enumerate(marks.items())
        ]
        return base.figure(
            size,
            data,
            xaxis=base.count_axis(
                "Spent",
                range=[0, reach],
                tickprefix="$",
                nticks=int(size.width / size.font / 9) + 1,
                tickangle=0,
            ),
            yaxis=base.count_axis(measure(aim), rangemode="tozero"),
            shapes=[base.rule("x", at) for at in marks.values()],
            annotations=notes,
            showlegend=len(series) > 1,
            hovermode="closest",
        )

    def table() -> Table:
        cells = zip(map(words.two_figures, costs), *(x.estimates for x in series), strict=True)
        columns = ["Spent, $", *(x.name for x in series)]
        return Table(f"By money spent: {measure(aim).lower()}", columns, list(cells))

    if not points[-1].cost:
        title = "More money would buy nothing from this date"
    elif flattens is points[-1]:
        title = (
            f"More money keeps helping, up to the {words.money(flattens.cost)} that can be spent"
        )
    else:
        title = f"More money does less and less, and flattens near {words.money(flattens.cost)}"
    subtitle = (
        f"{measure(aim)} by the best mix for each sum. At most about "
        f"{words.money(points[-1].cost)} can be spent. The band holds 95% of possible seasons and "
        "turnouts."
    )
    return Chart("curve", title, subtitle, note, draw, table)


def staff_chart(needs: Needs, note: str, table: Table) -> Chart:
    weeks, given = needs.weeks, needs.question.staff_hours

    def draw(size: Size) -> Figure:
        hover = [
            f"Week from {day_month(x.first_day)}: {x.doses:,} doses, {x.clinic_days:,} clinic days"
            for x in weeks
        ]
        bars: dict[str, Any] = {
            "type": "bar",
            "name": "Staff hours",
            "marker": {"color": base.HEAT[-1][1]},
        }
        bars |= {"x": [x.first_day.isoformat() for x in weeks], "hovertext": hover}
        bars |= {"y": [round(x.staff_hours) for x in weeks], "hoverinfo": "text"}
        beside = {"xref": "paper", "xanchor": "right", "yanchor": "bottom", "bgcolor": "#ffffff"}
        shown = [] if given is None else [given]
        return base.figure(
            size,
            [bars],
            xaxis=base.date_axis(size),
            yaxis=base.count_axis("Staff hours a week", rangemode="tozero"),
            shapes=[base.rule("y", x) | {"line": {"color": base.INK, "width": 2}} for x in shown],
            annotations=[label("The hours that you have", 1, x, **beside) for x in shown],
        )

    hours = f"{words.two_figures(needs.busiest('staff_hours')):,}"
    subtitle = (
        f"Staff hours in each week, at {needs.doses_an_hour:.3g} doses for each hour of all staff."
    )
    return Chart(
        "staff",
        f"The busiest week needs about {hours} staff hours",
        subtitle,
        note,
        draw,
        lambda: table,
    )


def shortfall_chart(needs: Needs, outcome: str, note: str) -> Chart:
    found, noun = needs.shortfalls, words.NOUNS[outcome]
    rows = [f"{x.staff_hours:,} hours a week{' (yours)' * x.is_given}" for x in found]
    finest = 1 if needs.scenario.place.document.kind == "paper" else words.TENTH
    added = [words.rough(x.added[outcome], finest) for x in found]
    chosen = next((at for at, x in enumerate(found) if x.is_given), None)
    series = [Series(f"More {noun}", base.LATER, added)]
    whiskers = Whiskers(f"More {noun} if staff fall short", "Staff", rows, series, chosen)
    at = len(found) // 2 if chosen is None else chosen
    cost = words.amount(added[at], outcome, "more ")
    title = f"With only {found[at].staff_hours:,} staff hours a week, expect {cost}"
    subtitle = (
        f"More {noun} than with enough staff. Doses that cannot be given wait in stock. Lines hold "
        "95% of simulations."
    )
    return Chart("shortfall", title, subtitle, note, whiskers.draw, whiskers.table)
