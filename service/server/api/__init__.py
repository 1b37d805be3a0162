"""The HTTP API. The web pages use it too, with a session in place of a key."""
