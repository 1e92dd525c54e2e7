"""Reading a PDF page or an image, to lie under a floor's plan."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.isolation import run_isolated
from fmdesk.progress import Progress, no_progress

if TYPE_CHECKING:
    from PIL.Image import Image

PICTURE_FORMATS = ["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP"]
_PDF_DPI = 200


@dataclass(frozen=True)
class Picture:
    """An image as PNG, with its size in pixels and the number of pages in its file."""

    png: bytes
    width: int
    height: int
    page_count: int = 1


def decoded(name: str, image: "Image") -> "Image":
    """Return the picture upright, with eight bits a channel. A damaged file raises Pillow's errors."""
    from PIL import ImageOps

    if image.width * image.height > limits.IMAGE_PIXELS:
        raise Refused(f"{name} is too large: the limit is {limits.IMAGE_PIXELS // 10**6} million pixels.")
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # Sixteen bits would clip to white.
        image = image.point(lambda level: level / 256).convert("L")
    if image.has_transparency_data:
        return image.convert("RGBA")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def stored(image: "Image", page_count: int = 1) -> Picture:
    image.thumbnail((limits.STORED_IMAGE_SIDE, limits.STORED_IMAGE_SIDE))
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=3)
    return Picture(png.getvalue(), image.width, image.height, page_count)


def _read(path: Path, progress: Progress, page: int) -> Picture:
    import pypdfium2
    from PIL import Image

    data, pages = limits.read_within(path, limits.DRAWING_BYTES), 1
    Image.MAX_IMAGE_PIXELS = None  # Checked in `decoded`, before any pixel is.
    try:
        if b"%PDF-" in data[:1024]:
            document = pypdfium2.PdfDocument(data)
            if not 0 <= page < (pages := len(document)):
                raise Refused(f"{path.name} has {pages} pages, so there is no page {page + 1}.")
            # A pixel less, since the library rounds sizes up.
            scale = min(_PDF_DPI / 72, (limits.STORED_IMAGE_SIDE - 1) / max(document[page].get_size()))
            image = document[page].render(scale=scale).to_pil()
        else:
            image = decoded(path.name, Image.open(io.BytesIO(data), formats=PICTURE_FORMATS))
    except pypdfium2.PdfiumError as error:
        raise Refused(f"{path.name} is a damaged PDF, or has a password: {error}") from error
    except (OSError, SyntaxError, ValueError) as error:
        raise Refused(f"{path.name} is not a PDF or a picture that can be read, or is damaged.") from error
    return stored(image, pages)


def read_picture(path: Path, progress: Progress = no_progress, page: int = 0) -> Picture:
    """Read an image, or one page of a PDF counted from 0, in the reader's process."""
    picture: Picture = run_isolated(
        f"{__name__}:_read", path, progress, page, memory=limits.READER_MEMORY, seconds=limits.PICTURE_SECONDS
    )
    return picture
