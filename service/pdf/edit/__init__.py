"""Changes PDFs, with PyMuPDF."""
