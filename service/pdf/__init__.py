"""Everything that touches a PDF library. PyMuPDF reads and writes; others verify."""

OVERLAY_TAG = "CsrOverlay"  # marks what we draw over a page, so that verification can look under it
