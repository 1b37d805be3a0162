"""An assessor remembers its last results, which must never show in the next."""

import random

from nlp_models.kinds import Kind
from service.model.draft import Draft, Ruling
from service.pipeline import Assessor
from service.policy import load_policy
from service.population.events import Dictionary
from service.stages.read.evidence import Evidence
from service.stages.rewrite.keys import Keys
from tests.narratives import mentions

TEXT = "\n\n".join(
    f"Subject 5120-00{n}, a {n}-year-old {sex}, had the first dose on {n % 28 + 1} May 2020."
    for n, sex in zip(range(40, 46), ["man", "woman"] * 3, strict=True)
)


def assessor():
    return Assessor(Evidence(None, None, Dictionary(), 200), load_policy(), Keys(b"k" * 32))


def test_after_any_run_of_decisions_it_agrees_with_a_fresh_one():
    found = mentions(TEXT)
    chance, warm = random.Random(1), assessor()
    for _ in range(12):
        rulings = {m.number: chance.choice(list(Ruling)) for m in chance.sample(found, 8)}
        if chance.random() < 0.3:
            at = next(m.number for m in chance.sample(found, len(found)) if m.kind is Kind.DATE)
            found[at] = found[at]._replace(subject="5120-0040")
        draft = Draft(found, [], rulings=rulings)
        again, fresh = warm.assess(draft), assessor().assess(draft)
        assert again.findings == fresh.findings
        assert again.measured.class_sizes == fresh.measured.class_sizes
        assert [f.mention.number for f in again.findings] == list(range(len(found)))
        owned = [m for m in found if rulings.get(m.number) is not Ruling.DISMISS]
        assert {s.id: s.mentions for s in again.subjects} == {
            m.subject: [own for own in owned if own.subject == m.subject] for m in owned
        }
