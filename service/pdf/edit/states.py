"""The graphics state of a stream that is being rewritten."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from nlp_models.text import Box
from service.model.geometry import Matrix, intersection, number
from service.pdf.edit.content import Operation
from service.pdf.edit.fonts import Face, Fonts
from service.pdf.edit.streams import Loans, Stream
from service.pdf.objects import items, name_at, source_of

EVERYWHERE = Box(-1e6, -1e6, 1e6, 1e6)
_SPACES = (b"cs", b"CS")
_DEVICE_COLOURS = (b"g", b"rg", b"k", b"G", b"RG", b"K")
_COLOURS = (b"sc", b"scn", b"SC", b"SCN")


class Paint(NamedTuple):
    """Operators that give a mark its look, in whatever stream they are written."""

    fill: str | None = "0 g"  # None for a pattern, which belongs to its place
    stroke: str | None = "0 G"
    blending: str = ""
    masked: bool = False

    def can_move(self, filled: bool, stroked: bool) -> bool:
        return not (self.masked or (filled and not self.fill) or (stroked and not self.stroke))


@dataclass(slots=True)
class State:
    matrix: Matrix
    clip: Box = EVERYWHERE  # the bounds of all clips, in user space
    paint: Paint = Paint()  # noqa: RUF009 - immutable
    spaces: tuple[str, str] = ("/DeviceGray cs", "/DeviceGray CS")
    line_width: float = 1
    dashes: tuple[float, ...] = ()
    face: Face | None = None
    font_name: str | None = None  # None if this stream has no name for the face
    size: float = 1
    char: float = 0
    word: float = 0
    scale: float = 100
    rise: float = 0
    mode: float = 0
    leading: float = 0
    settings: list[Operation] = field(default_factory=list)  # made at this depth of q
    written: int | None = None  # how many of them are in force in the new stream

    @property
    def pen_width(self) -> float:
        """In points."""
        return self.line_width * self._zoom

    @property
    def pen(self) -> str:
        dashes = " ".join(number(length * self._zoom, 2) for length in self.dashes)
        return f"{number(self.pen_width, 2)} w [{dashes}] 0 d"

    @property
    def _zoom(self) -> float:
        a, b, c, d, _, _ = self.matrix
        return math.sqrt(abs(a * d - b * c))

    def within(self, form: Stream) -> "State":
        """Blending and masks go on applying to the form as a whole."""
        matrix, bounds = form.matrix.then(self.matrix), form.owner.pdf_dict_gets("BBox")
        rect = bounds.pdf_to_rect()
        box = matrix.box((rect.x0, rect.y0, rect.x1, rect.y1))
        clip = intersection(self.clip, box) if bounds.pdf_is_array() else self.clip
        paint = self.paint._replace(blending="", masked=False)
        return replace(
            self, matrix=matrix, clip=clip, paint=paint, font_name=None, settings=[], written=None
        )


class States:
    """A setting is written only when something is drawn under it.

    So no clip, colour or position is left of what was taken out.
    """

    def __init__(self, stream: Stream, first: State, fonts: Fonts, loans: Loans) -> None:
        self._stream, self._fonts, self._loans = stream, fonts, loans
        self._stack, self.now = [first], first
        self._pending = True
        self._names: dict[tuple[str, str], str] = {}
        self._in_text = False
        self._text_settings: tuple[str, ...] = ()

    def save(self) -> None:
        self.now = replace(self.now, settings=[], written=None)
        self._stack.append(self.now)
        self._pending = True

    def restore(self) -> None:
        if len(self._stack) > 1:
            self._close(self._stack.pop())
            self.now = self._stack[-1]

    def step_out(self) -> None:
        """Of every clip and transformation."""
        for state in self._stack:
            self._close(state)
        self._pending = True

    def draw(self, source: bytes) -> None:
        self._catch_up()
        self.end_text()
        self._stream.parts.append(source)

    def show(self, settings: tuple[str, ...], text: str) -> None:
        self._catch_up()
        parts = [] if self._in_text else ["BT"]
        parts += [setting for setting in settings if setting not in self._text_settings]
        self._stream.parts.append(" ".join([*parts, text]).encode())
        self._text_settings, self._in_text = settings, True

    def end_text(self) -> None:
        if self._in_text:
            self._stream.parts.append(b"ET")
        self._in_text = False

    def clip(self, path: bytes, bounds: Box) -> None:
        self.now.clip = intersection(self.now.clip, bounds)
        self._note(Operation(b"W", [], path + b" n"))

    def change(self, operation: Operation) -> None:
        operator, numbers, state = operation.operator, operation.numbers, self.now
        if operator == b"cm" and len(numbers) == 6:
            state.matrix = Matrix(*numbers).then(state.matrix)
        elif operator in _DEVICE_COLOURS or operator in _COLOURS or operator in _SPACES:
            self._colour(operation)
        elif operator == b"w" and numbers:
            state.line_width = numbers[0]
        elif operator == b"d":
            state.dashes = tuple(numbers[:-1])
        elif operator == b"gs" and operation.operands:
            self._extended(str(operation.operands[0]))
        self._note(operation)

    def _note(self, operation: Operation) -> None:
        self.now.settings.append(operation)
        self._pending = True

    def _colour(self, operation: Operation) -> None:
        operator, operands, state = operation.operator, operation.operands, self.now
        strokes = operator.isupper()
        colour: str | None = " ".join([*map(number, operation.numbers), operator.decode()])
        if operator in _SPACES and operands:
            colour = f"{self._borrowed('ColorSpace', str(operands[0]))} {operator.decode()}"
            state.spaces = (state.spaces[0], colour) if strokes else (colour, state.spaces[1])
        elif operator in _COLOURS:
            is_pattern = len(operands) > len(operation.numbers)
            colour = None if is_pattern else f"{state.spaces[strokes]} {colour}"
        else:
            self._forget_colour(strokes)
        paint = state.paint
        state.paint = paint._replace(stroke=colour) if strokes else paint._replace(fill=colour)

    def _forget_colour(self, strokes: bool) -> None:
        """Or a page of many colours would set them all again after each slot."""
        state = self.now
        old = [
            at
            for at, setting in enumerate(state.settings)
            if setting.operator in _DEVICE_COLOURS and setting.operator.isupper() == strokes
        ]
        for at in reversed(old):
            del state.settings[at]
            if state.written is not None and at < state.written:
                state.written -= 1

    def _extended(self, name: str) -> None:
        settings, state = self._stream.resource("ExtGState", name), self.now
        if font := items(settings.pdf_dict_gets("Font")):
            state.face, state.font_name = self._fonts.face(font[0]), None
            state.size, self._text_settings = font[-1].pdf_to_real(), ()
        if (width := settings.pdf_dict_gets("LW")).pdf_is_number():
            state.line_width = width.pdf_to_real()
        if (mask := settings.pdf_dict_gets("SMask")).m_internal:
            state.paint = state.paint._replace(masked=bool(mask.pdf_is_dict()))
        if settings.m_internal and (state.paint.blending or _blends(settings)):
            own = f"{self._borrowed('ExtGState', name)} gs "
            blending = state.paint.blending.replace(own, "") + own
            state.paint = state.paint._replace(blending=blending)

    def _borrowed(self, kind: str, name: str) -> str:
        if (kind, name) not in self._names:
            resource = self._stream.resource(kind, name)
            self._names[kind, name] = (
                self._loans.name(kind, source_of(resource)) if resource.m_internal else f"/{name}"
            )
        return self._names[kind, name]

    def _catch_up(self) -> None:
        for state in self._stack if self._pending else ():
            due = [setting.source for setting in state.settings[state.written :]]
            if due:
                self.end_text()
                self._stream.parts.append(b" ".join([b"q"] * (state.written is None) + due))
                state.written, self._text_settings = len(state.settings), ()
        self._pending = False

    def _close(self, state: State) -> None:
        if state.written is not None:
            self.end_text()
            self._stream.parts.append(b"Q")
            state.written, self._text_settings = None, ()


def _blends(settings: Any) -> bool:
    opacities = (settings.pdf_dict_gets(key) for key in ("ca", "CA"))
    return name_at(settings, "BM") not in ("", "Normal", "Compatible") or any(
        opacity.pdf_is_number() and opacity.pdf_to_real() < 1 for opacity in opacities
    )
