"""One module for each family of identifiers. `analyzer` registers them with Presidio."""
