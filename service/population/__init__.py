"""The user's tables: population files, references, event dictionaries and plain tables."""
