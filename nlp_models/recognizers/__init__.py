"""Turns one passage into hits: by rule, by label, by model, and last by accounting."""
