"""Everything that touches a PDF library. PyMuPDF reads and writes; others verify."""
