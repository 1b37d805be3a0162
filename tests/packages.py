"""Runs several texts as one package, with no files."""

from dataclasses import dataclass

from nlp_models import finder
from nlp_models.subjects.roster import Listed
from risk.attributes import years
from risk.records import Band, category
from service.model.draft import Draft
from service.pipeline import Assessor
from service.policy.loading import parse_policy
from service.population.datasets import Person, Population
from service.population.events import Dictionary
from service.stages.read.evidence import Evidence
from service.stages.read.text_files import lines_of
from service.stages.report.risk_summary import summarise
from service.stages.rewrite.keys import Keys
from service.stages.write.text_copies import redacted_text


def person(printed, study="", identity="", **values):
    def typed(name, value):
        if name == "age":
            return years(value)
        return category(value) if isinstance(value, str) else Band(value, value)

    return Person(
        [printed], study, values={n: typed(n, v) for n, v in values.items()}, identity=identity
    )


@dataclass
class Assessed:
    texts: tuple
    assessor: Assessor
    draft: Draft

    def __post_init__(self):
        self.assessment = self.assessor.assess(self.draft)
        self.findings = self.assessment.findings
        self.summary = summarise(self.assessment, [f"{n}.txt" for n in range(len(self.texts))])
        self.concerns = {item.concern: item.pages for item in self.summary.needs_review}
        self.published = [
            " ".join(
                redacted_text(text, (f for f in self.findings if f.mention.document == n)).split()
            )
            for n, text in enumerate(self.texts)
        ]
        self.text = " ".join(self.published)

    def ruled(self, text, ruling):
        """With a reviewer's ruling on the shared findings of that text."""
        numbers = [
            f.mention.number for f in self.findings if f.mention.about and f.mention.text == text
        ]
        assert numbers
        draft = Draft(self.draft.mentions, [], rulings=dict.fromkeys(numbers, ruling))
        return Assessed(self.texts, self.assessor, draft)


def package(*texts, people=(), size=None, policy="", studies=None):
    lines = [line for number, text in enumerate(texts) for line in lines_of(text, number)]
    listed = [Listed(own.ids[0], own.study, own.identity) for own in people]
    found = finder.find(lines, finder.Hints(listed=listed, studies=studies or {}))
    population = Population(list(people), 0, set()) if people else None
    evidence = Evidence(
        population, None, Dictionary(), size, found.studies, listings=found.listings
    )
    mentions = [mention._replace(number=n) for n, mention in enumerate(found.mentions)]
    assessor = Assessor(evidence, parse_policy(f'extends = "ema"\n{policy}'), Keys())
    return Assessed(texts, assessor, Draft(mentions, []))


def table(*rows):
    return "".join("".join(str(cell).ljust(24) for cell in row).rstrip() + "\n" for row in rows)
