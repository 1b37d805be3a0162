"""Checks a written file with libraries that had no part in writing it: PDFium and pdfminer."""
