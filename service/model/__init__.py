"""What the stages hand on. Nothing here needs a PDF library or a language model."""
