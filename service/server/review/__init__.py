"""A reviewer's view of an assessment, and the decisions that change it."""
