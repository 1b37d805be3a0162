"""`csr-redact`, keeping what it extracts: python -m benchmarks.speed_keeping FILE assess ...

The review is timed on that file, so that the largest report is read only once.
"""

import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

from service import cli, pipeline
from service.model.extraction import Extraction
from service.server.store import formats
from service.stages.find import find


def main(kept: Path, arguments: list[str]) -> int:
    def keeping(*given: Any) -> Extraction:
        found = find(*given)
        kept.write_bytes(formats.dump(found))
        return found

    with patch.object(pipeline, "find", keeping):
        return cli.main(arguments)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
