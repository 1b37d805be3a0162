"""The sponsors' styles, one TOML file each. All the sponsors and all the people are invented.

The keys of a file are the fields of `samples.house.spec.House`.
"""

from pathlib import Path

PLAIN = "plain"
STYLE_FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
STYLES = (PLAIN, *STYLE_FILES)
