"""From printed lines to passages: paragraphs, headings, key-value rows and listing cells."""

from nlp_models.layout.passages import read_passages

__all__ = ["read_passages"]
