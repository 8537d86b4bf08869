"""Each dataset from a file downloaded by hand, or its service, or else the last good copy."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import Any, Generic, TypeVar

from model.dates import full_date
from model.errors import InputError
from model.local.coverage import COVERAGE, Surveyed
from model.local.surveillance import ADMISSIONS, POPULATION, VISITS
from model.region import Provenance
from vaxdash.importers.feeds import cdc, census, client, fluvaxview
from vaxdash.importers.feeds.client import Fault
from vaxdash.importers.feeds.states import State
from vaxdash.services.cache import DISK_FAULTS, open_disk
from vaxdash.services.service import Service
from vaxdash.services.uploads import Upload

Value = TypeVar("Value")

TRACTS = "tracts"
PUBLISHERS = {
    POPULATION: "The Census Bureau's site",
    ADMISSIONS: "CDC's NHSN",
    VISITS: "CDC's NSSP",
    COVERAGE: "CDC's FluVaxView",
    TRACTS: "CDC's Social Vulnerability Index",
}
CENSUS_KEEPS_FOR = timedelta(1)  # so that choosing a state and then its county is one download


class FeedError(InputError):
    """A dataset cannot be had. `addresses` are where a person can download it."""

    def __init__(self, reason: str, addresses: Sequence[str] = ()) -> None:
        self.reason, self.addresses = reason, tuple(addresses)
        super().__init__({"feeds": reason})


@dataclass(frozen=True)
class Fetched(Generic[Value]):
    value: Value
    source: Provenance
    trouble: str = ""  # why this is an earlier copy


def dataset_of(data: bytes) -> str | None:
    """Which dataset a file is, if it was downloaded from one of our addresses."""
    if census.is_county_file(data):
        return POPULATION
    names = {cdc.NHSN: ADMISSIONS, cdc.NSSP: VISITS, cdc.FLUVAXVIEW: COVERAGE}
    return names.get(cdc.dataset_of(data) or "")


def source_of(what: str, address: str, data: bytes, when: datetime | None = None) -> Provenance:
    stamp = (when or datetime.now(UTC)).isoformat(timespec="seconds")
    digest = hashlib.sha256(data).hexdigest()
    return Provenance(what=what, address=address, fetched_at=stamp, digest=digest)


def why_off(service: Service) -> str:
    """Empty if the services may be called."""
    settings = service.settings
    if settings.public:
        return "This is a public, read-only site, so it fetches nothing."
    if settings.feeds or (settings.feeds is None and service.on_loopback):
        return ""
    who = "Its operator can set" if service.shared else "Set"
    return (
        f"Feeds are off{' on this server' * service.shared}, so nothing was fetched. {who} "
        "VAXDASH_FEEDS=1 to allow calls to the Census Bureau and CDC."
    )


class Feeds:
    """Make one only for a click or a command. `keeps=False` neither reads nor writes copies."""

    def __init__(
        self, service: Service, by_hand: Sequence[Upload] = (), *, keeps: bool = True
    ) -> None:
        self.service, self.keeps = service, keeps
        self.by_hand: dict[str, Upload] = {}
        for upload in by_hand:
            if (what := dataset_of(upload.data)) is None:
                message = "This is not a file from one of the addresses given. Save it unchanged."
                raise InputError({upload.name: message})
            self.by_hand[what] = upload

    def addresses(self, state: State, codes: Sequence[str], disease: str) -> dict[str, str]:
        """CDC's, by dataset."""
        host = self.service.settings.cdc_url
        return {
            ADMISSIONS: cdc.admissions_address(host, state, disease),
            VISITS: cdc.visits_addresses(host, state, codes, disease)[0],
        }

    def counties(self, state: State) -> Fetched[census.Counties]:
        def read(data: bytes) -> census.Counties:
            counties = census.read_counties(data)
            if counties.state != state:
                raise Fault(f"sent the counties of {counties.state.name}, not of {state.name}")
            return counties

        addresses = census.census_addresses(self.service.settings.census_url, state, date.today())
        return self.fetch(POPULATION, addresses, read, CENSUS_KEEPS_FOR)

    def admissions(self, state: State, disease: str) -> Fetched[cdc.Admissions]:
        address = self.addresses(state, (), disease)[ADMISSIONS]
        return self.fetch(ADMISSIONS, [address], lambda x: cdc.read_admissions(x, state, disease))

    def visits(self, state: State, codes: Sequence[str], disease: str) -> Fetched[cdc.Visits]:
        addresses = cdc.visits_addresses(self.service.settings.cdc_url, state, codes, disease)
        return self.fetch(VISITS, addresses, lambda x: cdc.read_visits(x, state, disease))

    def coverage(self, state: State) -> Fetched[list[Surveyed]]:
        address = fluvaxview.address(self.service.settings.cdc_url, state)
        return self.fetch(COVERAGE, [address], lambda x: fluvaxview.read_coverage(x, state))

    def fetch(
        self,
        what: str,
        addresses: Sequence[str],
        read: Callable[[bytes], Value],
        keeps_for: timedelta | None = None,
    ) -> Fetched[Value]:
        """`addresses` are tried in turn for as long as they are missing or not understood."""
        if upload := self.by_hand.get(what):
            try:
                return Fetched(read(upload.data), source_of(what, upload.name, upload.data))
            except Fault as fault:
                reason = f"{upload.name} cannot be used: {PUBLISHERS[what]} {fault}."
                raise FeedError(reason, addresses[:1]) from None
        if reason := why_off(self.service):
            raise FeedError(reason, addresses[:2])
        kept = self._kept(what, addresses, read)
        when = datetime.fromisoformat(kept.source.fetched_at) if kept else None
        if kept and when and keeps_for and datetime.now(UTC) - when < keeps_for:
            return kept
        try:
            return self._download(what, addresses, read)
        except Fault as fault:
            reason = f"{PUBLISHERS[what]} {fault}"
            if kept is None or when is None:
                raise FeedError(f"{reason}.", addresses[:2]) from None
            trouble = (
                f"{reason}, so the copy fetched on {full_date(when.astimezone().date())} is used."
            )
            return Fetched(kept.value, kept.source, trouble)

    def _download(
        self, what: str, addresses: Sequence[str], read: Callable[[bytes], Value]
    ) -> Fetched[Value]:
        address, *older = addresses
        try:
            data = client.get(address)
        except Fault as fault:
            if fault.status in (400, 404) and older:
                return self._download(what, older, read)
            raise
        found = Fetched(read(data), source_of(what, address, data))
        if self.keeps:
            with suppress(*DISK_FAULTS):
                stamp = json.dumps(found.source.fetched_at).encode()
                self._copies.set(address, stamp + b"\n" + data)
        return found

    def _kept(
        self, what: str, addresses: Sequence[str], read: Callable[[bytes], Value]
    ) -> Fetched[Value] | None:
        for address in addresses if self.keeps else ():
            with suppress(Fault, ValueError, *DISK_FAULTS):
                stamp, _, data = self._copies.get(address, b"").partition(b"\n")
                when = datetime.fromisoformat(json.loads(stamp))
                return Fetched(read(data), source_of(what, address, data, when))
        return None

    @cached_property
    def _copies(self) -> Any:
        # Not in the cache folder, which a container loses on restart: they cannot be made again.
        return open_disk(self.service.settings.data_dir / "feeds", 256)
