"""A page as one picture."""

import io
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pymupdf
from PIL import Image, ImageDraw
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import Matrix, area
from service.pdf.frames import unrotated
from service.pdf.objects import append_content, parsed, pdf_of

_DPI, _MOST_PIXELS = 200, 30_000_000
_THUMBNAIL = 800  # pixels
_PHOTOGRAPH = 3  # times the size of its JPEG, from which a picture is not stored losslessly


class Picture(NamedTuple):
    entries: str  # of its dictionary; none for a blank page
    data: bytes = b""
    place: Matrix = Matrix()


BLANK = Picture("")


def picture_of(page: pymupdf.Page, erased: Sequence[Box] = ()) -> Picture:
    """Without its annotations. Each erased area, in user space, takes its ground's colour."""
    with unrotated(page) as to_user:
        scale = min(_DPI / 72, (_MOST_PIXELS / max(1, area(Box(*page.rect)))) ** 0.5)
        pixmap = page.get_pixmap(matrix=pymupdf.Matrix(scale, scale), annots=False)
    image = Image.frombytes("RGB", (pixmap.w, pixmap.h), pixmap.samples)
    to_pixels = to_user.inverse().then(Matrix(scale, 0, 0, scale, -pixmap.x, -pixmap.y))
    pixels = np.asarray(image)
    for box in map(to_pixels.box, erased):
        left, top, right, bottom = (max(0, round(edge)) for edge in box)
        if (inside := pixels[top : bottom + 1, left : right + 1]).size:
            ground = tuple(int(v) for v in np.median(inside.reshape(-1, 3), axis=0))
            ImageDraw.Draw(image).rectangle((left, top, right, bottom), ground)
    if np.ptp(np.asarray(image), axis=2).max() == 0:
        image = image.convert("L")
    image.save(jpeg := io.BytesIO(), "JPEG", quality=90)
    data, method = zlib.compress(image.tobytes()), "Flate"
    if len(data) > _PHOTOGRAPH * jpeg.tell():
        data, method = jpeg.getvalue(), "DCT"
    entries = (
        f"/Subtype/Image/Width {image.width}/Height {image.height}/BitsPerComponent 8"
        f"/ColorSpace/Device{'Gray' if image.mode == 'L' else 'RGB'}/Filter/{method}Decode"
    )
    from_unit = Matrix(image.width, 0, 0, -image.height, 0, image.height)
    return Picture(entries, data, from_unit.then(to_pixels.inverse()))


def thumbnail(page: pymupdf.Page) -> np.ndarray:
    scale = _THUMBNAIL / max(page.rect.width, page.rect.height, 1)
    zoom = pymupdf.Matrix(scale, scale)
    pixmap = page.get_pixmap(matrix=zoom, colorspace=pymupdf.csGRAY, annots=False)
    return np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.h, pixmap.w)


def put_picture(document: pymupdf.Document, page: Any, picture: Picture) -> None:
    """In place of all the page's content and resources."""
    pdf = pdf_of(document)
    page.pdf_dict_dels("Contents")
    page.pdf_dict_dels("Group")
    page.pdf_dict_puts("Resources", parsed(pdf, "<</XObject<<>>>>"))
    if picture.entries:
        data = mupdf.fz_new_buffer_from_copied_data(picture.data)
        image = mupdf.pdf_add_stream(pdf, data, parsed(pdf, f"<<{picture.entries}>>"), 1)
        page.pdf_dict_getp("Resources/XObject").pdf_dict_puts("Page", image)
        append_content(pdf, page, f"q {picture.place} cm /Page Do Q")
