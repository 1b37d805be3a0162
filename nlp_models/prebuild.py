"""Shortens every later start by a second or two: python -m nlp_models.prebuild"""

import regex

from nlp_models import prebuilt


def main() -> None:
    prebuilt.FILE.unlink(missing_ok=True)
    # Importing compiles the patterns, so it comes after the old file has gone.
    from nlp_models import analyzer, finder  # noqa: F401
    from nlp_models.loosening import loosened
    from nlp_models.vocabulary.loading import load_vocabularies

    load_vocabularies()
    for value in prebuilt.derived().values():
        if isinstance(value, regex.Pattern):
            loosened(value)
    prebuilt.save(prebuilt.derived(), prebuilt.FILE)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        raise SystemExit(
            f"{prebuilt.FILE} cannot be written ({error.strerror}). "
            "Run this as the user who installed csr-redact."
        ) from None
