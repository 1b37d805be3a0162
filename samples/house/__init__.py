"""Writes a report from a description of a sponsor's house style."""
