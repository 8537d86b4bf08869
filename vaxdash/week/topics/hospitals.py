"""Will hospitals cope?"""

from collections.abc import Sequence

from model.fitting import beds_needed
from model.fitting.handover import has_failed_fit
from model.fitting.ranges import chance_words
from model.region import Region
from model.rollout.running import Runner
from vaxdash.reporting.charts.base import NO_VACCINE
from vaxdash.reporting.report import KeyFigure
from vaxdash.week.drawing.sketches import LIKELY, Bar, Bars
from vaxdash.week.topics.base import (
    Answer,
    Topic,
    could_be,
    estimate,
    in_whole_numbers,
    joined,
    listed,
)

COPE = "Will hospitals cope?"


def hospitals(regions: Sequence[Region], capacity: int | None, run: Runner) -> Topic:
    if failed := [x.document.in_sentence for x in regions if has_failed_fit(x)]:
        title = f"We cannot say until the model can follow the counts for {listed(failed)}."
        return Topic(title, [Answer(COPE, title)])
    beds = beds_needed(regions, run, capacity)
    peak, (middle, low, high) = beds.peak, beds.peak.shown()
    diseases = listed([x.document.in_sentence for x in regions]) + " together" * (len(regions) > 1)
    need = f"The busiest day ahead may need {in_whole_numbers(peak.about('bed'))} for {diseases}"
    spread = f" ({low}\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}{high})" * (low != high)
    bars = {f"Needed: about {middle}{spread}": Bar(peak.median, "", LIKELY, (peak.lo, peak.hi))}
    if capacity is None or beds.chance_over is None:
        title = f"{need}{peak.doubt}."
        short = "We cannot say until hospitals tell us how many beds they can spare."
        answer = Answer(COPE, short, title)
    else:
        over = f"the {capacity:,} available" if capacity > 1 else "the one available"
        chance = f"chance of needing more than {over} is {chance_words(beds.chance_over)}"
        title = f"{beds.verdict}: the {chance}."
        answer = Answer(COPE, title, joined(f"{need}.", could_be(peak)))
        bars[f"Available: {capacity:,}"] = Bar(capacity, "", NO_VACCINE.colour)
    what = "Beds needed on the busiest day" if len(regions) == 1 else "Beds for both diseases"
    sketch = Bars(what, list(bars), {"Beds": list(bars.values())})
    caption = joined(
        "The line is the range of the need.",
        "The beds available were entered by staff." * (capacity is not None),
        "Beds for other illnesses are not counted, and neither are staff.",
    )
    figure = KeyFigure(f"Beds on the busiest day, for {diseases}", estimate(peak))
    return Topic(title, [answer], sketch, caption, [figure])
