"""What is found once is sought again: names and numbers anywhere, a subject's facts nearby."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from nlp_models.kinds import Kind
from nlp_models.mentions import Hit, Role
from nlp_models.recognizers.names import CERTAIN
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.forms import is_distinctive, parts_of
from nlp_models.vocabulary import Terms, listed, lower_words

_OWN = (Kind.AGE, Kind.SITE, Kind.WEIGHT, Kind.HEIGHT, Kind("initials"))
_EPONYM = r"(?: [-–] {Word} )* (?: \x27s )? \s {eponym_noun} | \s et \s al"
_MANY_USES = 10
_AGAIN = "it was found elsewhere in the package"
Found = tuple[str, str | None, Hit]  # a hit with its text and its owner


class Repeats:
    def __init__(self, found: Iterable[Found], texts: Iterable[str]) -> None:
        """`texts` are all that the package prints."""
        sources: dict[str, list[Hit]] = defaultdict(list)
        self._own: dict[tuple[str | None, str], Hit] = {}
        for text, owner, hit in found:
            if hit.kind in _OWN:
                self._own.setdefault((owner, text), hit)
            for term in _terms(text, hit):
                sources[term].append(hit)
        self._principals = {
            t for t, own in sources.items() if any(h.role is Role.PRINCIPAL for h in own)
        }
        # One doubtful name is outweighed by many uses that are no name, as a sponsor's are.
        doubted = {t for t, own in sources.items() if max(h.confidence for h in own) < CERTAIN}
        uses = Counter(word for text in texts if doubted for word in lower_words(text))
        self._terms = Terms(
            (term, (term, own[0]._replace(reason=_AGAIN, confidence=0.7)))
            for term, own in sources.items()
            if term not in doubted
            or own[0].kind is not Kind.NAME
            or min(uses[word] for word in term.split()) <= _MANY_USES * len(own)
        )

    def find(self, text: str) -> Iterator[Hit]:
        for start, end, (term, hit) in self._terms.find(text):
            is_name = hit.kind is Kind.NAME
            if is_name and " " not in term and compiled(_EPONYM).match(text, end):
                continue
            if not is_name or text[start].isupper() or term not in listed("english"):
                yield hit._replace(start=start, end=end, role=self.role_of(term, hit))

    def role_of(self, text: str, hit: Hit) -> Role | None:
        """Who signs the report in one place is its signatory in every other."""
        return Role.PRINCIPAL if " ".join(lower_words(text)) in self._principals else hit.role

    def explained(self, text: str, owner: str | None, hit: Hit) -> Hit:
        """An unexplained term that repeats the subject's own age, size, site or number is that."""
        if own := self._own.get((owner, text)):
            return own._replace(start=hit.start, end=hit.end, reason=_AGAIN, confidence=0.6)
        parts = parts_of(owner or "")
        if text in parts and len(text) > 2 and len(parts) > 1:
            is_last = text == parts[-1]
            kind, value = (Kind.SUBJECT_ID, owner) if is_last else (Kind.SITE, text)
            return Hit(kind, hit.start, hit.end, "a part of the subject's ID", 0.7, value)
        return hit


def _terms(text: str, hit: Hit) -> Iterator[str]:
    words = lower_words(text)
    if hit.kind is Kind.RECORD_NUMBER and is_distinctive(text) and len(text) > 5:
        yield " ".join(words)
    elif hit.kind is Kind.NAME:
        yield from [" ".join(words)] * (len(words) > 1)
        yield from filter(_is_distinctive_name, words)


def _is_distinctive_name(word: str) -> bool:
    named = word in listed("first-names") or word in listed("last-names")
    ordinary = (
        word in listed("common")
        or word in listed("particle")
        or (word in listed("english") and not named)
    )
    return len(word) > 2 and not ordinary
