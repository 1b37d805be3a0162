"""Decides what happens to each mention, and turns the decisions into edits of printed lines."""
