"""Text about several people at once: headings, plural sentences and summary tables."""
