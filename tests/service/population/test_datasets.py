from datetime import date

import openpyxl
import pandas
import pyreadstat
import pytest

from risk.attributes import years
from risk.records import Band, category
from service.errors import BadInputError
from service.population.datasets import Person, read_population
from service.population.events import Dictionary, read_meddra
from service.population.matching import match_subjects
from service.population.tables import TableFile

CLEAN = (
    "USUBJID,SEX,AGE,RACE,COUNTRY,WEIGHTBL,TRTSDT,ARM,INVNAM\n"
    "T-01-001,F,61,WHITE,FRA,70.5,2021-03-24,Placebo,Müller\n"
    "T-01-002,M,48,ASIAN,JPN,,2021-04-02,Placebo,Sato\n"
    "T-01-003,M,50,WHITE,FRA,80,,Screen Failure,Müller\n"
)
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def read(tmp_path, *contents, **options):
    files = []
    for number, content in enumerate(contents):
        path = tmp_path / f"table{number}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        files.append(TableFile(path, path.name))
    return read_population(files, options.pop("dictionary", Dictionary()), **options)


def assert_is_the_clean_file(population):
    first, second = population.people
    assert first.values == {
        "sex": category("F"),
        "age": years(61),
        "race": category("WHITE"),
        "country": category("FRA"),
        "weight": Band(70.5, 70.5),
    }
    assert (first.ids, first.first_dose) == (["T-01-001"], date(2021, 3, 24))
    assert (second.values["sex"], "weight" in second.values) == (category("M"), False)
    assert population.screen_failures == 1


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman")
        ),
        CLEAN.replace(",", ";").replace("70.5", "70,5"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("USUBJID,SEX,AGE", "usubjid,Sex,Age (years)"),
        "Study T: subjects, by site\n\n"
        + CLEAN.replace("\nT-01-002", "\n,,,,,,,,\nT-01-002")
        + "\nExported from EDC\n",
        CLEAN.replace(",F,", ",Female,").replace(",M,", ",male,").replace("WHITE", "Caucasian"),
        CLEAN.replace("FRA", "France").replace(",61,", ",61.0,").replace("JPN,", "JP,N/A"),
        CLEAN.replace("2021-03-24", "24/03/2021").replace("2021-04-02", "02/04/2021"),
        CLEAN.replace("2021-03-24", "24MAR2021"),
        CLEAN + CLEAN.splitlines()[1],
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    assert_is_the_clean_file(read(tmp_path, content))


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("ADSL")
    for row in [
        ["Subjects"],
        [],
        ROWS[0],
        [*ROWS[1][:2], 61, *ROWS[1][3:5], 70.5, date(2021, 3, 24)],
        *ROWS[2:],
    ]:
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert_is_the_clean_file(read(tmp_path, (tmp_path / "book.xlsx").read_bytes()))


@pytest.fixture
def xpt(tmp_path):
    frame = pandas.DataFrame(ROWS[1:], columns=ROWS[0]).astype({"AGE": float})
    pyreadstat.write_xport(frame, tmp_path / "dm.xpt", file_format_version=5)
    return (tmp_path / "dm.xpt").read_bytes()


def test_a_transport_file(tmp_path, xpt):
    assert_is_the_clean_file(read(tmp_path, xpt))
    with pytest.raises(BadInputError, match="cut short"):
        read(tmp_path, xpt[:-50])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (b"%PDF-1.7 binary", "not a table"),
        (b"PK\x03\x04 broken", "damaged"),
        (
            bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011") + bytes(900),
            "damaged",
        ),
        ("a,b\n1,2\n", "no header row"),
        ("SEX,AGE\nF,3\n", "no USUBJID or SUBJID"),
        ("USUBJID,ARM\n1,A\n", "none of the columns"),
        ("USUBJID,AGE,AGE\n1,2,3\n", "two columns named AGE"),
        (CLEAN.replace(",F,", ",2,"), "row 2, SEX is not F or M"),
        (CLEAN.replace(",48,", ",old,"), "row 3, AGE is not an age"),
        (CLEAN.replace("70.5", "70,5"), "row 2 does not fit"),
        (CLEAN.replace("2021-03-24", "03/04/2021"), "clear order"),
        (CLEAN.replace("T-01-002", "T-01-001"), "rows 2 and 3 have the same"),
        (CLEAN.replace("Placebo", "SCRNFAIL"), "no subjects besides"),
    ],
)
def test_a_bad_file_names_its_cause_and_no_value(tmp_path, content, cause):
    with pytest.raises(BadInputError, match=cause) as caught:
        read(tmp_path, content)
    assert "T-01" not in str(caught.value)


def test_other_domains_are_joined_to_their_subjects(tmp_path):
    dictionary = Dictionary()
    population = read(
        tmp_path,
        "USUBJID,AEDECOD,AEHLT,AEHLGT,AEBODSYS\nT-01-001,Alcoholism,Group A,Group B,Class C\n",
        CLEAN,
        "USUBJID,MHTERM\nT-01-001,Gout\n",
        "USUBJID,VSTESTCD,VSSTRESN,VSBLFL\nT-01-002,WEIGHT,99,\nT-01-002,WEIGHT,81,Y\nT-01-002,HEIGHT,180,Y\n",
        dictionary=dictionary,
    )
    first, second = population.people
    assert first.terms == {"Alcoholism", "Gout"}
    assert (second.values["weight"], second.values["bmi"]) == (Band(81, 81), Band(25, 25))
    assert dictionary.coding("alcoholism") == ("Group A", "Group B", "Class C")


def test_studies_add_up_and_a_subject_in_two_datasets_counts_once(tmp_path):
    first = "STUDYID,USUBJID,SEX\nT,T-01,F\nT,T-02,M\n"
    assert read(tmp_path, first, first, first.replace("\nT,T", "\nU,U")).size == 4


def test_a_reference_may_be_a_table_of_counts(tmp_path):
    population = read(
        tmp_path, 'Sex,Age group,Count\nF,60-69,"12,500"\nM,85+,300\n', as_reference=True
    )
    assert [(p.values["age"], p.count) for p in population.people] == [
        (years(60, 69), 12500),
        (Band(85 * 12, float("inf")), 300),
    ]


def test_meddra_files_give_the_primary_path(tmp_path):
    (tmp_path / "mdhier.asc").write_text(
        "1$2$3$4$Term$Side$Side group$Side class$S$$9$N$\n1$5$6$9$Term$High$High "
        "group$Class$C$$9$Y$\n"
    )
    (tmp_path / "llt.asc").write_text("7$Lower term$1$$$$$$$Y$$\n")
    dictionary = Dictionary()
    read_meddra([TableFile(tmp_path / n, n) for n in ("llt.asc", "mdhier.asc")], dictionary)
    assert dictionary.coding("lower term") == ("High", "High group", "Class")
    with pytest.raises(BadInputError, match="No MedDRA hierarchy"):
        read_meddra([TableFile(tmp_path / "llt.asc", "llt.asc")], dictionary)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("AB1-10-1001", (0, True)),
        ("10/1001", (0, True)),
        ("1001", (0, True)),
        ("AB1-99-1001", (0, False)),
        ("20-007", (1, True)),
        ("007", None),  # two sites have one
        ("10-4444", None),
    ],
)
def test_ids_match_in_full_or_short_form(printed, expected):
    people = [
        Person([f"AB1-{form}", form.split("-")[1]]) for form in ("10-1001", "20-007", "30-007")
    ]
    match = match_subjects([printed], people).get(printed)
    assert (match and (people.index(match.person), match.whole)) == expected


def test_the_pilots_datasets(corpus):
    files = [TableFile(corpus / "cdisc-pilot" / f"{n}.xpt", n) for n in ("dm", "adsl", "ae", "mh")]
    population = read_population(files, Dictionary())
    assert (population.size, population.screen_failures) == (254, 52)
    assert {"country", "bmi"} <= population.people[0].values.keys()


@pytest.mark.parametrize(
    "second",
    [
        "SUBJID,SEX\n001,F\n002,M\n",
        "USUBJID,SEX\n01-001,F\n01-002,M\n",
        "STUDYID,SUBJID,SEX\nT,001,F\nT,002,M\n",
    ],
)
def test_the_same_people_under_other_ids_are_not_counted_twice(tmp_path, second):
    with pytest.raises(BadInputError, match="counted twice"):
        read(tmp_path, CLEAN, second)


def test_tables_join_without_leading_zeros_and_studies_stay_apart(tmp_path):
    first = "STUDYID,SUBJID,SEX\nA,001,F\nA,100,M\n"
    assert read(tmp_path, first, "STUDYID,SUBJID,AGE\nA,1,30\nA,100,40\n").size == 2
    assert read(tmp_path, first, first.replace("A,", "B,")).size == 4
