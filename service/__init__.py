"""The pipeline, and the command line and HTTP API that call it."""
