"""What the report says: the cohort, the vocabulary and the wording. Nothing here draws."""
