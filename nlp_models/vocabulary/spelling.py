"""A small trained model that tells from its spelling whether an unknown word is a clinical term.

It is a logistic regression on letter sequences. `training.spelling` makes its weights.
"""

from functools import cache, lru_cache

from nlp_models.vocabulary import listed


def sequences(word: str) -> set[str]:
    """With "^" and "$" for the word's ends. The empty one carries the bias."""
    marked = f"^{word}$"
    return {"", *(marked[at : at + n] for n in (2, 3, 4, 5) for at in range(len(marked) - n + 1))}


@cache
def _weights() -> dict[str, float]:
    rows = (row.split("\t") for row in listed("spelling"))
    return {sequence: float(weight) for sequence, weight in rows}


@lru_cache(maxsize=16384)
def clinical_odds(word: str) -> float:
    """The log-odds that a word in lower case is clinical, and not a person's or a place's name."""
    weights = _weights()
    return round(sum(weights.get(sequence, 0) for sequence in sequences(word)), 6)
