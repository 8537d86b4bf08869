"""Methods and validation: the model in plain words, and the evidence for it."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from vaxdash.pages.agents.methods import agents_methods
from vaxdash.pages.base import Screen
from vaxdash.pages.cards import chart_card, table_card
from vaxdash.pages.elements import fold
from vaxdash.pages.profile.methods import profile_methods
from vaxdash.pages.rollout import RolloutPage
from vaxdash.pages.targeting.methods import targeting_methods, with_targeting
from vaxdash.reports.base import Report
from vaxdash.reports.methods import methods_report
from vaxdash.view import View

SOURCE = (
    "The model follows Wang, Du, Johnson, Pasco, Fox, Lachmann, McLellan and Meyers, Emerging "
    "Infectious Diseases 27(7), 2021, doi:10.3201/eid2707.210118 (“the paper”)."
)
DIAGRAM = (
    "Susceptible people become exposed. The exposed become infectious with no symptoms and "
    "recover, or infectious before symptoms and then symptomatic. The symptomatic recover or go to "
    "hospital, where they recover or die."
)
HOW = {
    "People": (
        "Everyone belongs to an age band and is at high or low risk. They meet at home, school, "
        "work and elsewhere, following the calendar. Twice a day, a random number of people moves "
        "along each arrow."
    ),
    "Doses": (
        "Each day's supply goes to the first phase that still has willing people, whether or not "
        "they have been infected. A dose protects after two weeks on average. By default 80% come "
        "back for a second, about 28 days after the first."
    ),
    "Deaths averted": (
        "Each plan is run many times. Every run is paired with a run without vaccine that shares "
        "its history up to the first dose. The difference within each pair is what the plan "
        "averts; we show the median and the middle 95% of pairs."
    ),
    "The ranges": (
        "They hold chance and doubt about efficacy. Chance alone gives about ±6 points for a "
        "vaccine that does nothing; “Matched chance” removes most of that. They hold doubt about "
        "transmission only if you give the reproduction number as a range."
    ),
}
ERRATA = (
    "The stated supply does not give the published results. The appendix says 10 million doses a "
    "week nationally, or 66,000 for Austin; the main text's 10,000 is a misprint. We use 100,000, "
    "fitted to the paper's tables. The cause of the difference is unknown. Nothing else is fitted.",
    "Peak weekly deaths are printed “per 100,000”, but match counts for the whole metro area.",
    "The share of hospital exits that are deaths is printed as one number, 0.0617. The paper's own "
    "formula, by age, gives its results, so we use the formula.",
    "In the printed equations everyone returns for a second dose in the end, which would use more "
    "doses than were delivered. Here 20% do not return.",
    "The printed high-risk shares differ from those in the starting table. We use the table.",
    "The paper calls its transmission rate a reproduction number of 1.2. Computed from its "
    "contacts for a school week it is 1.24. The slider keeps the paper's scale.",
)


def prose(title: str, children: Sequence[Component]) -> Component:
    return html.Section([html.H2(title), *children], className="card whole prose")


class MethodsPage(RolloutPage):
    path = "methods"
    name = "Methods and validation"

    def report(self, state: View) -> Report:
        return with_targeting(methods_report(state, self.service.run))

    def render(self, state: View, screen: Screen) -> Component:
        report = methods_report(state, self.service.run)
        checks, *parameters = map(table_card, report.tables)
        size = screen.chart(0.5, 300, sidebar=False)
        how = [html.Div([html.H3(title), html.P(text)]) for title, text in HOW.items()]
        diagram = html.Img(src="assets/model.svg", alt=DIAGRAM, width=900, height=230)
        cards = [
            prose("How it works", [diagram, html.Div(how, className="columns")]),
            *(html.Div(chart_card(x, screen, size), className="half") for x in report.charts),
            checks,
            prose("Where we depart from the printed paper", [html.Ol(list(map(html.Li, ERRATA)))]),
            prose("What it does not know", [html.Ul(list(map(html.Li, report.limits)))]),
            table_card(report.assumptions),
        ]
        return html.Main(
            [
                html.H1(report.headline, id="headline"),
                html.P(f"{SOURCE} {report.caveat}", className="caveat"),
                html.Div(cards, className="cards"),
                fold("Every parameter of the rollout model, with its source", parameters),
                targeting_methods(screen),
                profile_methods(),
                agents_methods(),
            ],
            id="results",
            tabIndex=-1,
            className="document",
        )
