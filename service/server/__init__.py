"""The HTTP service: its pages and API, the reviews, the job workers and the store."""
