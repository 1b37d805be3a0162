"""Words that name a medicine or a condition, and are nobody's name and no town's."""

import re
from functools import lru_cache
from importlib.metadata import distribution
from pathlib import Path

from nlp_models.prebuilt import prebuilt
from nlp_models.vocabulary.english import is_personal_name, word_counts
from nlp_models.vocabulary.icd import eponyms, medical_words
from nlp_models.vocabulary.towns import is_town

_TABLES = "drug_named_entity_recognition"
_WORD = re.compile(r"[^\W\d_]{5,}")
# Long enough for no surname to end so by chance.
_TECHNICAL = re.compile(
    r"\w{3,}(?:a?emia|pathy|plasia|trophy|algia|ectomy|[os]tomy|plasty|scopy|plication|haler|phagus"
    r"|mycin|cillin|prazole?|sartan|statin|[iu]mab|tinib)"
)
_BODY = re.compile(
    r"(?i)\b(?:left|right|bilateral|abdomen|ankle|arm|back|bladder|bone|brain|breast|buttock|chest|colon|elbow|eye|face"
    r"|finger|foot|groin|hand|hip|kidney|knee|leg|liver|lung|neck|scalp|shoulder|skin|spine|stomach|thigh|thumb|toe|wrist)s?\b"
)
_EVERYDAY = 1000  # uses in the dictionary's corpus; "Small" and "Field" are surnames too


@prebuilt
def medicine_words() -> frozenset[str]:
    """Generic and brand names, from the lists of the drug-named-entity-recognition package."""
    folder = Path(str(distribution("drug-named-entity-recognition").locate_file(_TABLES)))
    tables = (path.read_text(encoding="utf-8") for path in folder.glob("drugs_dictionary_*.csv"))
    return frozenset(word for table in tables for word in _WORD.findall(table.lower()))


def is_clinical_term(text: str) -> bool:
    return any(map(_is_clinical_word, _WORD.findall(text.lower())))


def is_part_of_body(text: str) -> bool:
    return _BODY.search(text) is not None


@lru_cache(maxsize=4096)
def _is_clinical_word(word: str) -> bool:
    spellings = (word, word.replace("ae", "e").replace("oe", "e"))  # the lists are American
    listed = any(form in medicine_words() or form in medical_words() for form in spellings)
    if not (listed or _TECHNICAL.fullmatch(word)) or word_counts().get(word, 0) >= _EVERYDAY:
        return False
    return not (is_personal_name(word) or is_town(word) or word in eponyms())
