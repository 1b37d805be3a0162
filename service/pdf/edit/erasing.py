"""Takes lines of text out of a page's content, and leaves a slot where each one stood.

MuPDF's own redaction cannot do this job: text added afterwards comes last in the stream, so a
copied page reads out of order, and the spacing of what was removed stays behind. Here the new
line is drawn at the old one's place in the stream, and every later glyph is positioned afresh.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import count, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from nlp_models.text import Box
from service.model.geometry import (
    Matrix,
    angle_of,
    contains,
    grown,
    intersection,
    number,
    overlap,
    to_frame,
)
from service.pdf.edit.content import Operation, encode_name, operations
from service.pdf.edit.fonts import Fonts
from service.pdf.edit.glyphs import INVISIBLE, Shown
from service.pdf.edit.slots import Fate, Rider, Slot, Strip, fates
from service.pdf.edit.states import EVERYWHERE, State, States
from service.pdf.edit.streams import Loans, Stream
from service.pdf.objects import name_at, source_of

_PATH = frozenset([b"m", b"l", b"c", b"v", b"y", b"h", b"re", b"W", b"W*"])
_PAINT = frozenset([b"S", b"s", b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*", b"n"])
_DRAW = frozenset([b"BI", b"sh", b"Do"])
_MARKS = frozenset([b"BMC", b"BDC", b"EMC", b"MP", b"DP"])
_SPACING = {b"Tc": "char", b"Tw": "word", b"Tz": "scale", b"Ts": "rise", b"Tr": "mode"}
_SPACING_OF = attrgetter(*_SPACING.values())
_DEEPEST_FORM = 30
_SHOW = frozenset([b"Tj", b"TJ", b"'", b'"'])
_IDENTITY = Matrix()
_UNIT = 0, 0, 1, 1
_STRIP_INDEX = 32  # points
_TURNS = count(1)


class Unwanted(NamedTuple):
    """All that is taken out of a page."""

    slots: Sequence[Slot] = ()
    strips: Sequence[Strip] = ()
    hidden_layer: Callable[[Any], bool] = lambda properties: False
    invisible_text: bool = False
    areas: Sequence[Box] = ()  # in user space; any drawing but a rule or a box that touches one
    bands: Sequence[tuple[int, float, float]] = ()  # an angle and two baselines: any rule between
    tags: bool = False  # in forms too, which are otherwise left alone where they hold no slot


def erase(stream: Stream, unwanted: Unwanted, fonts: Fonts, loans: Loans) -> Stream:
    return Eraser(stream, _Job(unwanted, fonts, loans), State(Matrix()), 0).run()


class _Job:
    """What a page and its forms share."""

    def __init__(self, unwanted: Unwanted, fonts: Fonts, loans: Loans) -> None:
        self.unwanted, self.fonts, self.loans = unwanted, fonts, loans
        self._slots: dict[tuple[int, int], list[Slot]] = defaultdict(list)
        for slot in unwanted.slots:
            for height in {round(y) + near for y in slot.baselines for near in (-1, 0, 1)}:
                self._slots[slot.line.angle, height].append(slot)
        self._strips: dict[int, dict[float, list[Strip]]] = defaultdict(lambda: defaultdict(list))
        for strip in unwanted.strips:
            line = strip.line
            ends = (int((line.baseline + ems * line.size) // _STRIP_INDEX) for ems in (-1, 1))
            for index in range(next(ends), next(ends) + 1):
                self._strips[line.angle][index].append(strip)

    def slots_at(self, angle: int, baseline: float) -> list[Slot]:
        near = self._slots.get((angle, round(baseline)), ())
        return [slot for slot in near if any(abs(y - baseline) < 0.3 for y in slot.baselines)]

    def strip_with(
        self, corners: Sequence[tuple[float, float]], matrix: Matrix
    ) -> tuple[Strip, Matrix, Box] | None:
        """Also the matrix into the strip's frame, and the mark's box there."""
        for angle, strips in self._strips.items():
            framed = matrix.then(to_frame(angle))
            box = _bounds(corners, framed)
            for strip in strips.get((box.top + box.bottom) / 2 // _STRIP_INDEX, ()):
                if strip.holds(box):
                    return strip, framed, box
        return None


class Eraser:
    def __init__(self, stream: Stream, job: _Job, state: State, depth: int) -> None:
        self._stream, self._job, self._depth = stream, job, depth
        self._unwanted = job.unwanted
        self._states = States(stream, state, job.fonts, job.loans)
        self._from_user, self._bounds = _inverse(state.matrix), state.clip
        self._line = self._pen = Matrix()
        self._path: list[Operation] = []
        self._marks: list[bool] = []
        self._faces: dict[str, Any] = {}  # by the names that this stream has used

    def run(self) -> Stream:
        for operation in operations(self._stream.read()):
            self._do(operation)
        self._states.step_out()
        self._states.end_text()
        return self._stream

    @property
    def _hidden(self) -> bool:
        return any(self._marks)

    def _do(self, operation: Operation) -> None:
        operator = operation.operator
        if operator in _SHOW:
            self._show(operation)
        elif operator[:1] == b"T" or operator in (b"BT", b"ET"):
            self._set_text(operation, self._states.now)
        elif operator in _PATH:
            self._path.append(operation)
        elif operator in _PAINT:
            self._paint(operation)
        elif operator in _MARKS:
            self._mark(operation)
        elif operator in _DRAW:
            self._draw(operation)
        elif operator == b"q":
            self._states.save()
        elif operator == b"Q":
            self._states.restore()
        else:
            self._states.change(operation)

    def _mark(self, operation: Operation) -> None:
        """Tags are all dropped: they can repeat the text, and their tree is not kept."""
        if operation.operator == b"EMC":
            self._marks = self._marks[:-1]
        elif operation.operator in (b"BMC", b"BDC"):
            layer = operation.operands[:1] == ["OC"] and isinstance(operation.operands[-1], str)
            hidden = layer and self._unwanted.hidden_layer(
                self._stream.resource("Properties", str(operation.operands[-1]))
            )
            self._marks.append(hidden)
            self._stream.changed |= hidden or self._unwanted.tags

    def _set_text(self, operation: Operation, state: State) -> None:
        """Text state is only noted here, and written when a glyph that stays needs it."""
        operator, numbers = operation.operator, operation.numbers
        if operator in _SPACING and numbers:
            setattr(state, _SPACING[operator], numbers[0])
        elif operator == b"TL" and numbers:
            state.leading = numbers[0]
        elif operator == b"Tf" and numbers:
            name = str(operation.operands[0])
            if name not in self._faces:
                font = self._stream.resource("Font", name)
                self._faces[name] = self._job.fonts.face(font), name if font.m_internal else None
            (state.face, state.font_name), state.size = self._faces[name], numbers[0]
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
            self._states.end_text()

    def _move(self, matrix: Matrix) -> None:
        self._line = self._pen = matrix

    def _show(self, operation: Operation) -> None:
        state, items = self._states.now, operation.operands
        if operation.operator == b'"' and len(operation.numbers) == 2:
            (state.word, state.char), items = operation.numbers, items[2:]
        if operation.operator in (b"'", b'"'):
            self._move(self._line.shifted(0, -state.leading))
        if state.face is None:
            return
        em, origin, stretch = state.size or 1, self._pen, state.scale / 100
        shown = Shown.of(items, state.face, state.char / em, (state.char + state.word) / em)
        x, y = (0, em) if state.face.is_vertical else (em * stretch, 0)
        self._pen = origin.shifted(shown.advance * x, shown.advance * y)
        if self._hidden or (self._unwanted.invisible_text and state.mode == INVISIBLE):
            self._stream.changed = True
            return
        shape = Matrix(state.size * stretch, 0, 0, state.size, 0, state.rise)
        placed = shape.then(origin).then(state.matrix)
        angle = angle_of(placed.a, placed.b)
        framed = placed.then(to_frame(angle))
        # What cannot be drawn the same elsewhere stays, and so its line is known not to be whole.
        filled, stroked = state.mode in (0, 2), state.mode in (1, 2)
        movable = state.mode <= INVISIBLE and state.paint.can_move(filled, stroked) and not y
        slots = self._job.slots_at(angle, framed.f) if movable else []
        for fate, part in fates(shown, framed, slots) if shown.codes else ():
            if isinstance(fate, Slot):
                self._take(fate, shown, part, framed)
            elif fate is Fate.STAYS:
                start = shown.starts[part.start]
                self._write(shown.source(part), origin.shifted(start * x, start * y))

    def _take(self, slot: Slot, shown: Shown, part: slice, framed: Matrix) -> None:
        state, frame = self._states.now, to_frame(slot.line.angle)
        if slot.stream is None and slot.in_place:
            self._states.step_out()
            self._states.end_text()
            slot.stream, slot.position = self._stream, len(self._stream.parts)
            slot.from_user, slot.bounds = self._from_user, frame.box(self._bounds)
            self._stream.parts.append(b"")
        slot.turn = slot.turn or next(_TURNS)
        self._stream.changed = True
        runs = [(True, part)]
        if state.clip is not EVERYWHERE:
            clip = frame.box(state.clip) if overlap(state.clip, state.clip) else Box(0, 0, 0, 0)
            runs = list(_by_sight(shown, part, framed, clip, slot.line.size))
            if runs[0][0] and not runs[-1][0]:
                slot.cut_at = clip.right
        for shows, own in runs:
            mode = state.mode if shows else INVISIBLE
            slot.glyphs += shown.placed(own, framed, mode, state.paint, state.pen_width)

    def _write(self, strings: str, pen: Matrix) -> None:
        state = self._states.now
        assert state.face is not None
        if state.font_name is None:
            name = self._job.loans.name("Font", state.face.source)
        else:
            name = encode_name(state.font_name)
        settings = _text_state(name, state.size, _SPACING_OF(state))
        self._states.show(settings, f"{pen} Tm [{strings}] TJ")

    def _paint(self, operation: Operation) -> None:
        path, self._path = self._path, []
        steps = [step for step in path if step.operator[:1] != b"W"]
        paints = operation.operator != b"n" and steps
        if paints and (self._hidden or self._is_taken(steps, operation.operator.decode())):
            self._stream.changed = True
        elif paints:
            self._states.draw(b" ".join([*(step.source for step in steps), operation.source]))
        if len(steps) < len(path) and (corners := _corners(steps)):
            source = b" ".join(step.source for step in path)
            self._states.clip(source, _bounds(corners, self._states.now.matrix))

    def _is_taken(self, path: list[Operation], ending: str) -> bool:
        state, unwanted = self._states.now, self._unwanted
        if not (unwanted.slots or unwanted.areas) or not (corners := _corners(path)):
            return False
        extent = _bounds(corners, state.matrix)
        simple = len(path) <= 6 and all(step.operator != b"c" for step in path)
        # MuPDF would leave a tick, as it allows for the longest mitre that a stroke could have.
        if any((contains if simple else overlap)(area, extent) for area in unwanted.areas):
            return True
        filled, stroked = ending not in "Ss", ending[0] not in "fF"
        if state.paint.can_move(filled, stroked) and (held := self._held(corners, extent)):
            strip, framed, box = held
            fill, stroke, blending, _ = state.paint
            look = blending + f"{fill} " * filled + f"{stroke} {state.pen}" * stroked
            strip.riders.append(Rider(box, look, list(_steps(path, framed)), ending))
            return True
        shown = intersection(extent, state.clip)
        is_cut = shown != extent or not state.paint.can_move(filled, stroked)
        if (
            is_cut
            and overlap(grown(extent, 0.1), state.clip)
            and (held := self._job.strip_with([shown[:2], shown[2:]], _IDENTITY))
        ):
            held[0].is_stuck = True
        return simple and any(
            top < box.top and box.bottom < bottom
            for angle, top, bottom in unwanted.bands
            for box in [to_frame(angle).box(extent)]
        )

    def _held(
        self, corners: Sequence[tuple[float, float]], extent: Box
    ) -> tuple[Strip, Matrix, Box] | None:
        """A mark that a clip cuts would show more of itself once it had moved."""
        state = self._states.now
        whole = contains(grown(state.clip, 1), extent)
        return self._job.strip_with(corners, state.matrix) if whole else None

    def _draw(self, operation: Operation) -> None:
        named = operation.operator == b"Do" and operation.operands
        target = self._stream.resource("XObject", str(operation.operands[0])) if named else None
        layer = target.pdf_dict_gets("OC") if target else None
        hidden = layer is not None and layer.m_internal and self._unwanted.hidden_layer(layer)
        if self._hidden or hidden or self._takes_picture(operation, target):
            self._stream.changed = True
            return
        form = self._stream.form(target) if target and self._depth < _DEEPEST_FORM else None
        if form is not None:
            Eraser(form, self._job, self._states.now.within(form), self._depth + 1).run()
            if form.changed:
                self._states.draw(f"{self._stream.adopt(form)} Do".encode())
                return
        self._states.draw(operation.source)

    def _takes_picture(self, operation: Operation, target: Any) -> bool:
        state = self._states.now
        if operation.operator == b"BI":
            ending = operation.source.decode("latin-1")
        elif target and name_at(target, "Subtype") == "Image":
            ending = f"{self._job.loans.name('XObject', source_of(target))} Do"
        else:
            return False
        held = self._held([_UNIT[:2], _UNIT[2:]], state.matrix.box(_UNIT))
        if not held or not held[0].takes_pictures or not state.paint.can_move(True, False):
            return False
        strip, framed, box = held
        look = f"{state.paint.blending}{state.paint.fill}"
        strip.riders.append(Rider(box, look, (), ending, framed))
        return True


@lru_cache(maxsize=256)
def _text_state(font: str, size: float, spacing: tuple[float, ...]) -> tuple[str, ...]:
    settings = (f"{number(v)} {op.decode()}" for op, v in zip(_SPACING, spacing, strict=True))
    return f"{font} {number(size)} Tf", *settings


def _by_sight(
    shown: Shown, part: slice, framed: Matrix, clip: Box, size: float
) -> Iterator[tuple[bool, slice]]:
    """The glyphs in runs that show, or whose middles the clip hides."""
    level = clip.top < framed.f and framed.f - 0.6 * size < clip.bottom

    def shows(n: int) -> bool:
        middle = framed.e + (shown.starts[n] + shown.codes[n].width / 2) * framed.a
        return level and clip.left < middle < clip.right

    if shows(part.start) and shows(part.stop - 1):
        yield True, part
        return
    for seen, group in groupby(range(part.start, part.stop), shows):
        run = list(group)
        yield seen, slice(run[0], run[-1] + 1)


def _points(step: Operation) -> list[tuple[float, float]]:
    numbers = step.numbers
    if step.operator == b"re" and len(numbers) == 4:
        x, y, width, height = numbers
        return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def _corners(path: Sequence[Operation]) -> list[tuple[float, float]]:
    return [point for step in path for point in _points(step)]


def _bounds(points: Sequence[tuple[float, float]], matrix: Matrix) -> Box:
    if matrix.a * matrix.b:  # the box around a slanted box would be too large
        points, matrix = [matrix.point(*point) for point in points], _IDENTITY
    xs, ys = zip(*points, strict=True)
    return matrix.box((min(xs), min(ys), max(xs), max(ys)))


def _steps(path: Sequence[Operation], matrix: Matrix) -> Iterator[tuple[list[float], str]]:
    for step in path:
        points = [[round(v, 2) for v in matrix.point(*point)] for point in _points(step)]
        if step.operator == b"re":
            yield from zip([*points, []], "mlllh", strict=False)
        else:
            yield [v for point in points for v in point], step.operator.decode()


def _inverse(matrix: Matrix) -> Matrix:
    return matrix.inverse() if matrix.a * matrix.d != matrix.b * matrix.c else Matrix()
