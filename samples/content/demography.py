"""Countries, races and personal details, with the weights they are drawn by.

Cities are real, so that a gazetteer can find them. Hospitals and doctors are invented.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Race:
    term: str
    prose: str
    code: str


RACES = (
    Race("WHITE", "White", "W"),
    Race("BLACK OR AFRICAN AMERICAN", "Black or African American", "B"),
    Race("ASIAN", "Asian", "A"),
    Race("AMERICAN INDIAN OR ALASKA NATIVE", "American Indian or Alaska Native", "AI"),
)


@dataclass(frozen=True)
class Country:
    """`race_weights` follows the order of RACES, and `hospitals` that of `cities`."""

    code: str
    name: str
    article: str
    weight: int
    race_weights: tuple[int, ...]
    hispanic_share: float
    cities: tuple[str, ...]
    hospitals: tuple[str, ...]
    doctors: tuple[str, ...]


COUNTRIES = (
    Country(
        "USA", "United States", "the ", 38, (76, 16, 6, 2), 0.14,
        ("Dayton", "Tucson", "Spokane"),
        ("Alder Creek Medical Center", "Harlow Memorial Hospital", "Pinecroft General Hospital"),
        ("Karen Voorhees", "Marcus Ellery", "Denise Okafor", "Alan Prewitt"),
    ),
    Country(
        "DEU", "Germany", "", 21, (96, 1, 3, 0), 0.01,
        ("Kassel", "Lübeck", "Augsburg"),
        ("Klinikum Erlenhain", "Sankt Odilia Hospital", "Lechfurt University Hospital"),
        ("Jürgen Haberkorn", "Annika Rehfeld", "Stefan Lindauer"),
    ),
    Country(
        "GBR", "United Kingdom", "the ", 16, (88, 4, 8, 0), 0.01,
        ("Leicester", "Dundee", "Swansea"),
        ("Wexcombe Royal Infirmary", "St Aldric's Hospital", "Penmorlais General Hospital"),
        ("Fiona Garrowby", "Sanjay Mehrotra", "Colin Ashdown"),
    ),
    Country(
        "ESP", "Spain", "", 12, (98, 1, 1, 0), 0.4,
        ("Zaragoza", "Málaga", "Oviedo"),
        ("Hospital Monte Azahar", "Clínica Valdelirio", "Hospital San Telmo del Norte"),
        ("Inés Carrascal", "Rafael Olmedo", "Nuria Belmonte"),
    ),
    Country(
        "JPN", "Japan", "", 8, (0, 0, 1, 0), 0,
        ("Sendai", "Okayama"),
        ("Aokawa Central Hospital", "Midorisawa Medical Center"),
        ("Haruki Morisawa", "Emiko Tachibana"),
    ),
    Country(
        "CAN", "Canada", "", 5, (82, 4, 11, 3), 0.02,
        ("Saskatoon", "Moncton"),
        ("Birchmere Regional Hospital", "Larkfield Health Centre"),
        ("Luc Desrosiers", "Heather Maclaren"),
    ),
)  # fmt: skip

SEX_WORDS = {
    "F": {"sex": "female", "noun": "woman", "he": "she", "his": "her", "him": "her"},
    "M": {"sex": "male", "noun": "man", "he": "he", "his": "his", "him": "him"},
}
MEAN_HEIGHT = {"F": 162, "M": 175}
SPOUSE = {"F": "husband", "M": "wife"}
RELATIVES = ("daughter", "son", "sister", "brother", "niece")
OCCUPATIONS = (
    "bus driver", "school teacher", "welder", "dairy farmer", "librarian", "police officer",
    "carpenter", "piano tuner",
)  # fmt: skip
