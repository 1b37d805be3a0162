"""What the JBIG2 encoder writes, two independent decoders read back pixel for pixel."""

import numpy as np
import pymupdf
import pypdfium2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.pdf.edit.jbig2 import as_jbig2


def assert_read_back(black):
    height, width = black.shape
    document = pymupdf.open()
    page = document.new_page(width=width, height=height)
    document.update_object(xref := document.get_new_xref(), "<<>>")
    document.update_stream(xref, data := as_jbig2(black), compress=False)
    document.update_object(
        xref,
        f"<</Subtype/Image/Width {width}/Height {height}/ColorSpace/DeviceGray"
        f"/BitsPerComponent 1/Filter/JBIG2Decode/Length {len(data)}>>",
    )
    page.insert_image(page.rect, xref=xref)
    by_mupdf = np.frombuffer(pymupdf.Pixmap(document, xref).samples, np.uint8)
    assert np.array_equal(by_mupdf.reshape(height, width) == 0, black)
    [image] = pypdfium2.PdfDocument(document.tobytes())[0].get_objects()
    assert np.array_equal(np.array(image.get_bitmap().to_pil().convert("L")) == 0, black)


@given(
    seed=st.integers(0, 2**32),
    size=st.tuples(st.integers(1, 90), st.integers(1, 90)),
    grain=st.tuples(st.integers(1, 4), st.integers(1, 9)),
    ink=st.sampled_from([0, 0.002, 0.05, 0.5, 0.95, 1]),
)
def test_any_picture_is_read_back(seed, size, grain, ink):
    dots = np.random.default_rng(seed).random(size) < ink
    assert_read_back(dots.repeat(grain[0], axis=0).repeat(grain[1], axis=1))


@pytest.mark.parametrize("ink", [0.00002, 0.001, 0.03, 0.5])
def test_long_runs_and_long_codes_are_read_back(ink):
    """They reach the coder's last states, and its carries into a full byte."""
    side = 400 if ink > 0.01 else 1500
    assert_read_back(np.random.default_rng(7).random((side, side)) < ink)
