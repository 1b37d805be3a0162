"""The Presidio analyzer: our recognisers, on one spaCy pipeline that is never downloaded."""

import logging
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

import spacy
from presidio_analyzer import (
    AnalyzerEngine,
    LocalRecognizer,
    RecognizerRegistry,
    RecognizerResult,
)
from presidio_analyzer.context_aware_enhancers import ContextAwareEnhancer
from presidio_analyzer.nlp_engine import NlpArtifacts, SpacyNlpEngine
from spacy.language import Language

from nlp_models.mentions import Hit
from nlp_models.recognizers import (
    ages,
    calendar,
    contacts,
    demographics,
    events,
    fields,
    lower_case,
    measures,
    names,
    occupations,
    packed,
    places,
    social,
)
from nlp_models.recognizers.context import Context, Entity
from nlp_models.survey import Survey
from nlp_models.text import Line, Passage, Shape, Span
from nlp_models.vocabulary.loading import load_vocabularies

Find = Callable[[Context], Iterable[Hit]]
_EVERYWHERE: dict[str, Find] = {"NAME": names.find_names, "CONTACT": contacts.find_contacts}
_SUBJECTS_ONLY: dict[str, Find] = {
    "AGE": ages.find_ages,
    "CALENDAR": calendar.find_calendar,
    "SEX": demographics.find_sex,
    "ORIGIN": demographics.find_origins,
    "MEASURE": measures.find_measures,
    "EVENT": events.find_events,
    "PLACE": places.find_places,
    "OCCUPATION": occupations.find_occupations,
    "SOCIAL": social.find_social,
    "RECORD_NUMBER": contacts.find_record_numbers,
    "PACKED": packed.find_packed,
    "LOWER_CASE": lower_case.find_lower_case,
    "FIELD": fields.find_fields,
    "HARMLESS": social.find_harmless,
}


class ModelMissingError(Exception):
    """The spaCy model is not installed, or cannot recognise entities."""


class _Artifacts(NlpArtifacts):
    """Hands the passages to the recognisers; entities are computed only where one asks."""

    def __init__(self, contexts: Sequence[Context]) -> None:
        self.contexts = contexts
        self.text = "\n".join(context.text for context in contexts)
        self.starts = list(accumulate((len(context.text) + 1 for context in contexts), initial=0))


class _Recognizer(LocalRecognizer):
    """Presidio's own pattern recogniser drops matches after a time-out. These raise instead."""

    def __init__(self, entity: str, find: Find) -> None:
        super().__init__(supported_entities=[entity], name=entity)
        self._entity, self._find = entity, find

    def load(self) -> None:
        """The vocabularies load on first use."""

    def analyze(
        self, text: str, entities: list[str], nlp_artifacts: NlpArtifacts
    ) -> list[RecognizerResult]:
        assert isinstance(nlp_artifacts, _Artifacts)
        passages = zip(nlp_artifacts.starts, nlp_artifacts.contexts, strict=False)
        return [
            # Presidio drops a result inside another of its type, so each kind is a type.
            RecognizerResult(
                f"{self._entity}.{hit.kind}",
                start + hit.start,
                start + hit.end,
                hit.confidence,
                recognition_metadata={"hit": hit, "passage": number},
            )
            for number, (start, context) in enumerate(passages)
            if context.about_subject or self._entity in _EVERYWHERE
            for hit in self._find(context)
        ]


class _NoEnhancer(ContextAwareEnhancer):
    """The recognisers weigh their own context. Presidio's needs lemmas and quadratic time."""

    def __init__(self) -> None:
        super().__init__(0, 0, 0, 0)

    def enhance_using_context(
        self, text: str, raw_results: list[RecognizerResult], *_: Any, **__: Any
    ) -> list[RecognizerResult]:
        return raw_results


class Analyzer:
    def __init__(self, model: str) -> None:
        # Presidio's debug messages and tracebacks quote the text.
        logging.getLogger("presidio-analyzer").disabled = True
        self._nlp = _load(model)
        engine = SpacyNlpEngine(models=[{"lang_code": "en", "model_name": model}])
        engine.nlp = {"en": self._nlp}  # type: ignore[assignment]
        recognizers = [_Recognizer(*item) for item in (_EVERYWHERE | _SUBJECTS_ONLY).items()]
        self._engine = AnalyzerEngine(
            registry=RecognizerRegistry(recognizers=recognizers, supported_languages=["en"]),
            nlp_engine=engine,
            context_aware_enhancer=_NoEnhancer(),
        )

    def entities(self, text: str) -> list[Entity]:
        return [Entity(e.label_, e.start_char, e.end_char) for e in self._nlp(text).ents]

    def analyze(self, contexts: Sequence[Context], gated: bool = True) -> list[list[Hit]]:
        """Many passages at once, so that a recogniser's patterns stay in the processor's cache."""
        for context in () if gated else contexts:
            for start, end in context.sentences:
                context.entity_at(start, end)
        artifacts = _Artifacts(contexts)
        hits: list[list[Hit]] = [[] for _ in contexts]
        for result in self._engine.analyze(artifacts.text, "en", nlp_artifacts=artifacts):
            hits[result.recognition_metadata["passage"]].append(result.recognition_metadata["hit"])
        return hits


@cache
def load_analyzer(model: str) -> Analyzer:
    analyzer = Analyzer(model)
    load_vocabularies()
    _warm_up(analyzer)
    return analyzer


def _warm_up(analyzer: Analyzer) -> None:
    """Each pattern's prefilter is built on first use, and the model's buffers too."""
    line = Line(0, 1, 0, "Age: 67. Aim: none. She saw Dr Ann Lee in Leeds on 4 May 2020.")
    survey = Survey(frozenset(), {}, frozenset(), frozenset())
    passage = Passage.of(Shape.PARAGRAPH, [Span.whole(line)])
    analyzer.analyze([Context(passage, survey, True, analyzer.entities)], gated=False)


def _load(model: str) -> Language:
    try:
        nlp = spacy.load(
            model, exclude=["tagger", "parser", "senter", "attribute_ruler", "lemmatizer"]
        )
    except OSError as error:
        raise ModelMissingError(model) from error
    if "ner" not in nlp.pipe_names:
        raise ModelMissingError(model)
    if "tok2vec" in nlp.pipe_names and not getattr(
        nlp.get_pipe("tok2vec"), "listening_components", True
    ):
        nlp.disable_pipe("tok2vec")
    return nlp
