"""`csr-redact`, keeping what it extracts: python -m benchmarks.speed_keeping FILE assess ...

The review is timed on that file, so that the largest report is read only once.
"""

import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

from service import cli, pipeline
from service.extraction import Extraction
from service.store.formats import dump_extraction


def main(kept: Path, arguments: list[str]) -> int:
    extract = pipeline.extract

    def keeping(*given: Any) -> Extraction:
        found = extract(*given)
        kept.write_bytes(dump_extraction(found))
        return found

    with patch.object(pipeline, "extract", keeping):
        return cli.main(arguments)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
