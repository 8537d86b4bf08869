"""What the profile reports have in common."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from model.profile import MODEL_VERSION
from model.profile.effect import CUT_SHORT
from model.profile.scenario import BEFORE
from model.profile.simulation import Runs
from vaxdash.profile.charts.lines import Line, Lines, Mark
from vaxdash.profile.reports import words
from vaxdash.profile.view import ProfileView
from vaxdash.reporting.charts.base import Chart, Look
from vaxdash.reporting.report import NOT_A_FORECAST, Report
from vaxdash.version import __version__

YOURS, NO_VACCINE = "Your vaccine", "No vaccine"
STAMP = f"vaxdash {__version__}, profile model version {MODEL_VERSION}"


def profile_report(
    view: ProfileView, title: str, headline: str, notes: Sequence[str] = (), **parts: Any
) -> Report:
    return Report(
        title=title,
        place=view.profile.place.name,
        setting=view.setting,
        headline=" ".join(words.qualified(view, headline).split()),
        cautions=words.cautions(view),
        caveat=" ".join(filter(None, [NOT_A_FORECAST, *notes, words.disease_words(view)])),
        assumptions=words.assumptions_table(view),
        summary=words.summary(view),
        limits=words.limits(view),
        stamp=f"{STAMP}, seed {view.profile.seed}",
        link=view.values(),
        **parts,
    )


def if_before(view: ProfileView, sentence: str) -> str:
    """For an analysis that always vaccinates first, whatever the programme."""
    if view.profile.programme == BEFORE:
        return sentence
    return f"If the vaccine came before the epidemic instead: {sentence[0].lower()}{sentence[1:]}"


def lines_chart(
    key: str,
    title: str,
    subtitle: str,
    lines: Lines,
    view: ProfileView,
    varied: Collection[str] = (),
) -> Chart:
    if any(course in CUT_SHORT for line in lines.lines for course in line.courses):
        day = view.profile.horizon_days
        subtitle += f" Rings: the epidemic is not over by day {day}, so more will come."
    note, caption = words.summary(view, varied), words.caption(view)
    return Chart(key, title, subtitle, note, lines.draw, lines.table, caption=caption)


def over_time(
    view: ProfileView, runs: Mapping[str, tuple[Look, Runs]], *, cumulative: bool = False
) -> Lines:
    profile, factor = view.profile, view.units.factor
    lines = [
        Line(name, look, factor * (run.cumulative if cumulative else run.daily)[view.outcome])
        for name, (look, run) in runs.items()
    ]
    return Lines(
        f"{view.counted} {'so far' if cumulative else 'a day'}",
        "Days since the first infections",
        np.arange(profile.horizon_days + 1.0),
        lines,
        []
        if profile.programme == BEFORE
        else [Mark("Campaign starts", profile.campaign_start_day)],
    )
