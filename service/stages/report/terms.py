"""The unexplained terms of an assessment, each once, for one ruling to settle everywhere."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention
from service.model.findings import Action, Finding

_AROUND = 40  # characters
_ADVICE = """\
# CONFIDENTIAL. These terms were boxed because nothing explains them. Some may identify a person.
# Delete every line that does, and paste the rest into your policy. Those terms are then published.
# Bare numbers are left as comments: always_keep would publish an age or a date that equals one.

[identifiers]
always_keep = [
"""


class Term(NamedTuple):
    term: str
    findings: list[Finding]

    @property
    def is_boxed(self) -> bool:
        return any(finding.action is not Action.KEEP for finding in self.findings)

    @property
    def sample(self) -> str:
        line, start, end = self.findings[0].mention.spans[0]
        first = line.text.rfind(" ", 0, max(0, start - _AROUND)) + 1
        last = line.text.find(" ", end + _AROUND)
        return " ".join(line.text[first : last if last > 0 else None].split())


def term_of(mention: Mention) -> str:
    """The numbers of a column that is not understood share one, which is the column's label."""
    labelled = mention.kind is Kind.UNEXPLAINED and isinstance(mention.value, str)
    return str(mention.value) if labelled else mention.text


def unexplained_terms(findings: Iterable[Finding]) -> list[Term]:
    """The most frequent first."""
    found: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.mention.kind is Kind.UNEXPLAINED:
            found[term_of(finding.mention).lower()].append(finding)
    terms = (Term(term_of(own[0].mention), own) for own in found.values())
    return sorted(terms, key=lambda term: -len(term.findings))


def as_always_keep(terms: Sequence[Term]) -> str:
    def row(term: Term) -> str:
        quoted = json.dumps(_printable(term.term), ensure_ascii=False)
        where = f"{len(term.findings)}×, page {term.findings[0].mention.page}"
        lead = "" if any(map(str.isalpha, term.term)) else "# "
        return f"  {lead}{quoted},  # {where}: {_printable(term.sample)}\n"

    return _ADVICE + "".join(row(term) for term in terms if term.is_boxed) + "]\n"


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
