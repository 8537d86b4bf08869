"""The last step: fit the draft to its admissions in the background, and show what was found."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from model.errors import InputError
from model.fitting import Backtest, Fit, fitted_region
from model.region import Region
from vaxdash.city.fits import backtest_of, fit_and_backtest
from vaxdash.city.pages.state import LINK_SPECS, City
from vaxdash.city.reports.findings import findings_report
from vaxdash.city.reports.fit import fit_sentence
from vaxdash.reporting.report import Report
from vaxdash.services.jobs import Job
from vaxdash.services.region_files import read_findings
from vaxdash.services.service import Service
from vaxdash.ui.cards import chart_card, prose, short_answer, table_card
from vaxdash.ui.controls import Box
from vaxdash.ui.elements import action, job_progress
from vaxdash.ui.frame import link
from vaxdash.ui.page import Screen


@dataclass
class Fitting:
    service: Service
    city: City

    @cached_property
    def saved(self) -> tuple[Region, Mapping[str, Any]] | None:
        """The fitted region that the link names, when it names no draft."""
        named = self.city.link
        if "draft" in named or "region" not in named:
            return None
        region = self.service.region(named["region"], named["revision"])
        found = region.fitted and self.service.store.saved_region(region.id, region.revision).fit
        return (region, found) if found else None

    @property
    def until(self) -> date | None:
        """By default a season's newest count; or the eve of the decision, a month or more in."""
        region = self.city.draft.preview
        late = region.decision_date - region.start_date > timedelta(28) and not region.is_seasonal
        return self.city.until or (region.decision_date - timedelta(1) if late else None)

    @property
    def key(self) -> str:
        if self.saved:
            return f"backtest {self.saved[0].digest}"
        return f"fit {self.city.draft.preview.digest} {self.until}"

    @cached_property
    def job(self) -> Job | None:
        return self.service.jobs.status(self.key)

    def controls(self) -> list[Box]:
        values = {"until": self.until, "capacity": self.capacity}
        return [Box(key, LINK_SPECS[key], value) for key, value in values.items()]

    def start(self) -> None:
        """Fit the draft. For a fit that was saved without a backtest, make that."""
        if self.saved:
            self.service.jobs.start(self.key, partial(backtest_of, self.saved[0], 1))
            return
        region, until = self.city.draft.region(), self.until
        threads = max(self.service.settings.threads - 1, 1)  # leave one for the sliders

        def work(progress: Callable[[float], None]) -> dict[str, Any]:
            return fit_and_backtest(region, until, threads, progress)

        self.service.jobs.start(self.key, work)

    def findings(self) -> Mapping[str, Any]:
        if self.saved:
            tested = self.job.result if self.job and self.job.state == "done" else {}
            return {**self.saved[1], **tested}
        if self.job is None or self.job.state != "done":
            raise InputError({"fit": "Press “Fit to the admissions” first."})
        return dict(self.job.result)

    @cached_property
    def found(self) -> tuple[Fit, Backtest | None]:
        return read_findings(self.findings())

    @cached_property
    def region(self) -> Region:
        return (
            self.saved[0] if self.saved else fitted_region(self.city.draft.preview, self.found[0])
        )

    @cached_property
    def capacity(self) -> int | None:
        """As typed here, or else the beds that are kept with the place for this disease alone."""
        store = self.service.store
        if self.city.capacity or not self.saved:
            return self.city.capacity
        region = self.saved[0]
        with suppress(InputError, ValueError, LookupError, TypeError):  # A file may be damaged.
            if name := store.attached(region.id, "beds"):
                kept = store.document(name, "beds")
                if kept["diseases"] == [region.document.id]:
                    return int(LINK_SPECS["capacity"].read(kept["beds"]))
        return None

    def report(self) -> Report:
        findings, link = self.findings(), self.city.values()
        if self.capacity:
            link = {**link, "capacity": self.capacity}
        return findings_report(self.region, findings, self.service.run, self.capacity, link)

    def build(self, screen: Screen) -> list[Component]:
        until, capacity = (control.build(screen) for control in self.controls())
        top = [] if self.saved else [until]
        if not self.saved and (self.job is None or self.job.state != "done"):
            return self._before(top)
        report = self.report()
        onward = action("Save, and plan from this fit", "plan-from-fit", kind="primary")
        if self.saved:
            where = {"region": self.saved[0].id, "revision": self.saved[0].revision}
            onward = link("Plan from this fit", "", where, className="button primary")
        notes = prose("Before you rely on it", [html.Ul([html.Li(x) for x in report.limits])])
        charts = [html.Div(chart_card(x, screen, screen.chart(0.5, 280))) for x in report.charts]
        tables = [table_card(table) for table in report.tables]
        checks = [html.P(fit_sentence(self.found[0])), *self._testing()]
        quality = prose("How well the model follows the counts", checks)
        cards = [*charts, quality, notes, *tables]
        if report.charts[0].key == "season":
            top.append(capacity)
            cards = [*charts[:2], tables[0], notes, quality, *charts[2:], *tables[1:]]
        row = html.Div([*top, onward], className="row until")
        return [short_answer(report), row, html.Div(cards, className="cards")]

    def _testing(self) -> list[Component]:
        if self.found[1] or "untested" in self.findings():
            return []
        if self.job and self.job.state == "running":
            return [job_progress(self.job, "Testing", "cancel-fit")]
        return [html.Div(action("Test it on past weeks and seasons", "fit"))]

    def _before(self, top: list[Component]) -> list[Component]:
        words = (
            "Fitting makes the model follow your hospital admissions, so that plans start from "
            "where things stand here. It also checks how well the model would have done in past "
            "weeks. This step is optional."
        )
        if self.city.draft.preview.is_seasonal:
            words += " It gives you an outlook: when this season may peak, and how high."
        if self.job and self.job.state == "running":
            top.append(job_progress(self.job, "Fitting", "cancel-fit"))
        elif "admissions" in self.city.draft.preview.observed:
            top.append(action("Fit to the admissions", "fit", kind="primary"))
        else:
            top = [action("Add admissions first", "step", "observed")]
        message = self.job.message.partition(": ")[2] or self.job.message if self.job else ""
        card = [
            html.P(words),
            html.Div(top, className="row until"),
            html.P(message, className="error", role="alert"),
        ]
        return [
            html.H1("Fit the model to your admissions", id="headline"),
            html.Section(card, className="card prose stack"),
        ]
