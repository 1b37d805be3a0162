"""The result of the find stage, which is all that the later ones need."""

from dataclasses import dataclass
from typing import NamedTuple

from nlp_models.listings import Listing
from nlp_models.mentions import Mention
from nlp_models.studies import Study
from nlp_models.survey import StudySize
from service.model.concerns import Note
from service.model.documents import Outline, Reading
from service.model.marks import Marks


class Document(NamedTuple):
    name: str
    outline: Outline
    reading: Reading  # of its lines, only those read by OCR; the others can be read again


@dataclass(frozen=True)
class Extraction:
    documents: list[Document]
    mentions: list[Mention]
    notes: list[Note]
    marks: Marks
    study_size: StudySize | None  # only in what was stored before studies were told apart
    rare_indication: bool
    studies: tuple[Study, ...] = ()
    listings: tuple[Listing, ...] = ()

    @property
    def is_earlier(self) -> bool:
        return not self.studies and bool(self.mentions)
