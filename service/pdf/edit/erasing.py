"""Takes lines of text out of a page's content, and leaves a slot where each one stood.

MuPDF's own redaction cannot do this job: text added afterwards comes last in the stream, so a
copied page reads out of order, and the spacing of what was removed stays behind. Here the new
line is drawn at the old one's place in the stream, and every later glyph is positioned afresh.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import lru_cache
from itertools import count, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from nlp_models.text import Box, Line
from service.model.geometry import Matrix, angle_of, number, overlap, to_frame
from service.pdf.edit.content import Operation, operations
from service.pdf.edit.fonts import Face, Fonts
from service.pdf.edit.glyphs import Glyphs, Shown
from service.pdf.edit.streams import Stream

_PATH = frozenset([b"m", b"l", b"c", b"v", b"y", b"h", b"re", b"W", b"W*"])
_PAINT = frozenset([b"S", b"s", b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*", b"n"])
_DRAW = frozenset([b"BI", b"sh", b"Do"])
_MARKS = frozenset([b"BMC", b"BDC", b"EMC", b"MP", b"DP"])
_SPACING = {b"Tc": "char", b"Tw": "word", b"Tz": "scale", b"Ts": "rise", b"Tr": "mode"}
_SPACING_OF = attrgetter(*_SPACING.values())
_COLOURS = {b"g": 0, b"rg": 0, b"k": 0, b"cs": 0, b"G": 1, b"RG": 1, b"K": 1, b"CS": 1}
_INVISIBLE = 3
_DEEPEST_FORM = 30
_SHOW = frozenset([b"Tj", b"TJ", b"'", b'"'])
_IDENTITY = Matrix()
_TURNS = count(1)


class _Fate(Enum):
    """Of a glyph that is in no slot."""

    STAYS = auto()
    GOES = auto()


@dataclass(eq=False)
class Slot:
    """A line to take out. The eraser fills in the second group of fields."""

    angle: int
    box: Box
    baselines: frozenset[float]
    margins: tuple[float, float]  # as far as its neighbours on either side

    keeps_shapes: bool = False  # it lies under someone's box, which stays
    in_place: bool = True  # something is drawn where it stood

    glyphs: list[Glyphs] = field(default_factory=list)
    underlined: bool = False
    stream: Stream | None = None
    position: int = 0
    turn: int = 0  # orders the slots as the stream shows them
    from_user: Matrix = field(default_factory=Matrix)

    @classmethod
    def of(
        cls, line: Line, baselines: Iterable[float], margins: tuple[float, float], covered: bool
    ) -> "Slot":
        box = Box(
            line.left, line.baseline - 1.3 * line.size, line.right, line.baseline + 0.4 * line.size
        )
        return cls(line.angle, box, frozenset(round(y, 2) for y in baselines), margins, covered)

    def fill(self, drawing: str) -> None:
        """`drawing` is in the line's frame."""
        assert self.stream is not None
        matrix = to_frame(self.angle).then(self.from_user)
        self.stream.parts[self.position] = f"q {matrix} cm {drawing} Q".encode()

    def draw_form(self, name: str) -> None:
        assert self.stream is not None
        self.stream.wanted.append(name)
        self.fill(f"/{name} Do")


class AlsoErased(NamedTuple):
    """What goes besides the slots."""

    hidden_layer: Callable[[Any], bool] = lambda properties: False
    invisible_text: bool = False
    areas: Sequence[Box] = ()  # in user space; any drawing but a rule or a box that touches one
    bands: Sequence[tuple[int, float, float]] = ()  # an angle and two baselines: any rule between
    tags: bool = False  # in forms too, which are otherwise left alone where they hold no slot


@dataclass(slots=True)
class _State:
    matrix: Matrix
    font: tuple[str, float] | None = None
    face: Face | None = None  # a form inherits it
    char: float = 0
    word: float = 0
    scale: float = 100
    rise: float = 0
    mode: float = 0
    leading: float = 0
    settings: list[Operation] = field(default_factory=list)  # made at this depth of q


class Eraser:
    def __init__(
        self,
        stream: Stream,
        slots: Iterable[Slot],
        fonts: Fonts,
        also: AlsoErased,
        state: _State | None = None,
        depth: int = 0,
    ) -> None:
        self._stream, self._fonts, self._also, self._depth = stream, fonts, also, depth
        self._slots = list(slots)
        self._at_height: dict[tuple[int, int], list[Slot]] = {}
        for slot in self._slots:
            for height in {round(y) + near for y in slot.baselines for near in (-1, 0, 1)}:
                self._at_height.setdefault((slot.angle, height), []).append(slot)
        self._stack = [replace(state, settings=[]) if state else _State(Matrix())]
        self._from_user = _inverse(self._stack[0].matrix)
        self._line = self._pen = Matrix()
        self._in_text = False
        self._written: tuple[str, ...] = ()
        self._path: list[Operation] = []
        self._marks: list[bool] = []
        self._faces: dict[str, Face] = {}  # by the names that this stream has used

    def run(self) -> Stream:
        out = self._stream.parts
        out.append(b"q")
        for operation in operations(self._stream.read()):
            self._do(operation)
        self._end_text()
        out.append(b"Q " * len(self._stack))
        return self._stream

    @property
    def _hidden(self) -> bool:
        return any(self._marks)

    def _do(self, operation: Operation) -> None:
        operator, state = operation.operator, self._stack[-1]
        if operator in _SHOW:
            self._show(operation)
        elif operator[:1] == b"T" or operator in (b"BT", b"ET"):
            self._set_text(operation, state)
        elif operator in _PATH:
            self._path.append(operation)
        elif operator in _PAINT:
            self._paint(operation)
        elif operator in _MARKS:
            self._mark(operation)
        elif operator in _DRAW:
            self._draw(operation)
        elif operator == b"q":
            self._emit(b"q")
            self._stack.append(replace(state, settings=[]))
        elif operator == b"Q":
            if len(self._stack) > 1:
                self._emit(b"Q")
                self._stack.pop()
                self._written = ()
        else:
            if operator == b"cm" and len(operation.numbers) == 6:
                state.matrix = Matrix(*operation.numbers).then(state.matrix)
                self._end_text()
            elif operator in _COLOURS:  # only the last colour needs to be set again
                state.settings[:] = [
                    s
                    for s in state.settings
                    if _COLOURS.get(s.operator) != _COLOURS[operator]
                    or s.operator in (b"cs", b"CS")
                ]
            state.settings.append(operation)
            self._stream.parts.append(operation.source)

    def _emit(self, source: bytes) -> None:
        self._end_text()
        self._stream.parts.append(source)

    def _end_text(self) -> None:
        if self._in_text:
            self._stream.parts.append(b"ET")
        self._in_text = False

    def _mark(self, operation: Operation) -> None:
        """Tags are all dropped: they can repeat the text, and their tree is not kept."""
        if operation.operator == b"EMC":
            self._marks = self._marks[:-1]
        elif operation.operator in (b"BMC", b"BDC"):
            layer = operation.operands[:1] == ["OC"] and isinstance(operation.operands[-1], str)
            hidden = layer and self._also.hidden_layer(
                self._stream.resource("Properties", str(operation.operands[-1]))
            )
            self._marks.append(hidden)
            self._stream.changed |= hidden or self._also.tags

    def _set_text(self, operation: Operation, state: _State) -> None:
        """Text state is only noted here, and written when a glyph that stays needs it."""
        operator, numbers = operation.operator, operation.numbers
        if operator in _SPACING and numbers:
            setattr(state, _SPACING[operator], numbers[0])
        elif operator == b"TL" and numbers:
            state.leading = numbers[0]
        elif operator == b"Tf" and numbers:
            state.font = str(operation.operands[0]), numbers[0]
            if state.font[0] not in self._faces:
                self._faces[state.font[0]] = self._fonts.face(
                    self._stream.resource("Font", state.font[0])
                )
            state.face = self._faces[state.font[0]]
        elif operator in (b"Td", b"TD") and len(numbers) == 2:
            state.leading = -numbers[1] if operator == b"TD" else state.leading
            self._move(self._line.shifted(*numbers))
        elif operator == b"T*":
            self._move(self._line.shifted(0, -state.leading))
        elif operator == b"Tm" and len(numbers) == 6:
            self._move(Matrix(*numbers))
        elif operator == b"BT":
            self._move(_IDENTITY)
        elif operator == b"ET":
            self._end_text()

    def _move(self, matrix: Matrix) -> None:
        self._line = self._pen = matrix

    def _show(self, operation: Operation) -> None:
        state, items = self._stack[-1], operation.operands
        if operation.operator == b'"' and len(operation.numbers) == 2:
            (state.word, state.char), items = operation.numbers, items[2:]
        if operation.operator in (b"'", b'"'):
            self._move(self._line.shifted(0, -state.leading))
        if state.font is None or state.face is None:
            return
        size = state.font[1]
        shape = Matrix(size * state.scale / 100, 0, 0, size, 0, state.rise)
        placed = shape.then(self._pen).then(state.matrix)
        angle = angle_of(placed.a, placed.b)
        framed = placed.then(to_frame(angle))
        slots = [
            s
            for s in self._at_height.get((angle, round(framed.f)), ())
            if any(abs(y - framed.f) < 0.3 for y in s.baselines)
        ]
        unwanted = self._hidden or (self._also.invisible_text and state.mode == _INVISIBLE)
        self._stream.changed |= unwanted
        em, origin = size or 1, self._pen
        shown = Shown.of(items, state.face, state.char / em, (state.char + state.word) / em)
        stretch = state.scale / 100
        for fate, part in _fates(shown, framed, slots, unwanted):
            if isinstance(fate, Slot):
                if fate.stream is None and fate.in_place:
                    self._leave(fate)
                fate.turn = fate.turn or next(_TURNS)
                fate.glyphs += shown.placed(part, framed, state.mode)
                self._stream.changed = True
            elif fate is _Fate.STAYS:
                pen = origin.shifted(shown.starts[part.start] * em * stretch)
                self._write(shown.source(part), pen)
        self._pen = origin.shifted(shown.advance * em * stretch)

    def _write(self, strings: str, pen: Matrix) -> None:
        state, parts = self._stack[-1], [] if self._in_text else ["BT"]
        assert state.font is not None and state.face is not None
        name = self._stream.font_name(
            state.face, state.font[0] if state.font[0] in self._faces else None
        )
        wanted = _text_state(name, state.font[1], _SPACING_OF(state))
        parts += [setting for setting in wanted if setting not in self._written]
        parts.append(f"{pen} Tm [{strings}] TJ")
        self._stream.parts.append(" ".join(parts).encode())
        self._written, self._in_text = wanted, True

    def _leave(self, slot: Slot) -> None:
        """Step out of every clip and transformation, leave the slot, and step back in."""
        parts = self._stream.parts
        self._emit(b"Q " * len(self._stack))
        slot.stream, slot.position, slot.from_user = self._stream, len(parts), self._from_user
        parts.append(b"")
        for state in self._stack:
            parts.append(b" ".join([b"q", *(setting.source for setting in state.settings)]))
        self._written = ()

    def _paint(self, operation: Operation) -> None:
        path, self._path = self._path, []
        source = b" ".join(step.source for step in path)
        clips = any(step.operator in (b"W", b"W*") for step in path)
        if clips:
            self._stack[-1].settings.append(Operation(b"W", [], source + b" n"))
        if self._hidden or (not clips and operation.operator != b"n" and self._is_unwanted(path)):
            self._stream.changed = True
            if clips:
                self._emit(source + b" n")
        else:
            self._emit(source + b" " + operation.source)

    def _is_unwanted(self, path: list[Operation]) -> bool:
        simple = len(path) <= 6 and all(step.operator != b"c" for step in path)
        if not (self._slots if simple else self._also.areas):
            return False
        points = [point for step in path for point in _points(step)]
        if not points:
            return False
        xs, ys = zip(*points, strict=True)
        extent = self._stack[-1].matrix.box((min(xs), min(ys), max(xs), max(ys)))
        if simple:
            return self._is_decoration(extent) or any(
                top < box.top and box.bottom < bottom
                for angle, top, bottom in self._also.bands
                for box in [to_frame(angle).box(extent)]
            )
        return any(overlap(extent, area) for area in self._also.areas)

    def _is_decoration(self, extent: Box) -> bool:
        """An underline or highlight of a line that goes, which would keep its old length."""
        boxes = {angle: to_frame(angle).box(extent) for angle in {s.angle for s in self._slots}}
        for slot in self._slots:
            box, line = boxes[slot.angle], slot.box
            inside = line.left - 1 <= box.left and box.right <= line.right + 1
            if (
                inside
                and not slot.keeps_shapes
                and line.top <= box.top
                and box.bottom <= line.bottom
                and box.right - box.left > 2
            ):
                if box.bottom - box.top < 2 and box.right - box.left > 0.9 * (
                    line.right - line.left
                ):
                    slot.underlined = True
                return True
        return False

    def _draw(self, operation: Operation) -> None:
        name = (
            str(operation.operands[0])
            if operation.operator == b"Do" and operation.operands
            else None
        )
        target = self._stream.resource("XObject", name) if name else None
        layer = target.pdf_dict_gets("OC") if target else None
        if self._hidden or (
            layer is not None and layer.m_internal and self._also.hidden_layer(layer)
        ):
            self._stream.changed = True
            return
        form = self._stream.form(target) if target and self._depth < _DEEPEST_FORM else None
        if form is not None:
            state = replace(self._stack[-1], matrix=form.matrix.then(self._stack[-1].matrix))
            Eraser(form, self._slots, self._fonts, self._also, state, self._depth + 1).run()
            if form.changed:
                self._emit(f"{self._stream.adopt(form)} Do".encode())
                return
        self._emit(operation.source)


@lru_cache(maxsize=256)
def _text_state(font: str, size: float, spacing: tuple[float, ...]) -> tuple[str, ...]:
    settings = (f"{number(v)} {op.decode()}" for op, v in zip(_SPACING, spacing, strict=True))
    return f"{font} {number(size)} Tf", *settings


def _fates(
    shown: Shown, framed: Matrix, slots: list[Slot], unwanted: bool
) -> Iterator[tuple[Slot | _Fate, slice]]:
    """The glyphs in runs that share a fate."""
    if unwanted or not shown.codes:
        return
    everything = slice(0, len(shown.codes))
    if not slots:
        yield _Fate.STAYS, everything
        return
    scale, x = framed.a, framed.e
    glyphs = list(zip(shown.codes, shown.starts, strict=True))
    middles = [x + (start + code.width / 2) * scale for code, start in glyphs]
    first, last = min(middles), max(middles)
    extents = [(slot.box.left - 0.05, slot.box.right + 0.05, slot) for slot in slots]
    extents = [extent for extent in extents if extent[0] <= last and first <= extent[1]]
    if extents and extents[0][0] <= first and last <= extents[0][1]:
        yield extents[0][2], everything
        return

    def fate_of(n: int) -> Slot | _Fate:
        for left, right, slot in extents:
            if left <= middles[n] <= right:
                return slot
        code, start = glyphs[n]
        return _Fate.GOES if code.blank and _borders(slots, x + start * scale) else _Fate.STAYS

    for fate, group in groupby(range(len(glyphs)), fate_of):
        run = list(group)
        yield fate, slice(run[0], run[-1] + 1)


def _borders(slots: list[Slot], x: float) -> bool:
    """Spaces beside a line would show how long it was."""
    return any(slot.margins[0] <= x < slot.margins[1] for slot in slots)


def _points(step: Operation) -> list[tuple[float, float]]:
    numbers = step.numbers
    if step.operator == b"re" and len(numbers) == 4:
        x, y, width, height = numbers
        return [(x, y), (x + width, y + height)]
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def _inverse(matrix: Matrix) -> Matrix:
    return matrix.inverse() if matrix.a * matrix.d != matrix.b * matrix.c else Matrix()
