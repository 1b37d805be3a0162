"""An invented clinical study report of any size, with its population file and ground truth."""

from samples.generator import Sample, generate
from samples.styles import HELD_OUT, STYLES

__all__ = ["HELD_OUT", "STYLES", "Sample", "generate"]
