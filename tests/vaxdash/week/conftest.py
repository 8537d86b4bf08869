import pytest

from tests.places import save_county
from vaxdash.week.briefing import Briefing
from vaxdash.week.view import View


@pytest.fixture
def county(service):
    return save_county(service.store)


@pytest.fixture
def briefing_of(service):
    return lambda region, **keys: Briefing(service, View.read(service, {"region": region, **keys}))
