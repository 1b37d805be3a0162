"""Which codes are subjects' IDs, and whose each passage is."""
