"""The command line: python -m samples --out DIR."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from samples.generator import DEFAULT_NARRATIVES, DEFAULT_SUBJECTS, SizeError, generate
from samples.styles import PLAIN, STYLES


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        sample = generate(
            args.out,
            seed=args.seed,
            subjects=args.subjects,
            narratives=args.narratives,
            listings=not args.no_listings,
            style=args.style,
        )
    except SizeError as error:
        parser.error(str(error))
    except OSError as error:
        parser.error(f"cannot write to the folder {args.out}: {error.strerror}")
    print(sample.report, sample.population, sample.truth, sep="\n")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m samples",
        description="Write an invented clinical study report, its population and its ground truth.",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder to write to")
    for flag, default, meaning in (
        ("--seed", 1, "the same seed gives the same files"),
        ("--subjects", DEFAULT_SUBJECTS, "randomised subjects"),
        ("--narratives", DEFAULT_NARRATIVES, "subjects with a serious adverse event"),
    ):
        parser.add_argument(
            flag, type=int, default=default, metavar="N", help=f"{meaning} (default {default})"
        )
    parser.add_argument("--no-listings", action="store_true", help="leave out section 16.2")
    parser.add_argument(
        "--style", choices=STYLES, default=PLAIN, help=f"the sponsor's style (default {PLAIN})"
    )
    return parser


if __name__ == "__main__":
    main()
