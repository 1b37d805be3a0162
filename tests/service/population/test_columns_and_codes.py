import pytest

from risk.attributes import years
from risk.records import Band, category
from service.errors import BadInputError
from service.policy.loading import parse_policy, table_settings, with_table_options
from service.policy.tables import COLUMNS
from service.population.columns import meaning_of


@pytest.mark.parametrize(
    ("header", "cells", "name", "value"),
    [
        ("Age (yrs)", "47", "age", years(47)),
        ("Age at informed consent", "47", "age", years(47)),
        ("AAGE,AAGEU", "47,YEARS", "age", years(47)),
        ("Age (months)", "7", "age", Band(7, 7)),
        ("Age (months),Age (y)", "7,3", "age", years(3)),
        ("AGE", "7 months", "age", Band(7, 7)),
        ("AGE,Age Units", "7,Month(s)", "age", Band(7, 7)),
        ("AGE,Einheit", "7,Monate", "age", Band(7, 7)),
        ("AGE,AGEU", "9,WEEKS", "age", Band(2, 2)),
        ("BRTHDTC,RFSTDTC", "1970-06-15,2020-06-14", "age", years(49)),
        ("Date of birth,Consent date", "15JUN1970,15JUN2020", "age", years(50)),
        ("BRTHDTC,RFSTDTC", "1970,2020-06-14T08:30", "age", years(49, 50)),
        ("BRTHDTC,RFSTDTC", "1970-02,2020-06-14", "age", years(50)),
        ("AGEGR1,DOB,TRTSDT", "<2,2019-11-20,2020-06-14", "age", Band(6, 6)),
        ("Weight (lbs)", "154", "weight", Band(69.9, 69.9)),
        ("WEIGHT,WEIGHTU", "154,lb", "weight", Band(69.9, 69.9)),
        ("Baseline height in cm", "171", "height", Band(171, 171)),
        ("Height (in)", "60", "height", Band(152.4, 152.4)),
        ("Height (m)", "1.71", "height", Band(171, 171)),
        ("Body mass index (kg/m²)", "23.4", "bmi", Band(23.4, 23.4)),
        ("SEX", "2=Female", "sex", category("F")),
        ("SEXN", "Male (1)", "sex", category("M")),
        ("Sex (M/F)", "F", "sex", category("F")),
        ("RACE", "3 - Asian", "race", category("ASIAN")),
        ("ETHNIC", "No", "ethnicity", category("NOT HISPANIC OR LATINO")),
        ("Hispanic or Latino?", "Y", "ethnicity", category("HISPANIC OR LATINO")),
        ("COUNTRY", "The Netherlands", "country", category("NLD")),
        ("COUNTRY", "Philippines (the)", "country", category("PHL")),
        ("COUNTRY", "ZAR", "country", category("COD")),
        ("COUNTRY", "Serbia & Montenegro", "country", frozenset(["SRB", "MNE"])),
        ("COUNTRY", "CSK", "country", frozenset(["CZE", "SVK"])),
    ],
)
def test_an_ordinary_column_is_read(population, header, cells, name, value):
    read = population(f"Patient No.,{header}\n17,{cells}\n")
    assert [(p.ids, p.values) for p in read.people] == [(["17"], {name: value})]
    assert read.warnings == []


def test_rows_of_units_and_labels_under_the_header(population):
    (infant,) = population("SUBJID,AGE\n,(months)\n17,7\n").people
    assert infant.values == {"age": Band(7, 7)}
    assert population("USUBJID,SEX\nUnique Subject Identifier,Sex\nA-1,F\n").size == 1


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("Alter", "47", "ALTER (perhaps AGE)"),
        ("Age at diagnosis", "47", "AGE_AT_DIAGNOSIS (perhaps AGE)"),
        ("Var7", "Female", "VAR7 (perhaps SEX)"),
        ("Herkunft", "Norway", "HERKUNFT (perhaps COUNTRY)"),
        ("AGE,Unit", "47,zz", "UNIT (perhaps AGEU)"),
        ("SEXN", "47", "SEXN was not understood in 1 row"),
        ("ETHNIC", "Sami", "ETHNIC was not understood in 1 row"),
        ("BRTHDTC", "1947-04-07", "no date such as RFSTDTC"),
        ("BRTHDTC,RFSTDTC", "07-Apr-47,2020-01-01", "BRTHDTC gives no age in 1 row"),
        ("RANDFL", "47", "RANDFL was not understood"),
    ],
)
def test_what_is_not_understood_is_named_without_its_values(population, header, cells, warning):
    read = population(f"USUBJID,RACE,{header}\nA-1,WHITE,{cells}\n")
    (only,) = read.warnings
    assert warning in only and "table0" in only
    assert not any(cell in only for cell in ["A-1", *cells.split(",")])
    assert read.people[0].values.keys() <= {"race", "age"}


def test_a_second_column_for_a_known_value_is_no_cause_for_warning(population):
    header = "USUBJID,SEX,SEXN,AGE,AGEGR1N,RACE,RACEN,DOSAGE,AGENT,STAGE"
    assert population(f"{header}\nA-1,F,2,47,1,WHITE,5,10,X,II\n").warnings == []


def test_an_age_with_no_unit_among_several_is_unknown(population):
    read = population("SUBJID,AGE,AGEU\n1,6,YEARS\n2,6,MONTHS\n3,6,\n")
    assert [p.values.get("age") for p in read.people] == [years(6), Band(6, 6), None]
    assert "AGE is unknown in 1 row" in read.warnings[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("SUBJID,SEX\n7,2\n", "SEX is not F or M.*--code SEX:1=M,2=F"),
        ("SUBJID,RACE\n7,5\n", "--code RACE:"),
        ("SUBJID,ETHNIC\n7,1\n", "--code ETHNIC:"),
        ("SUBJID,AGE,AGEU\n7,40,DECADES\n", "row 2, AGEU is not a unit of age"),
        ("SUBJID,SEX\n1.001E+12,F\n", "SUBJID is not a whole ID"),
        ("SUBJID,SEX\n7,F\n,M\n", "row 3, SUBJID is not a subject's ID"),
        ("Nummer,Geschlecht\n7,F\n", "--column NAME=MEANING"),
    ],
)
def test_nothing_is_guessed(population, table, message):
    with pytest.raises(BadInputError, match=message):
        population(table)


def test_the_user_maps_columns_and_codes(population):
    read = population(
        "Nummer,Geschlecht,AGE,Alter,RACE,Land\n7,2.0,1,18,05,x\n8,1,1,999,9,x\n",
        columns=["Nummer=SUBJID", "geschlecht=sex", "Alter=AGE (months)", "Land="],
        codes=["SEX:1=M,2=F", "RACE:5=White", "RACE:9=", "Alter:999="],
    )
    assert [person.values for person in read.people] == [
        {"sex": category("F"), "age": Band(18, 18), "race": category("WHITE")},
        {"sex": category("M")},
    ]
    assert read.warnings == []


def test_a_setting_for_no_column_is_reported(population):
    (warning,) = population("SUBJID,SEX\n7,F\n", columns=["Altr=AGE"]).warnings
    assert "ALTR" in warning


def test_options_add_to_the_policy():
    policy = parse_policy('[tables]\ncolumns.Alter = "AGE"\ncodes.SEX = { 1 = "M", 2 = "M" }')
    tables = with_table_options(
        policy, ["Pays=COUNTRY"], ["SEX:2=F", "Pays:1=Korea, Republic of,2=FRA"], "cp949"
    ).tables
    assert tables.columns == {"Alter": "AGE", "Pays": "COUNTRY"}
    assert tables.codes == {
        "SEX": {"1": "M", "2": "F"},
        "Pays": {"1": "Korea, Republic of", "2": "FRA"},
    }
    assert (tables.encoding, policy.tables.codes["SEX"]["2"]) == ("cp949", "M")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((["Alter"], []), "NAME=MEANING"),
        ((["Alter=YEARS"], []), "is no column"),
        (([], ["1=M"]), "COLUMN:CODE=MEANING"),
        (([], [], "klingon"), "is no code page"),
        (([], [], "rot13"), "is no code page"),
    ],
)
def test_a_bad_option_names_its_form(options, cause):
    with pytest.raises(BadInputError, match=cause):
        table_settings(*options)


def test_every_meaning_that_can_be_given_is_one_that_is_read():
    assert [meaning_of(name, {}).name.upper() for name in COLUMNS] == list(COLUMNS)
