"""What a column's numbers are: counts, multiples of them, rates or percents."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from model.errors import InputError, quoted
from model.records import MAX_POPULATION
from vaxdash.importers.cells import words
from vaxdash.importers.cells.frame import Frame
from vaxdash.importers.cells.numbers import readings
from vaxdash.importers.questions import Answers, Question, ask, given


class Unit(NamedTuple):
    """A value stands for `times` people or doses, among each `per` people if it is a rate.

    So a share of 1 is 100 per 100.
    """

    name: str
    label: str
    times: int = 1
    per: int = 0
    of_visits: bool = False  # a percent of emergency visits
    doubt: str = ""  # why the unit has to be asked


COUNT = Unit("count", "counts")
PERCENT = Unit("percent", "percents", per=100)
VISITS = Unit("percent-of-visits", "percents of emergency visits", per=100, of_visits=True)
UNITS = {
    unit.name: unit
    for unit in (
        COUNT,
        Unit("thousands", "thousands", times=1000),
        Unit("millions", "millions", times=1_000_000),
        *(Unit(f"per-{n}", f"rates per {n:,}", per=n) for n in (100_000, 1000, 10_000, 1_000_000)),
        PERCENT,
        VISITS,
        PERCENT._replace(name="share", times=100),
        VISITS._replace(name="share-of-visits", times=100),
    )
}
MULTIPLE = re.compile(
    r"thousand(?! oaks)|million|(?<![\d,.])(1,?)?000'?s|['’]000|\bx ?1[, ]?000\b(?![, ]0)|\(k\)"
)
_PER = re.compile(
    r"(?:per|\bpou?r|\bpro|/) ?(?P<size>10\^5|10*(?:[,. ]000)+|1000+|10{0,2} ?k|(?:1 ?)?million|1m"
    r"|thousand|hundred thousand)(?!\d)|(?<!\d)(?P<short>100 ?k)\b"
)
_PERCENT = re.compile(r"%|percent|per cent|pct|perc(?![eiy])|\bper 100\b(?![,. ]0)|per ?hundred$")
# Publishers run words together, as in HOSPRATE, but "moderate" is no rate.
_SOME_RATE = re.compile(
    r"(?<!mode)(?<!sepa)(?<!accu)rates?\b|\b(incidence|prevalence|proportion|share|fraction|ratio"
    r"|positivity|coverage|uptake|per capita|taux|tasa)\b"
)
A_COUNT = re.compile(r"\b(counts?|numbers?|num|n)\b")
AN_AVERAGE = re.compile(r"avg|average|\bmean\b|\bma\b|smoothed|rolling")
_AND_COUNTS = re.compile(r"\b(counts?|numbers?)\b.*\brates?\b|\band (rates?|percent)")
_STATES_A_UNIT = re.compile(
    r"\W*(notes?\W+)?((all |the )?(values|figures|numbers|data|counts|results)( \w+)? (are|is|in)\b"
    r"|(shown |expressed |given )?(in|as|per) |units?\b|rates? per [\d, ]+\w*\W*$)"
)
_VISITS = re.compile(r"\bvisits?\b")
_NOT_EMERGENCY = re.compile(r"hospitali|admi|outpatient|\b\w?ili\b|\b(ari|respiratory|combined)\b")


def find_unit(
    heading: str, beside: Iterable[str], around: str, texts: Sequence[str], values: Sequence[float]
) -> Unit:
    """The unit by the column's heading, else its rows' labels, else its values.

    `around` is the title and notes. They may be about another column, so they only raise a doubt.
    """
    own, labels, around = words.spaced(heading), words.spaced(" ; ".join(beside)), around.casefold()
    near = own if A_COUNT.search(own) else f"{own} ; {labels}"
    signs = "%" * any(text.endswith("%") for text in texts)
    of_visits = bool(_VISITS.search(near) and not _NOT_EMERGENCY.search(near))
    if stated := stated_unit(own) or stated_unit(near + signs):
        if stated is not PERCENT or not of_visits:
            return stated
        # Excel stores 4.7% as 0.047. Publishers give such percents to two decimals.
        if not signs and 0 < max(values, default=0) < 0.3 and any(round(x, 2) != x for x in values):
            return VISITS._replace(doubt=f"No value is over {max(values):g}: they may be shares.")
        return VISITS
    mentioned = stated_unit(around)
    fraction = next((value for value in values if not value.is_integer()), None)
    if rate := _SOME_RATE.search(near):
        if mentioned and mentioned.per > 100 and rate[0].startswith("rate"):
            return mentioned
        doubt = f"{quoted(heading)} looks like a rate or a share, and does not say of how many."
    elif (
        mentioned
        and not A_COUNT.search(own)
        and (mentioned != PERCENT or max(values, default=0) <= 100)
    ):
        doubt = f"The file mentions {mentioned.label}."
    elif "(m)" in own:
        doubt = f"{quoted(heading)} may be in millions."
    elif fraction is not None and not AN_AVERAGE.search(near):
        doubt = f"Values such as {fraction:g} are not whole. An average of counts is a count."
    else:
        return COUNT
    return Unit("unknown", "of unknown unit", of_visits=of_visits, doubt=doubt)


def unit_of(
    frame: Frame,
    heading: str,
    beside: Iterable[str],
    texts: Sequence[str],
    values: Sequence[float],
    warn: Callable[[str], None],
) -> Unit:
    """`find_unit`, but whole numbers stay counts where a note merely mentions another unit."""
    unit = find_unit(heading, beside, frame.remarks(), texts, values)
    if not unit.doubt:
        return unit
    has_rates = any(find_unit(name, (), "", (), ()) != COUNT for name in frame.names)
    titles = [x for x in frame.title.splitlines() if not _AND_COUNTS.search(x.casefold())]
    stating = [x for x in frame.remarks().splitlines() if _STATES_A_UNIT.match(x.casefold())]
    around = "\n".join(stating if has_rates else [*titles, *stating])
    around = (
        re.sub(r"\d ?(%|percent|million|thousand)", "", around) if "per " not in around else around
    )
    if find_unit(heading, beside, around, texts, values) != COUNT:
        return unit
    warn(f"{unit.doubt} {quoted(heading)} was taken as counts. If it is not, give its unit.")
    return COUNT


def stated_unit(text: str) -> Unit | None:
    if per := _PER.search(text):
        size = re.sub(r"[,. ]", "", per["size"] or per["short"])
        size = re.sub(r"1?million|1m", "1000000", size).replace("k", "000")
        size = re.sub(r"hundredthousand|10\^5", "100000", size).replace("thousand", "1000")
        return Unit(f"per-{size}", f"rates per {int(size):,}", per=int(size))
    if _PERCENT.search(text):
        return PERCENT
    if multiple := MULTIPLE.search(text):
        return UNITS["millions" if multiple[0] == "million" else "thousands"]
    return None


def settled(found: Unit, column: str, answers: Answers, insists: bool = False) -> Unit:
    """The unit answered, or else the one found. Asks if that is in doubt.

    A rate is taken for a count only if the user `insists`, by pointing at the column as well.
    """
    said = given(answers, "unit")
    if not said and not found.doubt:
        return found
    if said in (["people"], ["doses"], ["counts"]):
        said = ["count"]
    text = f"{found.doubt} What are the values of {quoted(column)}?".strip()
    unit = UNITS[ask({"unit": said}, "unit", text, UNITS)]
    if found.per and not unit.per and not insists:
        problem = (
            f"The file says that {quoted(column)} holds {found.label}, not {unit.label}. "
            "Choose another column or, if its heading is wrong, give it the role of the values."
        )
        raise InputError({"unit": problem})
    return VISITS._replace(times=unit.times) if found.of_visits and unit.per == 100 else unit


def population_for(unit: Unit, column: str, answers: Answers, group: str = "") -> int:
    """The people whom a rate is of. The region's own stand in, unless it is of one `group`."""
    said = given(answers, "population") or ([] if group else given(answers, "region_population"))
    who = f"people in the group {group}" if group else "people whom they are of"
    question = Question(
        "population",
        f"{quoted(column)} holds {unit.label}, not counts. To convert them, give the number of "
        f"{who}, as 250000.",
    )
    if not said:
        raise question
    people = readings(said[0]).get("point", 0)
    if not 1 <= people <= MAX_POPULATION or people % 1:
        raise question.after(f"{quoted(said[0])} is not from 1 to {MAX_POPULATION:,} people.")
    return int(people)
