"""Trains the model in `nlp_models.vocabulary.spelling`, and tests it on unseen words."""

import math
import random
from collections import Counter, defaultdict

from nlp_models.vocabulary.spelling import sequences
from training import sources

SEED = 1
_PASSES, _STEP, _DECAY = 6, 0.08, 0.0005
_LEAST_USES, _LEAST_WEIGHT, _TESTED = 8, 0.04, 0.1
_Example = tuple[str, bool]  # a word, and whether it is clinical


def train(lists: dict[str, set[str]]) -> set[str]:
    """Rows of a sequence and its weight."""
    villages = {word for town in sources.towns(5000) for word in town.lower().split()}
    names = lists["first-names"] | lists["last-names"] | lists["proper"] | villages
    clinical = lists["clinical"] | lists["medicines"]
    examples = [(w, w in clinical) for w in sorted(names ^ clinical) if w.isalpha() and len(w) > 3]
    draw = random.Random(SEED)
    draw.shuffle(examples)
    tested = int(_TESTED * len(examples))
    weights = _fitted(examples[tested:], draw)
    _report(weights, examples[:tested])
    return {f"{sequence}\t{weight:.2f}" for sequence, weight in weights.items()}


def _fitted(examples: list[_Example], draw: random.Random) -> dict[str, float]:
    uses = Counter(sequence for word, _ in examples for sequence in sequences(word))
    rows = [
        (sorted(s for s in sequences(word) if uses[s] >= _LEAST_USES), clinical)
        for word, clinical in examples
    ]
    weights: dict[str, float] = defaultdict(float)
    for turn in range(1, _PASSES + 1):
        draw.shuffle(rows)
        for own, clinical in rows:
            error = clinical - 1 / (1 + math.exp(-sum(weights[s] for s in own)))
            for sequence in own:
                weights[sequence] += _STEP / turn * (error - _DECAY * weights[sequence])
    return {s: weight for s, weight in weights.items() if abs(weight) >= _LEAST_WEIGHT}


def _report(weights: dict[str, float], examples: list[_Example]) -> None:
    odds = [(sum(weights.get(s, 0) for s in sequences(w)), clinical) for w, clinical in examples]
    for least in (-1, 0, 1, 3):
        terms, names = (
            sum(x > least for x, own in odds if own == kind) / sum(own == kind for _, own in odds)
            for kind in (True, False)
        )
        print(f"Odds above {least}: {terms:.1%} of unseen clinical words, {names:.1%} of names")
