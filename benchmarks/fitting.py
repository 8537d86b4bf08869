"""Fits and plans on real admissions by state. Each season sees only earlier ones.

    python -m benchmarks.fitting FOLDER [--states all|PA,TX] [--only weeks,season,...] [--year 2025]

`season_counts.py` describes the folder. By default it takes twelve states spread evenly through
the file, from those that did not serve to choose the settings.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import report
from benchmarks.season_counts import DISEASES, NATION, Counts
from benchmarks.simulated_seasons import trials
from model.diseases import DiseaseDocument, bundled_disease
from model.fitting import fit, fitted_region, outlook, scoring
from model.fitting.backtesting import HORIZON_WEEKS, projected_counts
from model.fitting.outlooks import Range, default_plan
from model.fitting.preparing import filter_for
from model.fitting.series import SHORTFALLS
from model.places import new_region
from model.region import Observed, Region
from model.rollout.inputs.scenario import Scenario
from model.rollout.running import run_plans

FOLDER = Path(__file__).parent.parent.parent / "shared/samples/seasons"
CHOSEN_ON = ("AK", "DE", "GA", "IN", "ME", "MI", "NE", "NM", "OH", "RI", "TX", "WV")
PLAN_DAYS = ((11, 15), (11, 30), (12, 15), (12, 31))  # plans start from the Saturday on or before
COUNTY, SIMULATED = 50_000, 100
Row = dict[str, Any]


class Study:
    """One disease in some states, in every season or in the one that starts in `year`."""

    def __init__(self, folder: Path, disease: str, states: str, year: int | None = None) -> None:
        self.counts = counts = Counts(folder, disease)
        self.years = [each for each in counts.years() if year in (None, each)]
        named = {counts.names[place]: place for place in counts.states}
        if states == "default":
            fresh = [name for name in named if name not in CHOSEN_ON] or list(named)
            states = ",".join(fresh[len(fresh) * n // 12] for n in range(12))
        wanted = named if states == "all" else dict.fromkeys(states.split(","))
        self.places = [named[name] for name in wanted if name in named]
        path, self.scores = folder / f"{disease}_hub_scores.csv", {}
        if path.exists():
            rows = pd.read_csv(path, dtype={"location": str}, index_col=[0, 1, 2])
            self.scores = rows.dropna().to_dict("index")
        self.document = cache(self._document)

    def _document(self, year: int) -> DiseaseDocument:
        bundled = bundled_disease(self.counts.disease)
        assert bundled.season is not None
        usual = self.counts.usual_season(before=date(year, 8, 1)).tolist()
        return bundled.replace(season=bundled.season.model_dump() | {"usual_admissions": usual})

    def seasons(self) -> Iterator[tuple[int, str]]:
        return ((year, place) for year in self.years for place in self.places)

    def region(self, year: int, people: int) -> Region:
        return new_region("State", self.document(year), int(people), date(year, 8, 1))

    def series(self, year: int, place: str) -> "pd.Series[float]":
        """With the earlier seasons, as a user's file or a feed has them."""
        return self.counts.weekly[place][: f"{year + 1}-08-31"]

    def own(self, year: int, place: str) -> tuple[Region, "pd.Series[float]"]:
        return self.region(year, self.counts.population[place]), self.series(year, place)

    def thinned(self, year: int, place: str) -> tuple[Region, "pd.Series[float]"]:
        """A county that keeps each of its state's admissions by chance."""
        series, rng = self.series(year, place), np.random.default_rng([year, int(place)])
        share = COUNTY / self.counts.population[place]
        kept = series.map(lambda n: (rng.random(int(n)) < share).sum(), na_action="ignore")
        return self.region(year, COUNTY), kept


def observed(series: "pd.Series[float]", lagging: bool = False) -> Observed:
    counts = tuple(None if np.isnan(n) else round(n) for n in series)
    first = series.index[0].date() - timedelta(6)
    return Observed(source="", first_date=first, days_each=7, counts=counts, lagging=lagging)


def weekly_rows(
    region: Region, series: "pd.Series[float]", wanted: Callable[..., bool]
) -> list[Row]:
    """The backtest's projections, from one pass of the filter, where `wanted(origin)`."""
    rows, truth = [], {day.date(): n for day, n in series.dropna().items()}
    with filter_for(region, observed(series)) as run:
        for update in run.run(lambda share: None):
            today = update.week.days.stop
            if not update.week.days_seen or not wanted(origin := run.date_of(today - 1)):
                continue
            spans = [range(today + 7 * n, today + 7 * n + 7) for n in range(HORIZON_WEEKS)]
            drawn = projected_counts(run, update, spans, np.random.default_rng(today))
            for ahead, draws in enumerate(drawn, 1):
                if (count := truth.get(origin + timedelta(7 * ahead))) is not None:
                    rows.append({"origin": origin, "ahead": ahead, **_scored(draws, count)})
    return rows


def _scored(draws: Any, count: float) -> Row:
    quantiles = np.quantile(draws, scoring.LEVELS)
    inside = quantiles[scoring.LO] <= count <= quantiles[scoring.HI]
    return {"wis": scoring.weighted_interval_score(quantiles, count), "inside": inside}


def weeks(studies: dict[str, Study]) -> None:
    """One to four weeks ahead, from the hub's own origins: total score over the hub's."""
    for disease, study in studies.items():
        rows = []
        for year, place in study.seasons():
            hub = {key[1:]: x for key, x in study.scores.items() if key[0] == place}
            region, series = study.own(year, place)
            if any((str(day.date()), 1) in hub for day in series[f"{year}-08-07" :].index[:-4]):
                found = weekly_rows(region, series, lambda day, hub=hub: (str(day), 1) in hub)
                keyed = ((row, (str(row["origin"]), row["ahead"])) for row in found)
                rows += [row | hub[key] | {"year": year} for row, key in keyed if key in hub]
        for year, part in _by_season(rows):
            ours, baseline, ensemble = part[["wis", "baseline_wis", "ensemble_wis"]].sum()
            name, met = f"{disease} {year}", None
            if (disease, year) == ("influenza", "2024-25"):
                met = bool(ours / ensemble <= 0.9)
            detail = f"{ours / baseline:.2f} of the baseline's (ensemble {ensemble / baseline:.2f})"
            report(f"{name}: score over the ensemble's", f"{ours / ensemble:.2f}", detail, met)
            _report_coverage(name, part)
            late = part[[day.month in range(2, 8) for day in part["origin"]]]
            if len(late):
                ratio = late["wis"].sum() / late["ensemble_wis"].sum()
                report(f"{name}: the same score, February to July", f"{ratio:.2f}")


def _report_coverage(name: str, part: pd.DataFrame) -> None:
    inside = part["inside"].mean()
    met = bool(0.9 <= inside <= 0.98)
    report(f"{name}: inside the 95% band", f"{inside:.1%}", f"{len(part):,} projections", met)


def _by_season(rows: list[Row]) -> Iterator[tuple[str, pd.DataFrame]]:
    if rows:
        table = pd.DataFrame(rows)
        for year in sorted(set(table["year"])):
            yield f"{year}-{(year + 1) % 100:02d}", table[table["year"] == year]
        yield "all", table


def origins(year: int, series: "pd.Series[float]") -> list[date]:
    days = (date(year, *day) for day in PLAN_DAYS)
    saturdays = (day - timedelta((day.weekday() + 2) % 7) for day in days)
    return [day for day in saturdays if np.isfinite(series.get(str(day), np.nan))]


def plan_rows(
    year: int,
    region: Region,
    series: "pd.Series[float]",
    counts: Observed | None = None,
    every: int = 1,
) -> Iterator[Row]:
    """The default plan from each origin against what came, up to the last count in May."""
    series = series[: f"{year + 1}-05-31"].dropna()
    if series.empty or series.index[-1] < pd.Timestamp(year + 1, 4, 1):
        return
    peak = series[f"{year}-08-07" :].idxmax().date()
    for origin in origins(year, series)[::every]:
        whole = series.asfreq("7D")
        fitted = fitted_region(region, fit(region, counts or observed(whole), origin))
        result, truth = default_plan(fitted), series[str(origin) :][1:].sum()
        counted = [str(week.saturday) in series.index for week in result.weeks]
        rest = Range.of(result.plan.weekly("admissions")[counted].sum(axis=0))
        week = outlook(fitted, lambda *_, known=result, **__: [known]).peak_week
        yield {
            "year": year,
            "inside": rest.lo <= truth <= rest.hi,
            "width": rest.hi / max(rest.lo, 1),
            "miss": np.log(max(rest.median, 1) / max(truth, 1)),
            "peak": week.lo <= peak <= week.hi,
            "peak_half": week.early <= peak <= week.late,
        }


def _report_plans(name: str, rows: list[Row], aims: bool, by_season: bool = False) -> None:
    for year, part in list(_by_season(rows))[0 if by_season else -1 :]:
        inside, width = part["inside"].mean(), part["width"].median()
        miss, bias = np.exp(part["miss"].abs().median()), np.exp(part["miss"].median())
        peaks = f"95% range {part['peak'].mean():.0%}, middle half {part['peak_half'].mean():.0%}"
        lines = [
            ("inside the 95% range", f"{inside:.0%}", f"{len(part)} plans", inside >= 0.85),
            ("top over bottom", f"{width:.1f}", "median", width <= 8),
            ("typical miss", f"{miss:.2f}", f"the median is {bias:.2f} of the truth", miss <= 1.6),
        ]
        for what, figure, detail, met in lines:
            judged = bool(met) if aims and year == "all" else None
            report(f"{name} {year}: {what}", figure, detail, judged)
        if name != "covid":  # its year's peak may be the summer's, before the counts begin
            report(f"{name} {year}: peak week inside", "", peaks)


def season(studies: dict[str, Study]) -> None:
    """The rest of the season, from plans made in November and December."""
    for disease, study in studies.items():
        aims, rows = disease == "influenza", []
        for year, place in study.seasons():
            rows += plan_rows(year, *study.own(year, place), every=1 if aims else 2)
        _report_plans(disease, rows, aims, by_season=True)


def county(studies: dict[str, Study]) -> None:
    """Influenza in a county of 50,000, made by thinning each state's counts."""
    study, plans, weekly = studies["influenza"], [], []
    for year, place in study.seasons():
        region, series = study.thinned(year, place)
        plans += plan_rows(year, region, series, every=2)
        weekly += weekly_rows(region, series, lambda day: day.month in (11, 12, 1, 2, 3))
    inside = np.mean([row["inside"] for row in weekly])
    report("county, 1 to 4 weeks: inside the 95% band", f"{inside:.1%}", "both ends count")
    _report_plans("county", plans, aims=False)


def estimate(studies: dict[str, Study]) -> None:
    """Influenza in a place that only follows a larger one: each state from the nation's counts."""
    study, rows = studies["influenza"], []
    people = study.counts.population
    for year, place in study.seasons():
        nation = observed(study.series(year, NATION))
        sizes = int(people[NATION]), int(people[place])
        counts = Observed.from_state("", nation.first_date, nation.counts, *sizes, lagging=False)
        rows += plan_rows(year, *study.own(year, place), counts, every=2)
    _report_plans("estimated", rows, aims=False)


def lag(studies: dict[str, Study]) -> None:
    """Influenza with the newest week cut as first reports are: score over that on final counts."""
    study, rng = studies["influenza"], np.random.default_rng(0)
    rows: dict[str, list[Row]] = {"final": [], "allowed for": [], "ignored": []}
    for year, place in study.seasons():
        region, series = study.own(year, place)
        for origin in pd.date_range(f"{year}-11-20", f"{year + 1}-02-28", freq="4W-SAT"):
            final, coming = series[:origin], series[origin:][1 : 1 + HORIZON_WEEKS]
            if len(coming.dropna()) < HORIZON_WEEKS or np.isnan(final.iloc[-1]):
                continue
            early = final.copy()
            early.iloc[-2:] *= np.exp(-np.array(SHORTFALLS[::-1]) * rng.exponential())[
                -len(early) :
            ]
            given = (observed(final), observed(early, lagging=True), observed(early))
            for found, counts in zip(rows.values(), given, strict=True):
                found += map(_scored, _from_the_end(region, counts), coming)
    best = sum(row["wis"] for row in rows.pop("final"))
    for name, found in rows.items():
        inside = f"{np.mean([row['inside'] for row in found]):.0%} inside the 95% band"
        report(f"first reports, {name}", f"{sum(x['wis'] for x in found) / best:.2f}", inside)


def _from_the_end(region: Region, counts: Observed) -> list[Any]:
    with filter_for(region, counts) as run:
        *_, update = run.run(lambda share: None)
        today = run.series.days
        spans = [range(today + 7 * n, today + 7 * n + 7) for n in range(HORIZON_WEEKS)]
        return list(projected_counts(run, update, spans, np.random.default_rng(today)))


def unfitted(studies: dict[str, Study]) -> None:
    """The bundled influenza seasons, which have seen these counts, against every state's."""
    study = studies["influenza"]
    counts = study.counts
    rates = counts.weekly[counts.states] / counts.population[counts.states] * 1e5
    real = pd.concat(
        [rates[f"{y}-09-01" : f"{y + 1}-05-31"].reset_index(drop=True) for y in study.years],
        axis=1,
    ).fillna(0)
    region = new_region("County", "influenza", 1_000_000, date(2026, 8, 1))
    [result] = run_plans([Scenario(region=region, runs=1000)])
    inside = [date(2026, 9, 1) <= week.saturday <= date(2027, 5, 31) for week in result.weeks]
    ours = result.plan.weekly("admissions")[inside] / 10
    lo, hi = np.quantile(ours.sum(axis=0), [0.025, 0.975])
    held = real.sum().between(lo, hi).mean()
    span = f"{lo:.0f} to {hi:.0f} per 100,000"
    report("unfitted: states' seasons inside", f"{held:.0%}", span, bool(held >= 0.85))
    report("unfitted: top over bottom", f"{hi / lo:.1f}", met=bool(hi / lo <= 8))
    for name, weekly in (("unfitted", ours), ("states", real.to_numpy())):
        peaks = np.quantile(weekly.argmax(axis=0), [0.1, 0.5, 0.9])
        days = ", ".join(f"{date(2026, 9, 5) + timedelta(7 * round(n)):%d %b}" for n in peaks)
        sharp = np.quantile(weekly.max(axis=0) / weekly.sum(axis=0), [0.1, 0.5, 0.9])
        shares = ", ".join(f"{x:.0%}" for x in sharp)
        report(f"{name}: peak week; its share (10th, 50th, 90th)", "", f"{days}; {shares}")


def simulated(studies: dict[str, Study]) -> None:
    """Influenza seasons from the kernel, each fitted from a week in November to January."""
    for people in (1_000_000, COUNTY):
        region = new_region("County", "influenza", people, date(2026, 8, 1))
        size, peak, half = np.mean([x.inside for x in trials(region, SIMULATED)], axis=0)
        report(f"{people:,} people: size inside its 95% range", f"{size:.0%}", f"of {SIMULATED}")
        report(f"{people:,} people: peak week inside", f"{peak:.0%}", f"middle half {half:.0%}")


def speed(studies: dict[str, Study]) -> None:
    """One whole season, once the kernels are compiled."""
    study = studies["influenza"]
    region, series = study.own(*list(study.seasons())[-1])
    fit(region, observed(series))
    start = time.process_time()
    fit(region, observed(series))
    took = time.process_time() - start
    report("fit of one season, CPU seconds", f"{took:.2f}", met=took < 10)


PARTS = {
    part.__name__: part
    for part in (weeks, season, county, estimate, lag, unfitted, simulated, speed)
}


def main(
    folder: Path = FOLDER,
    states: str = "default",
    only: str = ",".join(PARTS),
    year: int | None = None,
) -> None:
    present = [name for name in DISEASES if (folder / f"{name}_admissions.csv").exists()]
    if not present:
        raise SystemExit(f"{folder} has no influenza_admissions.csv or covid_admissions.csv.")
    studies = {name: Study(folder, name, states, year) for name in present}
    for name, study in studies.items():
        print(f"{name}: {' '.join(study.counts.names[study.places])}")
    for name in only.split(","):
        if name in ("weeks", "season") or "influenza" in studies:
            print(f"\n{PARTS[name].__doc__}")
            PARTS[name](studies)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--states", default="default", help="all, or abbreviations with commas")
    parser.add_argument("--only", default=",".join(PARTS), help=f"of {', '.join(PARTS)}")
    parser.add_argument("--year", type=int, help="score only the season that starts in this year")
    main(**vars(parser.parse_args()))
