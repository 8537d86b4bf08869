"""The department's name and logo, as an operator set them."""

import io
from typing import NamedTuple

from PIL import Image

from model.errors import InputError
from vaxdash.services.settings import Settings

LOGO_PIXELS = (900, 300)  # more than a slide or a page can show


class Letterhead(NamedTuple):
    department: str
    logo: bytes | None = None  # a PNG
    aspect: float = 1  # its width over its height


def letterhead(settings: Settings) -> Letterhead:
    name = "".join(x if x.isprintable() else " " for x in settings.department).strip()
    if settings.logo is None:
        return Letterhead(name)
    try:
        with Image.open(settings.logo, formats=["PNG", "JPEG"]) as picture:
            small = picture.convert("RGBA")
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        message = "The logo cannot be read. Give the path of a PNG or JPEG file, or unset it."
        raise InputError({"VAXDASH_LOGO": message}) from None
    small.thumbnail(LOGO_PIXELS)
    output = io.BytesIO()
    small.save(output, "PNG")
    return Letterhead(name, output.getvalue(), small.width / small.height)
