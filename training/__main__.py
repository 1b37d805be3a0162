"""Write the word lists and the word model again. The result is the same on every run."""

import argparse
import gzip
from pathlib import Path

from nlp_models import vocabulary
from training.spelling import train
from training.word_lists import word_lists


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds case-texts.jsonl.gz")
    parser.add_argument("--dictionaries", type=Path, default=Path("/usr/share/dict"))
    arguments = parser.parse_args()
    lists = word_lists(arguments.corpus, arguments.dictionaries)
    lists["spelling"] = train(lists)
    for name, words in lists.items():
        packed = gzip.compress("\n".join(sorted(words)).encode(), mtime=0)
        (Path(vocabulary.__file__).parent / "lists" / f"{name}.txt.gz").write_bytes(packed)
        print(f"{name}: {len(words):,}")


if __name__ == "__main__":
    main()
