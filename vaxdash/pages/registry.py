"""Every page, in the order of the top bar."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from model.errors import InputError
from vaxdash.links import DISPLAY_KEYS, parse_query, write_query
from vaxdash.pages.agents.page import AgentsPage
from vaxdash.pages.base import Page
from vaxdash.pages.city.page import CityPage
from vaxdash.pages.compare import ComparePage
from vaxdash.pages.methods import MethodsPage
from vaxdash.pages.plan import PlanPage
from vaxdash.pages.profile.page import ProfilePage
from vaxdash.pages.targeting.page import TargetingPage
from vaxdash.reports.base import Report
from vaxdash.service import Service

PAGES: tuple[type[Page[Any]], ...] = (
    PlanPage,
    ComparePage,
    TargetingPage,
    ProfilePage,
    AgentsPage,
    CityPage,
    MethodsPage,
)
LOCAL_SITE = "http://127.0.0.1:8050/"


def report_for_link(service: Service, link: str, changes: Mapping[str, Any]) -> tuple[Report, str]:
    """What a link shows with these changes, and the link to that. Nothing is fetched."""
    address, _, query = (link or LOCAL_SITE).partition("#")[0].partition("?")
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    folder, _, path = parts.path.rpartition("/")
    pages = [page(service) for page in PAGES if page.path == path]
    if parts.scheme not in ("http", "https") or not pages:
        raise InputError({"--link": "Give a whole link, as copied from the address bar."})
    given = {key: x for key, x in parse_query(query).items() if key not in DISPLAY_KEYS}
    report = pages[0].report(pages[0].read(given | dict(changes)))
    return report, f"{parts.scheme}://{parts.netloc}{folder}/{path}?{write_query(report.link)}"
