"""All that is said of a place this week. Each part is worked out when it is first asked for."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model.budget.needs import Needs
from model.errors import InputError
from model.fitting import since_last_week, track_record
from model.region import Region
from model.rollout.inputs.scenario import Scenario
from vaxdash.areas.summary import Summary, summary
from vaxdash.budget.advice import Advice, advice
from vaxdash.reporting.setting import Setting
from vaxdash.rollout.effect import Effect, effect_of
from vaxdash.services.places import split_name
from vaxdash.services.service import Service
from vaxdash.services.store import FIT_SUFFIX
from vaxdash.week.topics import action, doubt, vaccination
from vaxdash.week.topics.base import Answer, Topic, capital, has_outlook, joined, listed
from vaxdash.week.topics.hospitals import hospitals
from vaxdash.week.topics.season import Season, season
from vaxdash.week.view import View

REVISIONS_BACK = 12  # enough for a month of refreshes, with corrections between them


class News(NamedTuple):
    changes: list[str]  # since last week
    record: str  # how the last month's outlooks turned out
    held: str  # the same in brief


@dataclass(frozen=True)
class Briefing:
    """The budget, the map and whom to reach are for the first disease; the rest covers both."""

    service: Service
    view: View

    @property
    def region(self) -> Region:
        return self.view.region

    @property
    def place(self) -> str:
        return split_name(self.region.name)[0]

    @cached_property
    def setting(self) -> Setting:
        own = Setting.of(self.region)
        if self.view.other is None:
            return own
        diseases = capital(listed([x.document.in_sentence for x in self.view.regions]))
        notes = {x.document.in_sentence: Setting.of(x).data_note for x in self.view.regions}
        data = own.data_note
        if len(set(notes.values())) > 1:
            data = "; ".join(f"{name}: {x or 'No local counts'}" for name, x in notes.items())
        label = f"{self.place} · {diseases}, {self.region.season_label}"
        return Setting(label, data, own.assumed, (), own.rows)

    @cached_property
    def cautions(self) -> list[str]:
        """One that holds for only one of two diseases is labelled with it."""
        each = [doubt.cautions(x, self._fit_notes(x)) for x in self.view.regions]
        shared = [text for text in each[0] if text in each[-1]]
        own = [
            f"{region.document.name}: {text}"
            for region, texts in zip(self.view.regions, each, strict=True)
            for text in texts
            if text not in shared
        ]
        return own + shared

    def _fit_notes(self, region: Region) -> list[str]:
        findings = region.fitted and self.service.saved(region.id, region.revision).fit
        return list(findings["fit"].get("notes", ())) if findings else []

    @cached_property
    def effects(self) -> list[Effect]:
        return [effect_of(Scenario(region=x), self.service.run) for x in self.view.regions]

    @cached_property
    def seasons(self) -> list[Season]:
        return [season(effect, self.service.run) for effect in self.effects]

    @property
    def headline(self) -> str:
        return self.seasons[0].headline

    @cached_property
    def hospitals(self) -> Topic:
        return hospitals(self.view.regions, self.view.beds, self.service.run)

    @cached_property
    def vaccination(self) -> Topic:
        first, *others = self.effects
        return vaccination.vaccination(first, self._unfitted, others, self.service.run)

    @property
    def _unfitted(self) -> Region | None:
        """None if only the fit was kept, as in an imported file."""
        region = self.region
        with suppress(InputError):
            if region.fitted:
                region = self.service.saved(region.id, region.revision).unfitted()
            if region.fitted:
                region = self.service.unfitted(region.id.removesuffix(FIT_SUFFIX))
        same = (region.disease_label, region.population) == (
            self.region.disease_label,
            self.region.population,
        )
        return region if same and not region.fitted else None

    @cached_property
    def whom(self) -> Topic:
        found = self.advice.answer
        lines = () if isinstance(found, Needs) else found.best.lines
        ages = {age for line in lines for age in line.action.ages}
        return vaccination.whom(self.effects[0], self.service.run, ages)

    @cached_property
    def advice(self) -> Advice:
        return advice(self.service, self.region, self.view.dollars)

    @cached_property
    def decision(self) -> Topic:
        return action.decision(self.advice, self.view.decision)

    @cached_property
    def areas(self) -> Summary | None:
        return summary(self.service, self.region)

    @cached_property
    def where(self) -> Topic:
        return action.where(self.areas)

    @cached_property
    def sureness(self) -> Topic:
        return doubt.sureness(self.region, self.news[0].record if self.news[0] else "")

    @cached_property
    def news(self) -> list[News | None]:
        """For each disease; None without an outlook."""
        return [self._news(x) if has_outlook(x) else None for x in self.view.regions]

    @property
    def has_news_ready(self) -> bool:
        fitted = filter(has_outlook, self.view.regions)
        return all(self.service.cache.get(f"week news {x.digest}") for x in fitted)

    def _news(self, region: Region) -> News:
        """Kept, as it takes a fit for each week that has no saved revision."""
        key, run = f"week news {region.digest}", self.service.run
        if kept := self.service.cache.get(key):
            return News(*json.loads(kept[0].tobytes()))
        earlier = []
        for revision in range(max(region.revision - REVISIONS_BACK, 1), region.revision):
            with suppress(InputError):
                earlier.append(self.service.region(region.id, revision))
        record = track_record(region, run, earlier)
        inside, checked = sum(x.inside for x in record.checked), len(record.checked)
        held = f"The counts fell inside the range of {inside} of the last {checked} outlooks."
        found = News(
            since_last_week(region, run, earlier),
            record.sentence,
            held if checked > 1 else record.sentence,
        )
        self.service.cache.put(key, [np.frombuffer(json.dumps(found).encode(), np.uint8)])
        return found

    @property
    def season_answers(self) -> list[Answer]:
        """The first disease's three, and the other disease in a line."""
        first, *others = self.seasons
        more = [Answer(f"And {x.region.document.in_sentence}?", "", x.headline) for x in others]
        return [*first.topic.answers, *more]

    @property
    def answers(self) -> list[Answer]:
        """The ten questions, in the order in which a briefing takes them."""
        topics = (self.hospitals, self.vaccination, self.whom, self.where, self.sureness)
        return [*self.decision.answers, *self.season_answers, *(x.answers[0] for x in topics)]

    @property
    def finding(self) -> str:
        return joined(*(x.headline for x in self.seasons))
