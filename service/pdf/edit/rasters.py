"""A stored image's samples: reads them, blanks some, and stores them as they were stored."""

import io
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pymupdf
from numpy.typing import NDArray
from PIL import Image, JpegImagePlugin
from pymupdf import mupdf

from service.pdf.edit.clips import Pixels
from service.pdf.edit.image_metadata import BARE
from service.pdf.edit.jbig2 import as_jbig2
from service.pdf.objects import array_of, copied, items, parsed

Samples = NDArray[Any]  # by row, column and component, before any Decode array or palette

UNREADABLE = (mupdf.FzErrorBase, OSError, ValueError, Image.DecompressionBombError)
_RIPPLE = 34  # levels by which lossy compression may disturb a blanked area
_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "CMYK"}


class Encoded(NamedTuple):
    data: bytes
    filter: str
    parameters: str = "null"


def masks_of(image: Any) -> dict[str, Any]:
    found = {key: image.pdf_dict_gets(key) for key in ("SMask", "Mask")}
    return {key: mask for key, mask in found.items() if mask.pdf_is_stream()}


def strip_metadata(pdf: Any, image: Any) -> bool:
    """Whether there was any."""
    codec = _codec(image)
    if codec not in BARE:
        return False
    parameters = (_listed(image, "DecodeParms")[len(_listed(image, "Filter")) - 1 :] or [None])[0]
    shared = image.pdf_dict_gets("DecodeParms") if parameters is None else parameters
    if (symbols := shared.pdf_dict_gets("JBIG2Globals")).pdf_is_stream():
        old = _decoded(symbols)
        if (new := BARE[codec](old)) != old:
            mupdf.pdf_update_stream(pdf, symbols, _buffer(new), 0)
    old = _coded(pdf, image)
    if (new := BARE[codec](old)) == old:
        return False
    mupdf.pdf_update_stream(pdf, image, _buffer(new), 1)
    image.pdf_dict_puts("Filter", mupdf.pdf_new_name(codec))
    image.pdf_dict_dels("DecodeParms")
    if parameters is not None:
        image.pdf_dict_puts("DecodeParms", parameters)
    return True


class Raster:
    """Raises one of UNREADABLE for an image that it cannot read."""

    def __init__(self, pdf: Any, image: Any, is_opacity: bool = False) -> None:
        self._pdf, self._image, self._codec = pdf, image, _codec(image)
        self._stencil = bool(image.pdf_dict_gets("ImageMask").pdf_to_bool())
        space = self._space()
        self._has_palette = bool(space and space.fz_colorspace_is_indexed())
        self._lossy: Image.Image | None = None
        self._bits = 1 if self._stencil else image.pdf_dict_gets("BitsPerComponent").pdf_to_int()
        if self._codec in ("DCTDecode", "JPXDecode"):
            coded = BARE[self._codec](_coded(pdf, image))
            self._lossy = Image.open(io.BytesIO(coded), formats=["JPEG", "JPEG2000"])
            self._bits, self._size = 8, len(coded)
        elif self._codec in ("CCITTFaxDecode", "JBIG2Decode"):
            self._bits = 1
        self._samples = self._read()
        self.height, self.width, _ = self._samples.shape
        self._blank = self._white(is_opacity and not self._stencil)

    def marked(self, pixels: Pixels, beyond: float = 0) -> bool:
        """Whether any of the pixels is further from blank than this share of the range."""
        values, limit = self._samples[pixels], beyond * (2**self._bits - 1)
        return bool(((values < self._blank - limit) | (values > self._blank + limit)).any())

    def store_without(self, pixels: Pixels, target: Any, flat: Pixels | None = None) -> None:
        """`target` is the image or a copy. Lossy compression may not disturb the `flat` pixels."""
        self._samples[pixels] = self._blank
        encoded = self._lossy_copy(flat) or min(self._exact_copies(), key=lambda e: len(e.data))
        mupdf.pdf_update_stream(self._pdf, target, _buffer(encoded.data), 1)
        entries = {"Width": self.width, "Height": self.height, "BitsPerComponent": self._bits}
        for key, value in (entries | {"Filter": f"/{encoded.filter}"}).items():
            target.pdf_dict_puts(key, parsed(self._pdf, str(value)))
        target.pdf_dict_dels("DecodeParms")
        if encoded.parameters != "null":
            target.pdf_dict_puts("DecodeParms", parsed(self._pdf, encoded.parameters))

    def _read(self) -> Samples:
        if self._lossy and self._codec == "JPXDecode":
            depth = self._image.pdf_dict_gets("BitsPerComponent").pdf_to_int()
            if self._lossy.mode == "P" or self._stencil or (self._has_palette and depth != 8):
                raise ValueError("Pillow would rescale these samples")
            samples = np.atleast_3d(np.array(self._lossy))
            return (samples >> 8 * (samples.itemsize - 1)).astype(np.uint8)
        if self._lossy:
            (width, height), components = self._lossy.size, len(self._lossy.getbands())
        else:
            width, height = (self._image.pdf_dict_gets(k).pdf_to_int() for k in ("Width", "Height"))
            components = space.fz_colorspace_n() if (space := self._space()) else 1
        if min(width, height) < 1 or self._bits not in (1, 2, 4, 8, 16):
            raise ValueError("an image has no size or no depth")
        stride = (width * components * self._bits + 7) // 8
        data = _decoded(self._image)[: stride * height].ljust(stride * height, b"\0")
        rows = np.frombuffer(data, ">u2" if self._bits == 16 else np.uint8).reshape(height, -1)
        if self._bits < 8:
            rows = np.unpackbits(rows, axis=1)
        if self._bits in (2, 4):
            rows = np.packbits(rows.reshape(height, -1, self._bits), axis=2)[..., 0]
            rows >>= 8 - self._bits
        return rows[:, : width * components].reshape(height, width, components).copy()

    def _space(self) -> Any:
        space = self._image.pdf_dict_gets("ColorSpace")
        return mupdf.pdf_load_colorspace(space) if space.m_internal and not self._stencil else None

    def _white(self, is_opacity: bool) -> Samples:
        """The samples of bare paper. In a mask, those that let the page show."""
        space, top, components = self._space(), 2**self._bits - 1, self._samples.shape[2]
        decode = [item.pdf_to_real() for item in items(self._image.pdf_dict_gets("Decode"))]
        if self._has_palette:
            index = _lightest(self._pdf, self._image.pdf_dict_gets("ColorSpace"), top)
            return np.array([top - index if decode[:1] > decode[1:2] else index])
        inks = space.fz_colorspace_is_subtractive() if space else components == 4
        inks = inks and not (self._lossy and self._lossy.mode == "RGBA")
        white = np.full(components, 0 if inks or is_opacity else top)
        if space and space.fz_colorspace_is_lab():
            white[1:] = (top + 1) // 2
        for n, (low, high) in enumerate(
            zip(decode[: 2 * components : 2], decode[1::2], strict=False)
        ):
            white[n] = top - white[n] if low > high else white[n]
        return white

    def _lossy_copy(self, flat: Pixels | None) -> Encoded | None:
        """As coarse as the original, or as much finer as it takes to keep the blanked area flat."""
        if not self._lossy:
            return None
        for fineness in () if self._has_palette else (1, 2, 4, 16):
            data = self._jpeg(fineness) if self._codec == "DCTDecode" else self._jpx(fineness)
            if flat is None or self._ripple(data, flat) <= _RIPPLE:
                return Encoded(BARE[self._codec](data), self._codec)
        if self._codec == "JPXDecode":  # its colour space may be known only to the codec
            return Encoded(BARE[self._codec](self._jpx(0)), self._codec)
        return None

    def _ripple(self, data: bytes, pixels: Pixels) -> int:
        found = np.atleast_3d(np.array(Image.open(io.BytesIO(data))))[pixels]
        found = ~found if self._codec == "DCTDecode" and found.shape[1] == 4 else found
        return int(np.abs(found - self._blank).max(initial=0))

    def _picture(self, samples: Samples, mode: str | None = None) -> Image.Image:
        size = self.width, self.height
        return Image.frombytes(mode or _MODES[samples.shape[2]], size, samples.tobytes())

    def _jpeg(self, fineness: int) -> bytes:
        """With the same tables and grid, the blocks that are not touched hardly change."""
        assert isinstance(self._lossy, JpegImagePlugin.JpegImageFile)
        tables = [
            [max(1, min(255, step // fineness)) for step in table]
            for _, table in sorted(self._lossy.quantization.items())
        ]
        sampling = JpegImagePlugin.get_sampling(self._lossy) if fineness < 4 else 0
        four = self._samples.shape[2] == 4  # Pillow inverts these as it writes and reads them
        self._picture(~self._samples if four else self._samples).save(
            data := io.BytesIO(), "JPEG", qtables=tables, subsampling=sampling, optimize=True
        )
        return data.getvalue()

    def _jpx(self, fineness: int) -> bytes:
        """Without loss for a fineness of 0."""
        assert self._lossy
        ratio = self._samples.size / (1.1 * self._size * fineness) if fineness else 0
        mode = "L" if self._samples.shape[2] == 1 else self._lossy.mode
        self._picture(self._samples, mode).save(
            data := io.BytesIO(),
            "JPEG2000",
            quality_layers=[ratio],
            irreversible=bool(fineness),
            mct=int(mode == "RGB"),
        )
        return data.getvalue()

    def _exact_copies(self) -> Iterator[Encoded]:
        values, components = self._samples.reshape(self.height, -1), self._samples.shape[2]
        if self._bits in (2, 4):
            bits = np.unpackbits(values[..., None], axis=2)[..., -self._bits :]
            values = bits.reshape(self.height, -1)
        rows = np.packbits(values, axis=1) if self._bits < 8 else values.view(np.uint8)
        yield Encoded(zlib.compress(rows.tobytes()), "FlateDecode")
        if self._bits == components == 1:
            for black_is_1, shown in (("false", rows), ("true", ~rows)):
                source = mupdf.python_buffer_data(data := shown.tobytes())
                stride = len(data) // self.height
                fax = mupdf.fz_compress_ccitt_fax_g4(source, self.width, self.height, stride)
                shape = f"/Columns {self.width}/Rows {self.height}/BlackIs1 {black_is_1}"
                yield Encoded(fax.fz_buffer_extract_copy(), "CCITTFaxDecode", f"<</K -1{shape}>>")
            if self._codec == "JBIG2Decode":
                yield Encoded(as_jbig2(values == 0), self._codec)
        elif self._bits == 8 and components in _MODES:
            picture = self._picture(self._samples, "RGBA" if components == 4 else None)
            shape = f"/Colors {components}/Columns {self.width}"
            yield Encoded(_predicted(picture), "FlateDecode", f"<</Predictor 15{shape}>>")


def copy_of(pdf: Any, image: Any) -> Any:
    return mupdf.pdf_add_stream(pdf, mupdf.pdf_load_raw_stream(image), copied(pdf, image), 1)


def _predicted(picture: Image.Image) -> bytes:
    """PNG's data chunks are what PDF calls Flate with a predictor."""
    picture.save(file := io.BytesIO(), "PNG")
    png, at, parts = file.getvalue(), 8, []
    while at < len(png):
        length = int.from_bytes(png[at : at + 4])
        if png[at + 4 : at + 8] == b"IDAT":
            parts.append(png[at + 8 : at + 8 + length])
        at += length + 12
    return b"".join(parts)


def _lightest(pdf: Any, indexed: Any, top: int) -> int:
    """The palette's entry, found by having MuPDF draw them all."""
    entries = max(0, min(top, 255, indexed.pdf_array_get(2).pdf_to_int())) + 1
    strip = parsed(pdf, f"<</Subtype/Image/Width {entries}/Height 1/BitsPerComponent 8>>")
    strip.pdf_dict_puts("ColorSpace", indexed)
    strip = mupdf.pdf_add_stream(pdf, _buffer(bytes(range(entries))), strip, 0)
    colours = mupdf.pdf_load_image(pdf, strip).fz_get_unscaled_pixmap_from_image()
    greys = pymupdf.Pixmap(pymupdf.csGRAY, colours).samples
    return int(greys.index(max(greys)))


def _listed(image: Any, key: str) -> list[Any]:
    value = image.pdf_dict_gets(key)
    return items(value) if value.pdf_is_array() or not value.m_internal else [value]


def _codec(image: Any) -> str:
    names = [str(name.pdf_to_name()) for name in _listed(image, "Filter")]
    last = names[-1] if names else ""
    return "DCTDecode" if last == "DCT" else last


def _coded(pdf: Any, image: Any) -> bytes:
    """The data that the last filter reads."""
    raw, outer = mupdf.pdf_load_raw_stream(image), _listed(image, "Filter")[:-1]
    if not outer:
        return bytes(raw.fz_buffer_extract_copy())
    wrapping = mupdf.pdf_new_dict(pdf, 2)
    wrapping.pdf_dict_puts("Filter", array_of(pdf, outer))
    wrapping.pdf_dict_puts("DecodeParms", array_of(pdf, _listed(image, "DecodeParms")))
    stream = mupdf.pdf_add_stream(pdf, raw, wrapping, 1)
    data = _decoded(stream)
    mupdf.pdf_delete_object(pdf, stream.pdf_to_num())
    return data


def _decoded(stream: Any) -> bytes:
    return bytes(mupdf.pdf_load_stream(stream).fz_buffer_extract_copy())


def _buffer(data: bytes) -> Any:
    return mupdf.fz_new_buffer_from_copied_data(data)
