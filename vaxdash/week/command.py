"""`vaxdash week`."""

import re
from pathlib import Path
from typing import Annotated

from model.errors import InputError
from vaxdash.services.links import LOCAL_SITE
from vaxdash.services.service import Service
from vaxdash.ui.terminal import Json, check_writable, option, print_json, show, write_file


def week(
    region: Annotated[str | None, option("The region's id.", "ID")] = None,
    out: Annotated[Path | None, option("The deck (.pptx), or one page to print (.html).")] = None,
    dollars: Annotated[str | None, option("What there is to spend.", "N")] = None,
    beds: Annotated[str | None, option("The hospital beds available.", "N")] = None,
    decision: Annotated[str | None, option("What the council is asked to decide.")] = None,
    alone: Annotated[bool, option("Leave out the place's other disease.")] = False,
    site: Annotated[str, option("The server's address, for the link back.", "URL")] = LOCAL_SITE,
    as_json: Json = False,
) -> None:
    """Write the council's briefing. It needs no browser."""
    # These load the deck's library, which other commands do not need.
    from vaxdash.week.briefing import Briefing
    from vaxdash.week.files import KINDS, file_of
    from vaxdash.week.view import ALONE, View

    kind = out.suffix.lower().removeprefix(".") if out else ""
    if out and kind not in KINDS:
        raise InputError({"--out": "Give a name that ends in .pptx or .html."})
    if not re.fullmatch(r"https?://[\w.:\[\]~%/-]{1,300}", site):
        raise InputError({"--site": "Give an address such as https://vaxdash.example.org/."})
    if out:
        check_writable(out)
    given = {"region": region, "dollars": dollars, "beds": beds, "decision": decision}
    service = Service()
    briefing = Briefing(service, View.read(service, given | {"beside": ALONE if alone else None}))
    if out:
        write_file(out, file_of(briefing, kind, f"{site.rstrip('/')}/"))
    if as_json:
        answers = [{"question": x.question, "answer": x.text} for x in briefing.answers]
        about = {"regions": [x.id for x in briefing.view.regions], "headline": briefing.finding}
        return print_json(about | {"cautions": briefing.cautions, "answers": answers})
    said = [briefing.finding] if out else [f"\n{x.question}\n{x.text}" for x in briefing.answers]
    show(f"{briefing.setting.line}.", *briefing.cautions, *said, *[f"Wrote {out}"] * bool(out))
