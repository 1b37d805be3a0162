"""Subject-level tables from their description."""

from collections.abc import Iterator, Sequence

from samples.document import Block, Column, Paragraph, Row, Table
from samples.house.dossier import Dossier
from samples.house.spec import Listing
from samples.text import fill


def listing_blocks(listing: Listing, dossiers: Sequence[Dossier]) -> Iterator[Block]:
    rows = tuple(row for dossier in dossiers for row in _rows(listing, dossier))
    if not rows:
        return
    columns = tuple(Column(c.title, c.share, c.align, c.group) for c in listing.cells)
    yield Table(listing.caption, columns, rows, listing.look)
    if listing.note:
        yield Paragraph(fill(listing.note, {}), "note")


def _rows(listing: Listing, dossier: Dossier) -> Iterator[Row]:
    items = {"subject": (dossier.fields,), "event": dossier.events, "condition": dossier.conditions}
    for index, item in enumerate(items[listing.row_per]):
        fields = {**dossier.fields, **item}
        if listing.by_line and not index:
            yield (fill(listing.by_line, fields),)
        yield tuple(() if c.once and index else fill(c.template, fields) for c in listing.cells)
