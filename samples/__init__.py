"""An invented clinical study report of any size, with its population file and ground truth."""

from samples.generator import Sample, generate

__all__ = ["Sample", "generate"]
