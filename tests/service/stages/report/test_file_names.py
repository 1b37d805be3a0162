import pytest

from service.model.file_names import NameCleaner, describes_people
from service.model.identifiers import DirectIdentifiers
from tests.narratives import OPENING, assessed

STORY = "The subject (initials RTV), a 15-year-old from Tromsø, saw Dr Ilse Verhaegen on 04MAY2020."


@pytest.fixture(scope="module")
def cleaned():
    findings = assessed(OPENING + STORY).findings
    return NameCleaner(findings, DirectIdentifiers.of(findings))


@pytest.mark.parametrize(
    ("stem", "public"),
    [
        ("narrative_5120-0031_RTV_15yo_female_Tromsø", "narrative_subject"),
        ("female 5120-0031 narrative final", "subject narrative final"),
        ("case-RTV", "case-subject"),
        ("sae_tromsø_v2", "sae_subject_v2"),
        ("sae 04MAY2020", "sae subject"),
        ("narrative 15F", "narrative subject"),
        ("csr-KV7-2020-part 2", "csr-KV7-2020-part 2"),
    ],
)
def test_a_public_name_has_nothing_personal(cleaned, stem, public):
    assert cleaned(stem) == public


def test_a_name_that_describes_a_group_is_for_a_person_to_judge():
    names = ("narratives_japan.pdf", "pregnancies.pdf", "report-body.pdf")
    assert list(map(describes_people, names)) == [True, True, False]
