"""From a page to its lines, with PyMuPDF, and by OCR where need be."""

import os

# Tesseract's own threads would only compete with our processes. It reads this on import.
os.environ.setdefault("OMP_THREAD_LIMIT", "1")
