"""Follows running text, and says whose each sentence is."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from nlp_models.layout.headings import is_contents_entry, is_report_section, section_number
from nlp_models.mentions import ANONYMOUS
from nlp_models.passages import Passage, Shape, sentences
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.ids import Id
from nlp_models.subjects.roster import split_key

UNKNOWN = "?"  # somebody's, but nothing tells whose
Owners = list[tuple[int, str | None]]  # each owner, from its offset on; None is the study

_LONGEST_TITLE, _LONGEST_LEAD = 120, 30


def person_score(text: str) -> float:
    coded = {"coded": lambda: compiled("{unlabelled_code}").search(text) is not None}
    return engine.scale("person").weigh(text, 0, len(text), coded)


def is_title(passage: Passage) -> bool:
    short = len(passage.text) < _LONGEST_TITLE and not passage.text.endswith((".", "?", "!", '"'))
    return passage.shape in (Shape.HEADING, Shape.CAPTION) or (short and "\n" not in passage.text)


class Narrator:
    """A narrative under its subject's own title holds firmer than one that a sentence began."""

    def __init__(self, numbers: "count[int]") -> None:
        self._numbers = numbers
        self.current: str | None = None
        self.in_references = False
        self._paused: str | None = None  # whom "she" or "the subject" would still mean
        self._titled = self._untold = self._fresh = False
        self._section: str | None = None
        self._caption = ""
        self._ages: dict[str, str] = {}
        self._last_named: list[str] = []  # whom "the former" and "the latter" mean
        self._threshold = engine.scale("person").threshold

    def open(self, subject: str, *, titled: bool, section: str | None = None) -> None:
        if subject != self.current or titled:
            self._titled, self._untold, self._section = titled, titled, section
        self.current = self._paused = subject
        self._fresh = True  # named in this paragraph

    def pause(self) -> None:
        self.current = None

    def close(self) -> None:
        self.current = self._paused = None
        self._titled, self._last_named = False, []

    def unnamed(self) -> str:
        return f"{ANONYMOUS}{next(self._numbers)}"

    def read(self, passage: Passage, ids: Sequence[Id]) -> Owners:
        text = passage.text
        if passage.shape is not Shape.PARAGRAPH or is_report_section(text):
            self.in_references = (
                compiled(r"[\d.\s]* (?: references? | bibliography ) .{0,9}").fullmatch(text)
                is not None
            )
        if is_contents_entry(text) or (self.in_references and not ids):
            self.close()
            return [(0, ids[0].subject if ids else None)]
        if not is_title(passage) or len({own.subject for own in ids}) > 1:
            return list(self.story(text, ids))
        if ids and not compiled("{comparison}").search(text, 0, ids[0].start):
            self.open(ids[0].subject, titled=True, section=section_number(text))
        elif not ids and passage.shape is not Shape.PARAGRAPH and self._ends_narrative(passage):
            self.close()
        elif (
            not ids
            and not self._titled
            and (":" not in text or passage.shape is Shape.HEADING)
            and person_score(text) < 1
        ):
            self.pause()
        elif not ids and self.current and self._titled:
            return [(0, self.current)]
        return (
            list(self.story(text, ids)) if passage.shape is Shape.PARAGRAPH else [(0, self.current)]
        )

    def story(self, text: str, ids: Sequence[Id]) -> Iterator[tuple[int, str | None]]:
        extents, named = sentences(text), iter(ids)
        scores = [person_score(text[start:end]) for start, end in extents]
        if not ids and self._turns_to_study(scores):
            self.pause()
        self._fresh = self._untold
        following = next(named, None)
        for at, (start, end) in enumerate(extents):
            own = []
            while following and following.start < end:
                own.append(
                    following._replace(start=following.start - start, end=following.end - start)
                )
                following = next(named, None)
            if own:
                yield from (
                    (start + n, who) for n, who in self._named(text[start:end], own, at == 0)
                )
            else:
                ahead = not ids and max(scores[at : at + 3]) >= self._threshold
                yield start, self._unnamed(text[start:end], scores[at], ahead)
        self._untold = self._untold and len(text) < _LONGEST_TITLE and text[-1] != "."

    def _turns_to_study(self, scores: Sequence[float]) -> bool:
        """Whether a paragraph ends the narrative. The surer the owner, the more that takes."""
        if max(scores) >= 1 or self._untold:
            return False
        if self._titled:
            return min(scores) < -self._threshold
        return sum(scores) <= (
            0 if (self.current or UNKNOWN).startswith((UNKNOWN, ANONYMOUS)) else -1
        )

    def _ends_narrative(self, heading: Passage) -> bool:
        number = section_number(heading.text)
        if heading.shape is Shape.CAPTION:
            above, self._caption = self._caption, heading.text
            if above and heading.text.startswith(above):
                return False  # it heads the next page of the same listing
            return not self._titled or not heading.text.lower().startswith(("table", "figure"))
        if number and "." in number:
            return not (self._section and number.startswith(f"{self._section}."))
        return is_report_section(heading.text)

    def meant(self, found: Id) -> Id:
        """A short number that several sites use means the subject who is being told of."""
        short = found.subject.removeprefix(f"{ANONYMOUS}(").removesuffix(")")
        is_own = (
            short != found.subject and self._paused and self._paused.endswith(split_key(short)[1])
        )
        return found._replace(subject=self._paused) if is_own and self._paused else found

    def _unnamed(self, sentence: str, score: float, story_ahead: bool) -> str | None:
        introduced = compiled("{introduction}").search(sentence) if score > 0 else None
        one_of = len(self._last_named) > 1 and compiled("{one_of_two}").match(sentence)
        if one_of:
            self.open(self._last_named[0 if one_of["former"] else -1], titled=False)
        elif introduced and self._is_someone_new(introduced["age"], introduced.start() < 3):
            if self._titled and self.current and introduced.start() > 3:
                return self.unnamed()
            self.open(self.unnamed(), titled=False)
        elif score <= -self._threshold and not (self._titled and self.current):
            self.pause()
        elif self.current is None and score >= 1 and self._paused:
            self.current = self._paused
        elif self.current is None and (score >= self._threshold or (story_ahead and score >= 0)):
            if score < self._threshold:
                return UNKNOWN
            self.open(UNKNOWN, titled=False)
        if introduced and self.current and introduced["age"]:
            self._ages.setdefault(self.current, introduced["age"])
        return self.current

    def _is_someone_new(self, age: str | None, opens_sentence: bool) -> bool:
        if self.current in (None, UNKNOWN):
            return True
        if self.current in self._ages:
            return age != self._ages[self.current] and (opens_sentence or not self._untold)
        return not (self._titled or self._fresh)

    def _named(
        self, sentence: str, ids: list[Id], opens_paragraph: bool
    ) -> Iterator[tuple[int, str | None]]:
        subjects = self._last_named = [own.subject for own in ids]
        host = self.current if self.current != UNKNOWN else None
        lead = sentence[: ids[0].start]
        compared = compiled("{comparison}").search(lead) and (self._titled or not opens_paragraph)
        established = self._titled or (
            host in self._ages and not compiled("{description}").search(sentence)
        )
        in_passing = established and not opens_paragraph and len(lead) > _LONGEST_LEAD
        if host and host not in subjects and len(set(subjects)) == 1 and (compared or in_passing):
            yield from self._aside(sentence, ids[0], subjects[0], host)
            return
        yield 0, subjects[0]
        for (before, one), (after, other) in pairwise(zip(ids, subjects, strict=True)):
            if one != other:
                yield _boundary(sentence, before, after), other
        self.open(host if self._titled and host in subjects else subjects[-1], titled=False)
        if (introduced := compiled("{introduction}").search(sentence)) and introduced["age"]:
            self._ages.setdefault(subjects[-1], introduced["age"])

    @staticmethod
    def _aside(
        sentence: str, found: Id, subject: str, host: str
    ) -> Iterator[tuple[int, str | None]]:
        """Another subject owns only the words that describe them."""
        before = compiled(r"\b an? \s [^,;()]{0,60} \( [^()]*", True).match(
            sentence, 0, found.start
        )
        after = compiled(r"\)? (?: , \s an? \s [^,;]* | \s \( [^)]* \) )?").match(
            sentence, found.end
        )
        yield 0, host
        yield before.start() if before else found.start, subject
        yield after.end() if after else found.end, host


def _boundary(sentence: str, before: Id, after: Id) -> int:
    """A description stands before an ID in brackets, and after any other."""
    breaks = [
        found.end()
        for found in compiled("{clause_break}").finditer(sentence, before.end, after.start)
    ]
    if not breaks:
        return after.start
    return breaks[0] if "(" in sentence[breaks[-1] : after.start] else breaks[-1]
