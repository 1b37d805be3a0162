"""Loads the large vocabularies ahead of their first use, so that child processes inherit them."""

from nlp_models.vocabulary import clinical, english, icd, lookups, towns


def load_vocabularies() -> None:
    for vocabulary in (
        lookups.events,
        lookups.countries,
        lookups.subdivisions,
        lookups.state_codes,
        lookups.nationalities,
        icd.medical_words,
        icd.eponyms,
        english.word_counts,
        clinical.medicine_words,
    ):
        vocabulary()
    english.is_personal_name("")
    towns.is_town("")
