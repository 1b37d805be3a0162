"""Presidio: its recognisers of contact details, a sponsor's own, and spaCy's entities."""

import logging
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import spacy
import yaml
from presidio_analyzer import AnalyzerEngine, RecognizerRegistry
from presidio_analyzer import predefined_recognizers as stock
from presidio_analyzer.nlp_engine import NerModelConfiguration, NlpArtifacts, SpacyNlpEngine
from spacy.language import Language

from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Hit
from nlp_models.rules.atoms import compiled, matches

# Each of Presidio's entities with our kind, and a cheap pattern without which it is not tried.
_STOCK = {
    "EMAIL_ADDRESS": (Kind.EMAIL, r"@ \w"),
    "PHONE_NUMBER": (Kind("phone"), "{phone_like}"),
    "URL": (Kind("url"), r"https?:// | \b www \."),
    "IP_ADDRESS": (Kind("url"), r"\b \d{3} (?: \. \d{1,3} ){3}"),
    "US_SSN": (Kind.RECORD_NUMBER, r"\b \d{3} - \d\d - \d{4} \b"),
    "IBAN_CODE": (Kind.RECORD_NUMBER, r"\b [A-Z]{2} \d\d \s? \w{4} \s? \d{4}"),
}
_ANY_CUE = r"@ | :// | www | \d{3}"
_NAMED = {
    "PERSON": "PERSON",
    "GPE": "LOCATION",
    "LOC": "LOCATION",
    "FAC": "LOCATION",
    "ORG": "ORGANIZATION",
}
_REACH, _CHUNK = 120, 1500  # characters; Presidio's time grows with the square of its hits
# Of a sponsor's recogniser. A weak pattern reaches it only by its context words.
_LEAST_SCORE = 0.35


class ModelMissingError(Exception):
    """The spaCy model is not installed, or cannot recognise entities."""


class BadRecognizersError(Exception):
    """The sponsor's file cannot be read as Presidio's recognisers."""


class _OfflineEmails(stock.EmailRecognizer):
    def validate_result(self, pattern_text: str) -> bool:
        """Presidio's own check downloads the list of public suffixes."""
        return True


class Analyzer:
    def __init__(self, model: str, recognizers: str = "") -> None:
        logging.getLogger("presidio-analyzer").addFilter(_silence)
        self._nlp = _load(model)
        labels = NerModelConfiguration(model_to_presidio_entity_mapping=_NAMED)
        self._spacy = SpacyNlpEngine([{"lang_code": "en", "model_name": model}], labels)
        self._spacy.nlp = {"en": self._nlp}  # type: ignore[assignment]
        own = [
            _OfflineEmails(),
            stock.PhoneRecognizer(leniency=0),
            stock.UrlRecognizer(),
            stock.IpRecognizer(),
            stock.UsSsnRecognizer(),
            stock.IbanRecognizer(),
            stock.SpacyRecognizer(supported_entities=sorted(set(_NAMED.values()))),
        ]
        self._stock = AnalyzerEngine(RecognizerRegistry(own), self._spacy)
        self._sponsors = recognizers and AnalyzerEngine(_registry(Path(recognizers)), self._spacy)
        self.entities = lru_cache(maxsize=256)(self._entities)

    def find(self, text: str) -> Iterator[Hit]:
        for entity, (kind, cue) in _STOCK.items() if compiled(_ANY_CUE).search(text) else ():
            for near in matches(compiled(cue), text):
                first = max(0, near.start() - _REACH)
                part = text[first : near.end() + _REACH]
                for found in self._stock.analyze(
                    part, "en", [entity], nlp_artifacts=self._words("")
                ):
                    start, end = first + found.start, first + found.end
                    if start < near.end() and near.start() < end:
                        reason = f"Presidio's recogniser {entity}"
                        yield Hit(kind, start, end, reason, max(found.score, 0.5))
        if self._sponsors:
            yield from self._by_sponsor(self._sponsors, text)

    def _by_sponsor(self, engine: AnalyzerEngine, text: str) -> Iterator[Hit]:
        for first in range(0, max(1, len(text) - 2 * _REACH), _CHUNK):
            part = text[first : first + _CHUNK + 2 * _REACH]
            words = self._words(part)
            for found in engine.analyze(
                part, "en", score_threshold=_LEAST_SCORE, nlp_artifacts=words
            ):
                named = (kind for kind in KINDS if kind == found.entity_type.lower())
                kind = next(
                    (k for k in named if KINDS[k].treatment is Treatment.REDACT), Kind.CUSTOM
                )
                reason = f"the sponsor's recogniser of {found.entity_type}"
                yield Hit(kind, first + found.start, first + found.end, reason, found.score)

    def _entities(self, sentence: str) -> list[tuple[str, int, int]]:
        found = self._stock.analyze(sentence, "en", sorted(set(_NAMED.values())))
        return [(own.entity_type, own.start, own.end) for own in found]

    def _words(self, text: str) -> NlpArtifacts:
        """For context words. Lower case stands in for the lemmas, which would need the tagger."""
        words = self._nlp.make_doc(text)
        offsets, lemmas = [word.idx for word in words], [word.lower_ for word in words]
        return NlpArtifacts([], words, offsets, lemmas, self._spacy, "en")


@cache
def load_analyzer(model: str, recognizers: str = "") -> Analyzer:
    return Analyzer(model, recognizers)


def _silence(record: logging.LogRecord) -> bool:
    """Presidio's messages quote the text. After a time-out it only logs, and drops the matches."""
    if record.exc_info and isinstance(record.exc_info[1], TimeoutError):
        raise TimeoutError
    return False


def _registry(path: Path) -> RecognizerRegistry:
    registry = RecognizerRegistry()
    try:
        for entry in yaml.safe_load(path.read_bytes())["recognizers"]:
            registry.add_pattern_recognizer_from_dict(entry)
    except (OSError, yaml.YAMLError, LookupError, TypeError, ValueError, AttributeError) as error:
        raise BadRecognizersError(type(error).__name__) from error
    if not any(own.supported_language == "en" for own in registry.recognizers):
        raise BadRecognizersError("no recogniser for English")
    return registry


def _load(model: str) -> Language:
    try:
        nlp = spacy.load(
            model, exclude=["tagger", "parser", "senter", "attribute_ruler", "lemmatizer"]
        )
    except OSError as error:
        raise ModelMissingError(model) from error
    if not {"ner", "entity_ruler"} & set(nlp.pipe_names):
        raise ModelMissingError(model)
    if "tok2vec" in nlp.pipe_names and not getattr(
        nlp.get_pipe("tok2vec"), "listening_components", True
    ):
        nlp.disable_pipe("tok2vec")
    return nlp
