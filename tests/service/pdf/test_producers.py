"""Files that real programs make are edited as text, and keep their words and their marks."""

import re
from functools import cache

import numpy as np
import pymupdf
import pytest

from service.model.concerns import Concern
from tests import producers
from tests.producers import IDENTIFIERS, LISTING, SUBJECTS
from tests.reports import assert_well_formed, assess, stream_text, without_new_ids

RICH = ["chromium", "libreoffice", "chromium distilled", "libreoffice distilled"]
REPORTS = [*RICH, "postscript"]
PLOTS = ["type 3 plots", "truetype plots"]
REPLACEMENT = r"(?:999\d{6}|Day\d+|PPD)"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Gives a case's original and its outcome, making each only once."""
    folder = tmp_path_factory.mktemp("producers")
    makers = {
        "chromium": lambda: producers.chromium(folder),
        "libreoffice": lambda: producers.libreoffice(folder),
        "postscript": lambda: producers.postscript(folder),
        "chromium distilled": lambda: producers.distilled(case("chromium")[0]),
        "libreoffice distilled": lambda: producers.distilled(case("libreoffice")[0]),
        "type 3 plots": lambda: producers.plots(folder, 3),
        "truetype plots": lambda: producers.plots(folder, 42),
    }

    @cache
    def case(name):
        return (path := makers[name]()), assess(path)

    return case


def squeezed(text):
    """Spaces and hyphens come and go with the breaks of lines."""
    return re.sub(r"[\s\xad\u2010-]", "", text)


def with_replacements(text):
    """A pattern for the text with each personal value replaced, and nothing else changed."""
    values = "|".join(map(squeezed, [*IDENTIFIERS, "woman"]))
    kept = re.split(f"{values}|67(?=year)", squeezed(text))
    return REPLACEMENT.join(map(re.escape, kept))


def colours(page, box):
    pixmap = page.get_pixmap(clip=box, dpi=288)
    return np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.h, pixmap.w, 3).astype(int)


def is_ruled(page, box, top, bottom):
    """Whether a line runs along the box, between these shares of its height."""
    band = box.x0 + 1, box.y0 + top * box.height, box.x1 - 1, box.y0 + bottom * box.height
    return (colours(page, band).min(axis=2) < 150).all(axis=1).any()


@pytest.mark.parametrize("name", REPORTS + PLOTS)
def test_no_page_is_made_again_as_a_picture(published, name):
    _, outcome = published(name)
    assert not outcome.concerns.keys() & {Concern.REBUILT, Concern.DROPPED, Concern.UNREADABLE}
    assert_well_formed(outcome.redacted)


@pytest.mark.parametrize("name", REPORTS + PLOTS)
def test_the_identifiers_are_gone(published, name):
    original, outcome = published(name)
    parts = {part for value in IDENTIFIERS for part in re.findall(r"\w{3,}", value)}
    assert SUBJECTS[0] in stream_text(original)
    assert not [part for part in parts if part in without_new_ids(outcome.text)]


@pytest.mark.parametrize("name", REPORTS + PLOTS)
def test_every_other_word_is_there_in_order(published, name):
    original, outcome = published(name)
    pattern = with_replacements(stream_text(original))
    assert re.fullmatch(pattern, squeezed(stream_text(outcome.redacted)))


@pytest.mark.parametrize("name", REPORTS)
def test_the_rows_of_a_listing_stay_whole(published, name):
    """They may be in a new order."""
    text = squeezed(stream_text(published(name)[1].redacted, 2))
    assert "".join(map(squeezed, LISTING[0])) in text
    for subject, _, _, *rest in LISTING[1:]:
        age_and_sex = r"(?:PPD|[\d–]+)(?:PPD|[FM])"
        assert re.search(
            with_replacements(subject) + age_and_sex + with_replacements("".join(rest)), text
        )


@pytest.mark.parametrize("name", REPORTS)
def test_a_strike_and_an_underline_follow_their_words(published, name):
    original, outcome = published(name)
    for path in original, outcome.redacted:
        page = pymupdf.open(path)[0]
        [judged] = page.search_for("judged not")
        assert is_ruled(page, pymupdf.Rect(judged.x1 - 12, *judged[1:]), 0.4, 0.7)
        assert not is_ruled(page, judged, 0.4, 0.7)
        [writing] = page.search_for("writing")
        writing.x1 -= 8  # a browser's underline skips the tail of the g
        assert is_ruled(page, writing, 0.8, 1.1)
        assert not is_ruled(page, judged, 0.8, 1.1)


@pytest.mark.parametrize("name", RICH)
def test_a_highlight_a_picture_and_a_link_follow_their_words(published, name):
    page = pymupdf.open(published(name)[1].redacted)[0]
    [faded], [flag], [count] = map(page.search_for, ["faded", "flag", "count"])
    assert (colours(page, faded) == (255, 255, 0)).all(axis=2).mean() > 0.4
    assert not (colours(page, count) == (255, 255, 0)).all(axis=2).any()
    [picture] = page.get_image_info()
    assert 0 < picture["bbox"][0] - flag.x1 < 5
    assert flag.y0 < (picture["bbox"][1] + picture["bbox"][3]) / 2 < flag.y1
    [link] = [link for link in page.get_links() if "uri" in link]
    assert link["from"].intersects(*page.search_for("safety"))


@pytest.mark.parametrize("name", REPORTS)
def test_a_new_id_on_a_dark_band_is_light(published, name):
    page = pymupdf.open(published(name)[1].redacted)[0]
    box = next(word[:4] for word in page.get_text("words", sort=True) if word[4].startswith("999"))
    greys = colours(page, box).mean(axis=2)
    assert np.median(greys) < 110
    assert (greys > 230).mean() > 0.1


def test_ids_on_an_axis_are_found_without_a_caption(tmp_path):
    outcome = assess(producers.plots(tmp_path, 3, title="Time on treatment"))
    assert not [subject for subject in SUBJECTS if subject in outcome.text]


def test_a_scale_under_an_axis_of_ids_keeps_its_numbers(tmp_path):
    outcome = assess(producers.plots(tmp_path, 3, stacked=True))
    assert "−10 0 10 20" in stream_text(outcome.redacted)
