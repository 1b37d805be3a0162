"""Lines of text in; typed mentions out, each tied to a subject, to staff, or to the study."""
