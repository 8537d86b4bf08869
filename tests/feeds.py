"""The public services on loopback, as strict as the real ones, with invented figures."""

import json
import math
import re
import sqlite3
import threading
import time
from contextlib import closing, contextmanager, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import product
from urllib.parse import parse_qsl, urlsplit

from tests import tract_feed

NHSN, NSSP, FLUVAXVIEW = "ua7e-t2fy", "rdmq-nq56", "vh55-3he6"
# By state: its abbreviation, its name, and for each county its name, its people of each age in the
# latest year, and its share of visits over the state's (None where NSSP has no value).
PLACES = {
    "35": ("NM", "New Mexico", {
        "35001": ("Bernalillo County", 8000, 1.0),
        "35013": ("Doña Ana County", 2500, 1.5),
        "35021": ("Harding County", 8, None),
        "35049": ("Santa Fe County", 9492, 0.5),
    }),
    "42": ("PA", "Pennsylvania", {
        "42003": ("Allegheny County", 82_000, None),
        "42101": ("Philadelphia County", 18_000, None),
    }),
    "09": ("CT", "Connecticut", {
        "09110": ("Capitol Planning Region", 10_000, None),
        "09190": ("Western Connecticut Planning Region", 30_000, None),
    }),
    "08": ("CO", "Colorado", {
        "08031": ("Denver County", 8000, 2.0),
        "08041": ("El Paso County", 56_000, 1.0),
    }),
    "51": ("VA", "Virginia", {
        "51159": ("Richmond County", 100, 1.0),
        "51510": ("Alexandria city", 1800, 1.0),
        "51760": ("Richmond city", 2700, 1.0),
    }),
    "36": ("NY", "New York", {
        "36001": ("Albany County", 3000, 1.0),
        "36005": ("Bronx County", 16_000, None),
        "36047": ("Kings County", 30_000, None),
        "36061": ("New York County", 19_000, None),
        "36081": ("Queens County", 26_000, None),
        "36085": ("Richmond County", 6000, None),
    }),
}  # fmt: skip
# Influenza coverage in percent at the end of a season, and each state's gap to it in points.
COVERAGE = {
    "6 Months - 4 Years": 63.5, "5-12 Years": 56.1, "13-17 Years": 47.0, "18-49 Years": 32.4,
    "18-49 Years at High Risk": 80.0, "50-64 Years": 45.9, ">=65 Years": 69.1,
}  # fmt: skip
COVERAGE_GAP = {"35": -12, "09": 15}
OLD_COUNTIES = {"09": {"09003": ("Hartford County", 0, 3.0)}}  # NSSP has not changed over
PER_PERCENT = {"influenza": 1.5, "covid": 3.0}  # weekly admissions per 100,000
COLUMNS = {
    NHSN: [
        *("weekendingdate", "jurisdiction", "totalconfflunewadm", "totalconfc19newadm"),
        *("totalconfflunewadmperchosprep", "totalconfc19newadmperchosprep"),
    ],
    NSSP: [
        *("week_end", "geography", "county", "fips", "hsa"),
        *("percent_visits_influenza", "percent_visits_covid"),
        *("ed_trends_influenza", "ed_trends_covid"),
    ],
    FLUVAXVIEW: [
        *("vaccine", "geography_type", "geography", "fips", "year_season", "month"),
        *("dimension_type", "dimension", "coverage_estimate", "_95_ci"),
    ],
}


def last_saturday():
    return date.today() - timedelta((date.today().weekday() + 2) % 7 or 7)


def percent_of_visits(disease, saturday):
    """A state's: influenza peaks in late January, and COVID-19 twice a year."""
    days = (saturday - date(saturday.year - (saturday.month < 8), 8, 1)).days
    if disease == "covid":
        return round(0.42 + 0.2 * math.cos((days - 10) * 4 * math.pi / 365), 2)
    return round(0.06 + 6 / math.cosh((days - 175) / 36) ** 2, 2)


def state_people(state):
    return 86 * sum(each for _, each, _ in PLACES[state][2].values())


def admissions(state, disease, saturday):
    rate = PER_PERCENT[disease] * percent_of_visits(disease, saturday)
    return round(rate * state_people(state) / 100_000)


def coverage_rows():
    """The newest season has no figures yet, and the one before calls its oldest group otherwise."""
    for (state, (_, name, _)), year, month, (ages, usual) in product(
        PLACES.items(), range(2021, 2026), (11, 5), COVERAGE.items()
    ):
        share = (usual + COVERAGE_GAP.get(state, 0)) * (0.7 if month == 11 else 1)
        found = [f"{share:.1f}", f"{share - 4:.1f} to {share + 4:.1f}"]
        ages = "Greater 65" if (ages, year) == (">=65 Years", 2023) else ages
        where = ["Seasonal Influenza", "States/Local Areas", name, state]
        when = [f"{year}-{year - 1999}", month]
        yield [*where, *when, "Age", ages, *(["NR †"] * 2 if year == 2025 else found)]


def county_file(state, vintage, encoding="latin-1"):
    _, name, counties = PLACES[state]
    lines = ["SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,AGE,TOT_POP,TOT_MALE,TOT_FEMALE"]
    latest = vintage - 2018
    for code, (county, each, _) in counties.items():
        for year in range(1, latest + 1):
            people = each - (latest - year)
            row = f"{people},{people // 2},{people - people // 2}"
            lines += [f"050,{state},{code[2:]},{name},{county},{year},{x},{row}" for x in range(86)]
    return "\r\n".join([*lines, ""]).encode(encoding)


class Services:
    """Change its attributes between requests. `faults` maps part of an address to a fault."""

    def __init__(self):
        self.url = ""
        self.reset()

    def reset(self):
        self.newest, self.vintage = last_saturday(), date.today().year - 1
        self.faults, self.requests, self.encoding = {}, [], "latin-1"
        self.changed = {}  # by Saturday: NHSN's columns to overwrite, or None to leave the week out
        self.visits = {}  # by county and Saturday: the percent and the flag to send instead
        self.without = ()  # columns that a dataset no longer has
        self.recorded = {}  # by part of an address: the body to send

    @property
    def environment(self):
        hosts = {f"VAXDASH_{name}_URL": self.url for name in ("CENSUS", "CDC", "SVI")}
        return hosts | {"VAXDASH_FEEDS": "1"}

    def rows(self, dataset, states):
        if dataset == FLUVAXVIEW:
            yield from coverage_rows()
            return
        for week in (self.newest - timedelta(weeks=n) for n in reversed(range(220))):
            day = f"{week}T00:00:00.000"
            for state, (postal, name, counties) in states.items():
                if dataset == NHSN and self.changed.get(week, {}) is not None:
                    counts = [f"{admissions(state, x, week)}.0" for x in PER_PERCENT]
                    row = dict(
                        zip(COLUMNS[NHSN], [day, postal, *counts, "0.95", "0.95"], strict=True)
                    )
                    yield list((row | self.changed.get(week, {})).values())
                elif dataset == NSSP:
                    whole = {f"{state}000": ("All", 0, 1.0)}
                    for code, (county, _, times) in (
                        whole | OLD_COUNTIES.get(state, counties)
                    ).items():
                        shares = [
                            times and f"{times * percent_of_visits(x, week):.3f}"
                            for x in PER_PERCENT
                        ]
                        short = county.removesuffix(" County")
                        flag = "No Change" if times else "Data Unavailable"
                        if (code, week) in self.visits:
                            percent, flag = self.visits[code, week]
                            shares = [str(percent)] * 2
                        yield [day, name, short, code.lstrip("0"), short, *shares, flag, flag]

    def query(self, dataset, given, renamed):
        """SODA's clauses are near enough to SQL for SQLite to be the judge of them."""
        columns = [x.replace("flu", "_flu") if renamed else x for x in COLUMNS[dataset]]
        columns = [f"{x}_old" if x in self.without else x for x in columns]
        named = {
            k: x for k, x in PLACES.items() if {*x[:2]} & {*given.get("$where", "").split("'")}
        }
        clauses = {"$select": "*", "$where": "1", "$order": "1", "$limit": "1000", "$offset": "0"}
        if not given.keys() <= clauses.keys():
            raise sqlite3.OperationalError("Unrecognized arguments")
        text = "SELECT {} FROM data WHERE {} ORDER BY {} LIMIT {} OFFSET {}"
        with closing(sqlite3.connect(":memory:")) as database:
            database.row_factory = sqlite3.Row
            database.execute(f"CREATE TABLE data ({', '.join(f'{x} TEXT' for x in columns)})")
            marks = ",".join("?" * len(columns))
            database.executemany(
                f"INSERT INTO data VALUES ({marks})", self.rows(dataset, named or PLACES)
            )
            found = database.execute(text.format(*(clauses | given).values()))
            return [{key: x for key, x in dict(row).items() if x is not None} for row in found]

    def answer(self, path, fault):
        for part, body in self.recorded.items():
            if part in path:
                return 200, body
        address = urlsplit(path)
        if address.path.startswith("/onemapservices/"):
            return tract_feed.answer(address.geturl(), fault)
        folder = "/programs-surveys/popest/datasets"
        wanted = rf"{folder}/2020-(\d+)/counties/asrh/cc-est\1-syasex-(\d\d)\.csv"
        if census := re.fullmatch(wanted, address.path):
            if int(census[1]) > self.vintage or census[2] not in PLACES:
                return 404, b"<html>Not found</html>"
            body = county_file(census[2], int(census[1]), self.encoding)
            if fault == "emptied":
                return 200, body.partition(b"\n")[0]
            return 200, body.replace(b"TOT_POP", b"POP") if fault == "renamed" else body
        dataset = address.path.removeprefix("/resource/").removesuffix(".json")
        if dataset not in COLUMNS:
            return 404, _error("dataset.missing", "Not found")
        try:
            rows = self.query(dataset, dict(parse_qsl(address.query)), fault == "renamed")
        except sqlite3.Error as error:
            return 400, _error("query.soql.no-such-column", str(error))
        return 200, json.dumps([] if fault == "emptied" else rows).encode()


def _error(code, message):
    return json.dumps({"code": code, "error": True, "message": message, "data": {}}).encode()


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        services = self.server.services
        services.requests.append((self.path, dict(self.headers)))
        fault = next((x for part, x in services.faults.items() if part in self.path), "")
        if isinstance(fault, list):  # one for each request, and then none
            fault = fault.pop(0) if fault else ""
        with suppress(OSError):  # the client gave up
            self._send(fault, *services.answer(self.path, fault))

    def _send(self, fault, status, body):
        headers = {"Content-Length": len(body)}
        if fault.isdecimal():
            status, body, headers = int(fault), _error("busy", "Later"), {"Retry-After": 3600}
        elif fault == "html":
            body, headers = b"<!DOCTYPE html><title>Down for maintenance</title>", {}
        elif fault == "redirect":
            status, headers = 302, {"Location": f"{self.server.services.url}/elsewhere"}
        elif fault.startswith("cut"):
            body, headers = body[: len(body) * 2 // 5], headers if fault == "cut" else {}
        elif fault == "slow":
            time.sleep(1)
        self.send_response(status)
        for name, value in ({} if fault in ("huge", "trickle") else headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)
        while fault in ("huge", "trickle"):
            self.wfile.write(b" " * (2**20 if fault == "huge" else 1))
            time.sleep(0.05 * (fault == "trickle"))


@contextmanager
def public_services(tls=None):
    """`tls` is a server's SSL context."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.services = Services()
        server.services.url = f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.services
        finally:
            server.shutdown()
