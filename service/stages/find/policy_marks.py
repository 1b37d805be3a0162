"""Places the areas and the removals that a policy names."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.text import Box, Line
from service.errors import BadInputError
from service.model.documents import Outline, Reading, View
from service.model.geometry import to_display
from service.model.marks import Area, Marks, Removal, merged
from service.policy.schema import Policy, RemoveSettings
from service.stages.find.scope import out_of_scope

_NUMBERED = regex.compile(
    r"(?i)(?:(?:appendix|listing|table|section)\s)?(\d{1,2}(?:\.\d+)+|1[5-7](?=\.?\s\p{Lu}|\.$))\.?(?:\s|:|$)"
)
_CONTENTS_ENTRY = regex.compile(r"\.{4}|(?:\. ){3}")
_TOP_OF_PAGE = 0.22


def policy_marks(
    policy: Policy, names: Sequence[str], outlines: Sequence[Outline], readings: Sequence[Reading]
) -> Marks:
    areas = []
    for mark in policy.confidential:
        if mark.area is not None and mark.page is not None:
            [document] = _documents(mark.document, names, only_one=True)
            if mark.page not in readings[document].views:
                raise _no_such_pages(names[document], outlines[document])
            box = _area_on(readings[document].views[mark.page], mark.area)
            areas.append(Area(document, mark.page, box, True, mark.justification))
    removals: list[Removal] = []
    for settings in policy.remove:
        found = [
            removal
            for document in _documents(
                settings.document, names, only_one=settings.pages is not None
            )
            for removal in _removals_of(
                settings, document, names[document], outlines[document], readings[document]
            )
        ]
        if not found:
            raise _no_such_section()
        removals += found
    proposed: list[Removal] = []
    for document, (outline, reading) in enumerate(zip(outlines, readings, strict=True)):
        pages, parts = out_of_scope(policy.scope, document, outline, reading)
        if policy.scope.action == "remove":
            removals, areas = removals + pages, areas + parts
        else:
            proposed += pages
    marks = Marks(areas, merged(removals))
    gone = marks.removed_pages()
    return marks._replace(proposed=[own for own in proposed if not own.pages <= gone])


def _area_on(view: View, displayed: Sequence[float]) -> Box:
    """`displayed` is left, top, right and bottom in points from the page's top left corner."""
    return to_display(view).inverse().box(Box(*displayed))


def _removals_of(
    settings: RemoveSettings, document: int, name: str, outline: Outline, reading: Reading
) -> Iterator[Removal]:
    if not reading.views:
        raise BadInputError(
            "bad-mark", f"{name} has no pages to remove.", "Edit the text file instead."
        )
    if settings.pages is not None:
        first, _, last = settings.pages.partition("-")
        if not 1 <= int(first) <= int(last or first) <= outline.pages:
            raise _no_such_pages(name, outline)
        yield Removal(document, int(first), int(last or first), "", settings.reason)
    elif settings.section and (pages := _section(settings.section, outline, reading.lines)):
        yield Removal(document, pages[0], pages[-1], f"Section {settings.section}", settings.reason)


def _no_such_pages(name: str, outline: Outline) -> BadInputError:
    cause = f"A marked page is not in {name}, which has {outline.pages} pages."
    return BadInputError("bad-mark", cause, "Correct the page numbers.")


def _no_such_section() -> BadInputError:
    return BadInputError(
        "bad-mark",
        "The section to remove was not found, or fills no whole page.",
        "Give its pages instead.",
    )


def _documents(name: str | None, names: Sequence[str], only_one: bool) -> list[int]:
    found = [number for number, own in enumerate(names) if name in (None, own)]
    if not found or (only_one and len(found) > 1):
        cause = "A mark in the policy does not name exactly one document of the package."
        raise BadInputError("bad-mark", cause, "Set its `document` to one of the file names.")
    return found


def _section(section: str, outline: Outline, lines: Sequence[Line]) -> range:
    """Whole pages only: a page that the section shares with another is anonymised as usual."""

    def is_within(number: str) -> bool:
        return f"{number}.".startswith(f"{section}.")

    contents = {line.page for line in lines if _CONTENTS_ENTRY.search(line.text)}
    headings = [
        (line, found[1])
        for line in lines
        if line.page
        and line.page not in contents
        and (found := _NUMBERED.match(line.text))
        and (
            line.bold or not line.text[0].isdigit() or regex.search(r"\s\p{Lu}\p{L}{3}", line.text)
        )
    ]
    bookmarked = (
        b.page for b in outline.bookmarks if (m := _NUMBERED.match(b.title)) and is_within(m[1])
    )
    earliest = next(bookmarked, 1)
    start = next(
        (n for n, (x, number) in enumerate(headings) if is_within(number) and x.page >= earliest),
        None,
    )
    if start is None:
        return range(0)
    opening = headings[start][0]
    first = opening.page + (opening.depth > _TOP_OF_PAGE)

    def order(number: str) -> list[int]:
        return [int(part) for part in number.split(".")]

    later = (
        x.page
        for x, n in headings[start:]
        if not is_within(n) and order(n) > order(section) and order(n)[0] <= order(section)[0] + 1
    )
    return range(first, next(later, outline.pages + 1))
