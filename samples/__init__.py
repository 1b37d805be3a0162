"""An invented clinical study report of any size, with its population file and ground truth."""

from samples.generator import Sample, generate
from samples.styles import STYLES

__all__ = ["STYLES", "Sample", "generate"]
