"""Pictures are erased where asked, and stored as they show."""

import base64
import io
import zlib

import numpy as np
import pymupdf
import pypdfium2
import pytest
from PIL import Image, ImageDraw

from nlp_models.text import Box
from service.errors import VerificationError
from service.pdf.edit.image_metadata import bare_jbig2, bare_jpeg, bare_jpeg_2000
from service.pdf.edit.images import store_as_shown
from service.pdf.edit.jbig2 import as_jbig2
from service.pdf.edit.overlay import Overlay
from service.pdf.edit.pixels import erase_pixels
from service.pdf.edit.unused import drop_unused

SIDE = 240
PLACE = "100 0 0 100 50 50 cm"
DRAW = f"q {PLACE} /Im Do Q"
AREA = Box(71, 83, 122, 104)
SECRET = b"Ottoline Vasquez-Reid"
GREY = "/ColorSpace/DeviceGray/BitsPerComponent 8"


def writing() -> Image.Image:
    picture = Image.new("L", (SIDE, SIDE), 235)
    for row in range(0, SIDE, 16):
        ImageDraw.Draw(picture).text((row % 7, row), SECRET.decode() * 2, 10, font_size=15)
    return picture


def saved(picture: Image.Image, kind: str, **options) -> bytes:
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def stored_as(kind: str) -> tuple[str, bytes]:
    grey = writing()
    dark = np.array(grey) < 128
    light, rgb = np.packbits(~dark, axis=1).tobytes(), "/ColorSpace/DeviceRGB/BitsPerComponent 8"
    nibbles = (~dark).astype(np.uint8) * 2
    return {
        "grey": lambda: (GREY, grey.tobytes()),
        "inverted": lambda: (f"{GREY}/Decode[1 0]", (~np.array(grey)).tobytes()),
        "deep": lambda: (
            "/ColorSpace/DeviceGray/BitsPerComponent 16",
            (np.array(grey, np.uint16) * 257).astype(">u2").tobytes(),
        ),
        "flate": lambda: (
            f"{rgb}/Filter/FlateDecode",
            zlib.compress(grey.convert("RGB").tobytes()),
        ),
        "inks": lambda: (
            "/ColorSpace/DeviceCMYK/BitsPerComponent 8",
            grey.convert("CMYK").tobytes(),
        ),
        "palette": lambda: (
            "/ColorSpace[/Indexed/DeviceRGB 2<000040 ff0000 ffffff>]/BitsPerComponent 4",
            (nibbles[:, ::2] << 4 | nibbles[:, 1::2]).tobytes(),
        ),
        "bilevel": lambda: ("/ColorSpace/DeviceGray/BitsPerComponent 1", light),
        "stencil": lambda: ("/ImageMask true", light),
        "jbig2": lambda: (
            "/ColorSpace/DeviceGray/BitsPerComponent 1/Filter/JBIG2Decode",
            as_jbig2(dark),
        ),
        "jbig2 stencil": lambda: (
            "/ImageMask true/Decode[1 0]/Filter/JBIG2Decode",
            as_jbig2(~dark),
        ),
        "jpeg": lambda: (f"{rgb}/Filter/DCTDecode", saved(grey.convert("RGB"), "JPEG", quality=60)),
        "coarse jpeg": lambda: (f"{GREY}/Filter/DCTDecode", saved(grey, "JPEG", quality=15)),
        "wrapped jpeg": lambda: (
            f"{GREY}/Filter[/ASCII85Decode/DCTDecode]",
            base64.a85encode(saved(grey, "JPEG", comment=SECRET)) + b"~>",
        ),
        "inks jpeg": lambda: (
            "/ColorSpace/DeviceCMYK/BitsPerComponent 8/Decode[1 0 1 0 1 0 1 0]/Filter/DCTDecode",
            saved(grey.convert("CMYK"), "JPEG"),
        ),
        "jpeg 2000": lambda: (
            "/Filter/JPXDecode",
            saved(grey.convert("RGB"), "JPEG2000", quality_layers=[9], irreversible=True, mct=1),
        ),
    }[kind]()


KINDS = ["grey", "inverted", "deep", "flate", "inks", "palette", "bilevel", "stencil"]
KINDS += ["jpeg", "coarse jpeg", "wrapped jpeg", "inks jpeg", "jpeg 2000", "jbig2", "jbig2 stencil"]


class Sheets:
    """Pages that share one list of resources: an image, and a form, pattern and mask drawing it."""

    def __init__(self, *contents: str | bytes, kind="grey", masked=False, step=200) -> None:
        self.document = pymupdf.open()
        entries, data = stored_as(kind)
        size = f"/Subtype/Image/Width {SIDE}/Height {SIDE}"
        if masked:
            entries += f"/SMask {self.add(size + GREY, (~np.array(writing())).tobytes())} 0 R"
        self.image = self.add(size + entries, data)
        own = f"/Resources<</XObject<</Im {self.image} 0 R>>>>"
        group = "/Group<</S/Transparency/CS/DeviceGray>>"
        form = self.add(f"/Subtype/Form/BBox[0 0 200 110]{group}{own}", DRAW.encode())
        tiling = f"/PatternType 1/PaintType 1/TilingType 1/XStep {step}/YStep {step}"
        pattern = self.add(
            f"{tiling}/BBox[0 0 100 100]/Matrix[1 0 0 1 50 50]{own}", b"100 0 0 100 0 0 cm /Im Do"
        )
        resources = (
            f"<</XObject<</Im {self.image} 0 R/Fm {form} 0 R>>/Pattern<</P {pattern} 0 R>>"
            f"/ExtGState<</Veil<</SMask<</S/Luminosity/G {form} 0 R>>>>>>>>"
        )
        for content in contents:
            page = self.document.new_page(width=200, height=200).xref
            stream = self.add("", content.encode() if isinstance(content, str) else content)
            self.document.xref_set_key(page, "Contents", f"{stream} 0 R")
            self.document.xref_set_key(page, "Resources", resources)

    def add(self, entries: str, data: bytes) -> int:
        self.document.update_object(xref := self.document.get_new_xref(), "<<>>")
        self.document.update_stream(xref, data, compress=False)
        self.document.update_object(xref, f"<<{entries}/Length {len(data)}>>")
        return xref

    def erase(self, area: Box = AREA) -> None:
        erase_pixels(self.document[0], Overlay(None, [area], False))

    def publish(self) -> None:
        assert not store_as_shown(self.document, lambda page: None)[1]
        drop_unused(self.document, str)
        self.document = pymupdf.open(stream=self.document.tobytes(garbage=2))

    def shown(self, page: int = 0) -> np.ndarray:
        bitmap = pypdfium2.PdfDocument(self.document.tobytes())[page].render(scale=3)
        return np.array(bitmap.to_pil().convert("L"), int)

    def images(self) -> list[int]:
        document = self.document
        return [
            xref
            for xref in range(1, document.xref_length())
            if document.xref_get_key(xref, "Subtype")[1] == "/Image"
            and document.xref_get_key(xref, "Width")[1] == str(SIDE)
        ]

    def stored(self) -> list[np.ndarray]:
        pixmaps = [pymupdf.Pixmap(self.document, xref) for xref in self.images()]
        pixmaps = [pymupdf.Pixmap(pymupdf.csGRAY, p) if p.n > 2 else p for p in pixmaps]
        return [
            np.frombuffer(p.samples, np.uint8).reshape(SIDE, SIDE, -1)[..., -1] for p in pixmaps
        ]


def on_page(box: Box, margin: int) -> tuple[slice, slice]:
    left, right = 3 * box.left - margin, 3 * box.right + margin
    return np.s_[600 - 3 * box.bottom - margin : 600 - 3 * box.top + margin, left:right]


def assert_only_the_area_went(before: np.ndarray, after: np.ndarray) -> None:
    assert np.ptp(before[on_page(AREA, -3)]) > 100
    assert after[on_page(AREA, -3)].min() > 215
    difference = np.abs(before - after)
    difference[on_page(AREA, 4)] = 0
    assert difference.mean() < 1
    assert (difference > 64).sum() < 10


def inline(kind: str = "grey") -> bytes:
    data, entries = writing().tobytes(), ""
    if kind == "jpeg":
        data, entries = saved(writing(), "JPEG", comment=SECRET), "/F/DCT"
    start = f"q {PLACE} BI/W {SIDE}/H {SIDE}/BPC 8/CS/G{entries} ID "
    return start.encode() + data + b"\nEI Q"


@pytest.mark.parametrize("kind", KINDS)
def test_an_area_is_erased_from_every_kind_of_image(kind):
    sheets = Sheets(DRAW, kind=kind)
    before = sheets.shown()
    sheets.erase()
    sheets.publish()
    assert_only_the_area_went(before, sheets.shown())
    assert len(sheets.images()) == 1


@pytest.mark.parametrize("kind", ["jbig2", "jbig2 stencil", "bilevel"])
def test_only_what_was_jbig2_is_stored_as_jbig2(kind):
    sheets = Sheets(DRAW, kind=kind)
    before = len(sheets.document.xref_stream_raw(sheets.image))
    sheets.erase()
    sheets.publish()
    [image] = sheets.images()
    assert ("JBIG2" in sheets.document.xref_object(image)) == ("jbig2" in kind)
    assert len(sheets.document.xref_stream_raw(image)) < 1.1 * before


WAYS = {
    "plainly": DRAW,
    "turned": "q 60 50 -50 60 95 40 cm /Im Do Q",
    "in a form": "/Fm Do",
    "as a pattern": "/Pattern cs /P scn 50 50 100 100 re f",
    "as a soft mask": "q /Veil gs 0 0 200 200 re f Q",
    "inline": inline(),
    "inline as JPEG": inline("jpeg"),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_image_is_erased_however_it_is_drawn_and_only_on_its_page(way):
    sheets = Sheets(WAYS[way], WAYS[way])
    before = sheets.shown()
    sheets.erase()
    sheets.publish()
    assert_only_the_area_went(before, sheets.shown())
    assert np.array_equal(before, sheets.shown(1))


@pytest.mark.parametrize("way", [way for way in WAYS if way != "turned"])
def test_no_copy_of_the_erased_pixels_stays_in_the_file(way):
    sheets = Sheets(WAYS[way], masked=way == "plainly")
    sheets.erase()
    sheets.publish()
    assert len(sheets.stored()) == (2 if way == "plainly" else 1)
    assert all(np.ptp(image[114:157, 54:170]) <= 40 for image in sheets.stored())


def test_pages_that_are_erased_alike_go_on_sharing_their_image():
    sheets = Sheets(f"1 0 0 1 20 0 cm {DRAW}", DRAW)
    before = sheets.shown(1)
    for page, area in zip(sheets.document, [Box(91, 83, 142, 104), AREA], strict=True):
        erase_pixels(page, Overlay(None, [area], False))
    sheets.publish()
    assert len(sheets.images()) == 1
    assert_only_the_area_went(before, sheets.shown(1))


def test_a_second_drawing_on_the_same_page_stays():
    sheets = Sheets(f"{DRAW} 45 0 0 45 0 0 cm /Im Do")
    before = sheets.shown()
    sheets.erase()
    assert_only_the_area_went(before, sheets.shown())


@pytest.mark.parametrize("step", [100, 10])
def test_pixels_that_a_pattern_repeats_elsewhere_are_not_erased_in_silence(step):
    sheets = Sheets("/Pattern cs /P scn 0 0 200 200 re f", step=step)
    with pytest.raises(VerificationError, match="page 1"):
        sheets.erase()


def test_an_unreadable_image_is_not_passed_over():
    sheets = Sheets(DRAW)
    sheets.document.xref_set_key(sheets.image, "Filter", "/JPXDecode")
    with pytest.raises(VerificationError, match="page 1"):
        sheets.erase()


@pytest.mark.parametrize(
    ("kind", "codec"),
    [("jpeg", "/DCTDecode"), ("jpeg 2000", "/JPXDecode"), ("inks jpeg", "/DCTDecode")],
)
def test_a_lossy_scan_keeps_its_compression(kind, codec):
    sheets = Sheets(DRAW, kind=kind)
    sheets.erase()
    sheets.publish()
    [image] = sheets.images()
    assert sheets.document.xref_get_key(image, "Filter")[1] == codec
    assert len(sheets.document.xref_stream_raw(image)) < 1.5 * len(stored_as(kind)[1])


def test_a_bilevel_scan_is_stored_as_a_fax():
    page = Image.new("1", (SIDE, SIDE), 1)
    for row in range(0, SIDE, 60):
        ImageDraw.Draw(page).text((0, row), SECRET.decode()[row // 20 :], 0, font_size=60)
    sheets = Sheets(DRAW, kind="bilevel")
    sheets.document.update_stream(sheets.image, page.tobytes())
    before = sheets.shown()
    sheets.erase()
    sheets.publish()
    assert sheets.document.xref_get_key(sheets.images()[0], "Filter")[1] == "/CCITTFaxDecode"
    assert_only_the_area_went(before, sheets.shown())


def test_what_follows_the_last_image_is_kept():
    sheets = Sheets(f"{DRAW} 0 0 30 30 re f")
    page = sheets.document[0].xref
    sheets.document.xref_set_key(page, "Resources", f"<</XObject<</Im {sheets.image} 0 R>>>>")
    before = sheets.shown()
    sheets.erase()
    assert_only_the_area_went(before, sheets.shown())


CROPS = {
    "a clip": f"0 0 200 110 re W n {DRAW}",
    "two clips": f"0 0 200 130 re W n 0 -30 200 140 re W n {DRAW}",
    "a curve": f"0 0 m 0 110 l 80 112 120 100 200 110 c 200 0 l W n {DRAW}",
    "a hole": f"0 0 200 200 re 10 110 180 80 re W* n {DRAW}",
    "a form's box": "/Fm Do",
    "the page's edge": "1 0 0 1 0 90 cm " + DRAW,
    "a pattern's path": "/Pattern cs /P scn 0 0 200 110 re f",
    "a soft mask's box": "/Veil gs 0 0 200 200 re f",
    "a clip, inline": b"0 0 200 110 re W n " + inline(),
}


def assert_top_is_gone(sheets: Sheets, images: int = 1) -> None:
    before = sheets.shown()
    sheets.publish()
    assert len(sheets.stored()) == images
    for image in sheets.stored():
        assert np.ptp(image[:90]) <= 40 < np.ptp(image[110:])
    assert np.abs(before - sheets.shown()).mean() < 1


@pytest.mark.parametrize("crop", CROPS)
def test_what_is_cropped_off_is_not_stored(crop):
    assert_top_is_gone(Sheets(CROPS[crop]))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_image_can_be_cropped(kind):
    assert_top_is_gone(Sheets(CROPS["a clip"], kind=kind))


def test_the_crop_box_hides_pixels_of_an_image_and_of_its_mask():
    sheets = Sheets(DRAW, masked=True)
    sheets.document.xref_set_key(sheets.document[0].xref, "CropBox", "[0 0 200 110]")
    sheets.document[0].set_rotation(90)
    assert_top_is_gone(sheets, images=2)


def test_what_shows_in_any_place_stays():
    sheets = Sheets(f"0 0 200 70 re W n {DRAW}", f"0 130 200 70 re W n {DRAW}")
    before = [sheets.shown(0), sheets.shown(1)]
    sheets.publish()
    assert np.ptp(sheets.stored()[0][52:188]) == 0
    assert np.array_equal(before, [sheets.shown(0), sheets.shown(1)])


def test_covering_all_that_shows_of_a_cropped_picture_leaves_nothing():
    sheets = Sheets(CROPS["a clip"])
    sheets.erase(Box(50, 50, 150, 110))
    sheets.publish()
    assert [np.ptp(image) for image in sheets.stored()] == [0]


def test_an_image_wholly_out_of_sight_is_blank():
    sheets = Sheets(f"1 0 0 1 500 0 cm {DRAW}")
    sheets.publish()
    assert [np.ptp(image) for image in sheets.stored()] == [0]
    assert sheets.shown().min() == 255


@pytest.mark.parametrize("kind", ["flate", "jpeg", "stencil"])
@pytest.mark.parametrize("whole", [DRAW, f"q 0 0 9 9 re W n Q 0 0 m 400 0 l 0 400 l W n {DRAW}"])
def test_an_image_shown_whole_somewhere_keeps_its_bytes(kind, whole):
    sheets = Sheets(CROPS["a clip"], whole, kind=kind)
    sheets.publish()
    assert sheets.document.xref_stream_raw(sheets.images()[0]) == stored_as(kind)[1]


@pytest.mark.parametrize("content", [DRAW, inline("jpeg")], ids=["object", "inline"])
def test_metadata_is_stripped_in_the_document(content):
    sheets = Sheets(content, kind="wrapped jpeg")
    before = sheets.shown()
    sheets.publish()
    assert sheets.document.xref_stream_raw(sheets.images()[0]) == saved(writing(), "JPEG")
    assert SECRET not in sheets.document.tobytes()
    assert np.array_equal(before, sheets.shown())


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_rows": 1}])
@pytest.mark.parametrize("mode", ["RGB", "CMYK"])
def test_a_jpeg_loses_all_but_its_picture(mode, options):
    picture, exif = writing().convert(mode), Image.Exif()
    exif[315] = SECRET.decode()
    thumbnail = saved(picture.resize((8, 8)), "JPEG")
    extras = {"exif": exif, "xmp": SECRET, "icc_profile": SECRET, "comment": thumbnail}
    laden = saved(picture, "JPEG", **options, **extras)
    laden = laden[:-2] + b"\xff\xfe\x00\x05abc" + laden[-2:] + SECRET + thumbnail
    assert bare_jpeg(laden) == saved(picture, "JPEG", **options)


def test_a_jfif_thumbnail_goes():
    plain = saved(writing(), "JPEG")
    assert bare_jpeg(plain[:4] + b"\x00\x13" + plain[6:18] + b"\1\1abc" + plain[20:]) == plain


@pytest.mark.parametrize("boxed", [True, False])
def test_jpeg_2000_loses_boxes_and_comments(boxed):
    laden = saved(writing(), "JPEG2000", comment=SECRET, tile_size=(128, 128), no_jp2=not boxed)
    box = (8 + len(SECRET)).to_bytes(4) + b"xml " + SECRET
    at = laden.index(b"jp2c") - 4 if boxed else len(laden)
    bare = bare_jpeg_2000(laden[:at] + box + laden[at:] + box)
    assert SECRET not in bare
    assert Image.open(io.BytesIO(bare)).tobytes() == writing().tobytes()


def test_jbig2_loses_comments():
    def segment(number: int, kind: int, body: bytes) -> bytes:
        return number.to_bytes(4) + bytes([kind, 0, 1]) + len(body).to_bytes(4) + body

    page, region = segment(0, 48, bytes(19)), segment(2, 38, bytes(range(40)))
    comment = segment(1, 62, b"\x20\0\0\0Author\0" + SECRET + b"\0\0")
    assert bare_jbig2(page + comment + region + comment) == page + region
