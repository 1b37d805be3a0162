"""The sponsors' styles. All the sponsors and all the people are invented.

The held-out styles measure how the product does on reports it was not tuned to. Whoever writes
its rules must not read their files, their reports or their misses.
"""

from samples.styles import (
    academic,
    australian,
    brazilian,
    british,
    canadian,
    chinese,
    continental,
    held_out_a,
    held_out_b,
    held_out_c,
    held_out_d,
    held_out_e,
    held_out_f,
    indian,
    japanese,
    journal,
    nordic,
    programmed,
    russian,
    safety_database,
    us_biotech,
)

PLAIN = "plain"
HOUSES = {
    "programmed": programmed.HOUSE,
    "continental": continental.HOUSE,
    "journal": journal.HOUSE,
    "safety-database": safety_database.HOUSE,
    "academic": academic.HOUSE,
    "japanese": japanese.HOUSE,
    "british": british.HOUSE,
    "nordic": nordic.HOUSE,
    "indian": indian.HOUSE,
    "us-biotech": us_biotech.HOUSE,
    "chinese": chinese.HOUSE,
    "brazilian": brazilian.HOUSE,
    "australian": australian.HOUSE,
    "russian": russian.HOUSE,
    "canadian": canadian.HOUSE,
    "held-out-a": held_out_a.HOUSE,
    "held-out-b": held_out_b.HOUSE,
    "held-out-c": held_out_c.HOUSE,
    "held-out-d": held_out_d.HOUSE,
    "held-out-e": held_out_e.HOUSE,
    "held-out-f": held_out_f.HOUSE,
}
STYLES = (PLAIN, *HOUSES)
HELD_OUT = tuple(style for style in STYLES if style.startswith("held-out"))
