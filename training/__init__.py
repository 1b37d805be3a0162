"""Makes the word lists and the word model that ship in `nlp_models/vocabulary/lists`."""
