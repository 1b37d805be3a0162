"""Follows a page's drawing to each of its images, and can put another image in its place."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count, product
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import Matrix, grown
from service.pdf.edit.clips import STEPS, Shape, Sight, Step
from service.pdf.edit.content import Operation, encode_name, operations
from service.pdf.edit.inline_images import image_object
from service.pdf.edit.streams import Stream
from service.pdf.objects import copied, name_at, pdf_of, values

_FILLS = {b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*"}
_STROKES = {b"S", b"s", b"B", b"B*", b"b", b"b*"}
_PATH_ENDS = _FILLS | _STROKES | {b"n"}
_TEXT = {b"Tj", b"TJ", b"'", b'"'}
_COLOURS = {b"g", b"rg", b"k", b"cs", b"sc", b"scn", b"G", b"RG", b"K", b"CS", b"SC", b"SCN"}
_DRAWS = re.compile(rb"(?:Do|BI)\b")
_MOST_TILES = 64
_EVERYWHERE = Box(-1e6, -1e6, 1e6, 1e6)


class Placement(NamedTuple):
    image: Callable[[], Any]  # an inline image becomes an object only when it is asked for
    inline: bytes  # the source of such an image
    sights: list[Sight]  # several if it is in a pattern
    is_opacity: bool  # it is part of a soft mask


Visit = Callable[[Placement], Any]  # returns the image to draw instead, or None


class _Paint(NamedTuple):
    """A tiling pattern as the current colour."""

    pattern: Any
    origins: list[Sight]  # of the stream that chose it
    chosen: Operation
    chooser: Stream


@dataclass
class _State:
    sights: list[Sight]
    is_opacity: bool = False
    paints: dict[bool, _Paint] = field(default_factory=dict)  # by whether it is for filling
    text_mode: int = 0


def visit_images(document: pymupdf.Document, page: Any, visit: Visit) -> None:
    """Whatever leads to a replaced image is copied, so that no other place changes."""
    sight = Sight(Matrix(), _EVERYWHERE)
    for key in ("MediaBox", "CropBox"):
        box = _box(mupdf.pdf_dict_gets_inheritable(page, key))
        if not (inside := sight.within(box)).is_empty:
            sight = inside
    walk = _Walk(document, Stream.of_page(document, page), _State([sight]), visit, ())
    if content := walk.run():
        page.pdf_dict_puts("Contents", _new_stream(walk.pdf, content, mupdf.PdfObj()))
        page.pdf_dict_puts("Resources", walk.resources())


class _Walk:
    """Through one stream."""

    def __init__(
        self,
        document: pymupdf.Document,
        stream: Stream,
        state: _State,
        visit: Visit,
        callers: tuple[int, ...],
    ) -> None:
        self.pdf = pdf_of(document)
        self._document, self._stream, self._visit, self._callers = document, stream, visit, callers
        self._state, self._origins = state, state.sights
        self._saved: list[_State] = []
        self._path: list[Step] = []
        self._path_start = 0
        self._clip_rule = b""
        self._parts: list[bytes] = []
        self._added: dict[tuple[str, str], Any] = {}

    def run(self) -> bytes | None:
        """The new content, if an image was replaced."""
        content = self._stream.read()
        # Most content is text, and often all of it comes after the last image.
        to_come = math.inf if self._has_other_ways() else len(_DRAWS.findall(content))
        for operation in operations(content):
            if not to_come and not self._added:
                break
            to_come -= operation.operator in (b"Do", b"BI")
            self._parts.append(operation.source)
            self._follow(operation)
        return b"\n".join(self._parts) if self._added else None

    def _has_other_ways(self) -> bool:
        """To draw an image: as a colour, or as a soft mask."""
        resources = self._stream.resources
        settings = values(resources.pdf_dict_gets("ExtGState"))
        return bool(
            self._state.paints
            or resources.pdf_dict_gets("Pattern").pdf_dict_len()
            or any(own.pdf_dict_gets("SMask").pdf_is_dict() for own in settings)
        )

    def resources(self) -> Any:
        resources = copied(self.pdf, self._stream.resources)
        for kind in {kind for kind, _ in self._added}:
            resources.pdf_dict_puts(kind, copied(self.pdf, resources.pdf_dict_gets(kind)))
        for (kind, name), value in self._added.items():
            resources.pdf_dict_gets(kind).pdf_dict_puts(name, value)
        return resources

    def _follow(self, operation: Operation) -> None:
        operator, figures, state = operation.operator, operation.numbers, self._state
        if operator in STEPS:
            if not self._path:
                self._path_start = len(self._parts) - 1
            if len(figures) >= STEPS[operator]:
                self._path.append((operator, tuple(figures[: STEPS[operator]])))
        elif operator in _PATH_ENDS:
            self._end_path(operator)
        elif operator in (b"W", b"W*"):
            self._clip_rule = operator
        elif operator == b"q":
            self._saved.append(replace(state))
        elif operator == b"Q" and self._saved:
            self._state = self._saved.pop()
        elif operator == b"cm" and len(figures) >= 6:
            state.sights = [sight.moved(Matrix(*figures[:6])) for sight in state.sights]
        elif operator in _COLOURS:
            self._choose_colour(operation)
        elif operator == b"Tr" and figures:
            state.text_mode = int(figures[0])
        elif operator in _TEXT and state.paints and state.text_mode % 4 != 3:
            for filling in (True, False):
                self._paint(filling, state.sights, len(self._parts) - 1)
        elif operator == b"gs":
            self._set_mask(self._named("ExtGState", operation))
        elif operator == b"Do":
            self._draw(self._named("XObject", operation))
        elif operator == b"BI":
            source, resources = operation.source, self._stream.resources
            if not source.endswith(b"EI"):  # so what follows it is unknown
                raise ValueError("an inline image has no end")
            self._draw_image(lambda: image_object(self.pdf, source, resources), source)

    def _named(self, kind: str, operation: Operation) -> Any:
        names = [operand for operand in operation.operands if isinstance(operand, str)]
        return self._stream.resource(kind, names[-1]) if names else mupdf.PdfObj()

    def _add(self, kind: str, value: Any) -> bytes:
        names = (f"CsrShown{n}" for n in count(len(self._added)))
        name = next(
            name
            for name in names
            if (kind, name) not in self._added and not self._stream.resource(kind, name).m_internal
        )
        self._added[kind, name] = value
        return encode_name(name).encode()

    def _draw(self, target: Any) -> None:
        if name_at(target, "Subtype") == "Image":
            self._draw_image(lambda: target, b"")
        elif (form := self._enter_form(target, self._state)) is not None:
            self._parts[-1] = self._add("XObject", form) + b" Do"

    def _draw_image(self, image: Callable[[], Any], inline: bytes) -> None:
        state = self._state
        if (
            new := self._visit(Placement(image, inline, state.sights, state.is_opacity))
        ) is not None:
            self._parts[-1] = self._add("XObject", new) + b" Do"
        if True in state.paints and image().pdf_dict_gets("ImageMask").pdf_to_bool():
            self._paint(True, state.sights, len(self._parts) - 1)

    def _set_mask(self, settings: Any) -> None:
        group = settings.pdf_dict_getp("SMask/G")
        if (form := self._enter_form(group, _State(self._state.sights, True))) is not None:
            settings, mask = (
                copied(self.pdf, d) for d in (settings, settings.pdf_dict_gets("SMask"))
            )
            mask.pdf_dict_puts("G", form)
            settings.pdf_dict_puts("SMask", mask)
            self._parts[-1] = self._add("ExtGState", settings) + b" gs"

    def _choose_colour(self, operation: Operation) -> None:
        filling, pattern = operation.operator.islower(), self._named("Pattern", operation)
        paints = {key: paint for key, paint in self._state.paints.items() if key != filling}
        if operation.operator.lower() == b"scn" and pattern.pdf_is_stream():
            paints[filling] = _Paint(pattern, self._origins, operation, self._stream)
        self._state.paints = paints

    def _end_path(self, operator: bytes) -> None:
        state, steps = self._state, tuple(self._path)

        def inside(rule: bytes) -> list[Sight]:
            return [s.clipped(Shape(steps, s.matrix, rule.endswith(b"*"))) for s in state.sights]

        if steps and True in state.paints and operator in _FILLS:
            self._paint(True, inside(operator), self._path_start)
        if steps and operator in _STROKES:
            self._paint(False, state.sights, self._path_start)
        if steps and self._clip_rule:
            state.sights = inside(self._clip_rule)
        self._path, self._clip_rule = [], b""

    def _paint(self, filling: bool, sights: list[Sight], start: int) -> None:
        """The parts from `start` on put the current colour in these places."""
        if (paint := self._state.paints.get(filling)) is None:
            return
        matrix = _matrix(paint.pattern)
        tiles = [
            tile
            for origin, sight in product(paint.origins, sights)
            for tile in _tiles(paint.pattern, sight._replace(matrix=matrix.then(origin.matrix)))
        ]
        if (new := self._enter(paint.pattern, _State(tiles, self._state.is_opacity))) is not None:
            if paint.chooser is not self._stream:
                raise ValueError("a form paints with its caller's pattern")
            tint = " ".join(f"{figure:f}" for figure in paint.chosen.numbers).encode()
            choice = [tint, self._add("Pattern", new), paint.chosen.operator, self._parts[start]]
            self._parts[start] = b" ".join(choice)
            self._parts[-1] += b" " + paint.chosen.source

    def _enter_form(self, form: Any, state: _State) -> Any:
        if not form.pdf_is_stream():
            return None
        sights = [sight.moved(_matrix(form)) for sight in state.sights]
        if (box := form.pdf_dict_gets("BBox")).pdf_is_array():
            sights = [sight.clipped(Shape.of(_box(box), sight.matrix)) for sight in sights]
        return self._enter(form, replace(state, sights=sights))

    def _enter(self, owner: Any, state: _State) -> Any:
        """A copy of the form or pattern, if an image in it was replaced."""
        if owner.pdf_to_num() in self._callers:
            return None
        stream = Stream(self._document, owner, self._stream.resources)
        callers = (*self._callers, owner.pdf_to_num())
        walk = _Walk(self._document, stream, state, self._visit, callers)
        if not (content := walk.run()):
            return None
        dictionary = copied(self.pdf, owner)
        dictionary.pdf_dict_puts("Resources", walk.resources())
        return _new_stream(self.pdf, content, dictionary)


def _tiles(pattern: Any, sight: Sight) -> Iterator[Sight]:
    """Each cell of the pattern that reaches into the sight."""
    if sight.is_empty:
        return
    cell, seen = _box(pattern.pdf_dict_gets("BBox")), sight.matrix.inverse().box(sight.box)
    across = abs(pattern.pdf_dict_gets("XStep").pdf_to_real()) or cell.right - cell.left or 1
    up = abs(pattern.pdf_dict_gets("YStep").pdf_to_real()) or cell.bottom - cell.top or 1
    x0, x1 = math.ceil((seen.left - cell.right) / across), (seen.right - cell.left) // across
    y0, y1 = math.ceil((seen.top - cell.bottom) / up), (seen.bottom - cell.top) // up
    if x1 < x0 or y1 < y0:
        return
    if sight.spread or (x1 - x0 + 1) * (y1 - y0 + 1) > _MOST_TILES:
        alone = Sight(sight.matrix, grown(sight.matrix.box(cell), 1), (), sight.spread or sight.box)
        yield alone.clipped(Shape.of(cell, sight.matrix))
        return
    for column, row in product(range(x0, int(x1) + 1), range(y0, int(y1) + 1)):
        tile = sight.moved(Matrix(e=column * across, f=row * up))
        yield tile.clipped(Shape.of(cell, tile.matrix))


def _box(array: Any) -> Box:
    rect = array.pdf_to_rect()
    return Box(rect.x0, rect.y0, rect.x1, rect.y1)


def _matrix(owner: Any) -> Matrix:
    found = owner.pdf_dict_gets("Matrix").pdf_to_matrix()
    return Matrix(found.a, found.b, found.c, found.d, found.e, found.f)


def _new_stream(pdf: Any, content: bytes, dictionary: Any) -> Any:
    return mupdf.pdf_add_stream(pdf, mupdf.fz_new_buffer_from_copied_data(content), dictionary, 0)
