"""Screen failures, repeated subjects and studies, which `assess` and `risk` must see alike."""

import pytest

from service.errors import BadInputError
from service.population.datasets import read_population
from service.population.events import Dictionary
from service.population.tables import TableFile


def two_rows(header, first, second):
    return f"STUDYID,USUBJID,SEX,AGE,{header}\nK,K-1,F,40,{first}\nK,K-2,F,40,{second}\n"


@pytest.mark.parametrize(
    "marks",
    [
        ("ARM", "Active", "Failed screening"),
        ("ARMCD", "A", "NOTASSGN"),
        ("Treatment group", "Active", "Not randomised"),
        ("ARM,RFSTDTC", "Active,2020-01-02", ","),
        ("ARM,ARMNRS", "Active,", ",SCREEN FAILURE"),
        ("RFSTDTC", "2020-01-02", ""),
        ("Randomization number", "R17", ""),
        ("Subject status", "Discontinued", "Screen-failed"),
        ("STATUS", "Ongoing", "Not eligible"),
        ("Outcome of visit 1", "Passed", "Screening failure: criterion 4"),
        ("Screen failure?", "No", "Yes"),
        ("Screen failure reason", "", "Low haemoglobin"),
        ("ITTFL,SAFFL", "Y,Y", "N,N"),
        ("ARM,ITTFL,SAFFL", "Active,Y,Y", "Active,N,N"),
        ("SAFFL", "Y", "N"),
        ("RANDFL", "Y", ""),
        ("Randomised", "1", "0"),
        ("ENRLFL", "1=Yes", "2=No"),
    ],
)
def test_a_screen_failure_is_left_out(population, risk, marks):
    read = population(two_rows(*marks))
    assert [p.ids for p in read.people] == [["K-1"]]
    assert [(p.study, p.ids) for p in read.left_out] == [("K", ["K-2"])]
    assert risk(two_rows(*marks)).records == 1


@pytest.mark.parametrize(
    "marks",
    [
        ("ARM,SAFFL", "Active,Y", "Active,N"),
        ("ITTFL,SAFFL", "Y,Y", "Y,N"),
        ("RANDFL,SAFFL", "Y,Y", "N,Y"),
        ("RANDFL", "N", "N"),
        ("ARM", "", ""),
        ("ARM", "Non-randomized", "Non-randomized"),
        ("ACTARM", "Active", "Not Treated"),
        ("ARM,RFSTDTC", "Active,2020-01-02", "Active,"),
        ("ARM,TRTSDT", "Active,2020-01-02", ",2020-01-03"),
        ("Previous screening", "", "Screen failure"),
        ("Comment", "", "Not a screen failure"),
        ("Treated", "Yes", "No"),
    ],
)
def test_someone_who_took_part_is_counted(population, risk, marks):
    assert population(two_rows(*marks)).size == risk(two_rows(*marks)).records == 2


def test_disposition_marks_failures_but_not_those_screened_again(population):
    read = population(
        "USUBJID,SEX\nK-1,F\nK-2,F\n",
        "USUBJID,DSDECOD\nK-1,SCREEN FAILURE\nK-1,RANDOMIZED\nK-2,SCREEN FAILURE\n",
    )
    assert [p.ids for p in read.people] == [["K-1"]]


def test_one_study_s_arms_say_nothing_of_another_s(population):
    assert population("STUDYID,SUBJID,SEX,ARM\nK,1,F,Active\nL,1,F,\n").size == 2


def test_a_subject_with_several_rows_counts_once(population, risk):
    table = "USUBJID,SEX,AGE,VISIT\n" + "".join(f"K-{n % 2},F,40,{n}\n" for n in range(24))
    result = risk(table)
    assert (population(table).size, result.records, result.max) == (2, 2, 0.5)
    assert "USUBJID repeats" in result.warnings[0]
    assert [record.row for record in result.per_record] == list(range(2, 26))
    assert risk(table, "SEX,VISIT").max == 1
    assert risk(table, columns=["USUBJID="]).records == 24


def test_a_table_whose_ids_were_erased_has_a_record_in_each_row(risk):
    assert risk("USUBJID,SEX,AGE\n,F,40\n,F,40\n").max == 0.5


def test_risk_reads_units_and_other_names_but_rounds_nothing(risk):
    assert risk("Gender,Age,Age unit\nF,6,years\nF,6,months\n").max == 1
    assert risk("SEX,AGE,AGEU\nF,3,DAYS\nF,4,DAYS\n").max == 1
    assert risk("SEX,DOB,RFSTDTC\n2,1980-01-02,2020-05-05\n2,1980-03-04,2020-05-05\n").max == 0.5


def test_risk_reads_every_sheet(risk):
    assert risk({"Oslo": "ID,SEX,AGE 1,F,40 2,M,9", "Lund": "ID,SEX,AGE 3,F,40 4,M,9"}).max == 0.5
    twice = {"All": "SEX,AGE F,40", "Copy": "SEX,AGE F,40"}
    assert (risk(twice).max, risk(twice, pool=True).max) == (1, 0.5)
    assert (
        risk(twice, reference={"2019": "SEX,AGE,N F,40,9", "2020": "SEX,AGE,N F,40,9"}).max == 1 / 9
    )


def test_risk_counts_studies_apart_unless_pooled(risk):
    table = "STUDYID,SUBJID,SEX,AGE\nL,1,F,40\nL,2,F,40\n"
    table += "".join(f"K,{n},F,40\n" for n in range(1, 99))
    apart = risk(table, context="internal")
    assert (apart.average, apart.sufficient) == (pytest.approx(0.27 / 2), False)
    assert [record.class_size for record in apart.per_record[1:3]] == [2, 98]
    assert risk(table, pool=True).max == 0.01


def test_pooling_counts_someone_who_rolled_over_once(risk):
    table = "STUDYID,USUBJID,SEX,AGE\nK,K-1,F,40\nK,K-2,F,40\nL,K-1,F,40\nL,K-2,F,40\n"
    assert risk(table, pool=True).max == 0.5


PARENT = "STUDYID,USUBJID,SUBJID,Centre,SEX\nK,K-21-101,101,21,F\nK,K-21-102,102,21,M\n"


@pytest.mark.parametrize(
    "extension",
    [
        ["STUDYID,USUBJID,SEX\nL,K-21-101,F\nL,L-102,M\n"],
        ["STUDYID,SUBJID,SEX,Parent study subject ID\nL,501,F,101\nL,102,M,\n"],
        ["STUDYID,SUBJID,SEX,PSUBJID,PSTUDYID\nL,501,F,21/101,K\nL,502,M,102,J\n"],
        [
            "STUDYID,USUBJID,SEX\nL,L-501,F\nL,L-502,M\n",
            "STUDYID,RDOMAIN,USUBJID,QNAM,QVAL\nL,DM,L-501,PREVSUBJ,K-21-101\n",
        ],
    ],
)
def test_someone_in_two_studies_is_two_persons_with_one_identity(population, extension):
    people = population(PARENT, *extension).people
    assert [(p.study, p.site) for p in people] == [("K", "21"), ("K", "21"), ("L", ""), ("L", "")]
    assert people[0].identity == people[2].identity
    assert len({p.identity for p in people}) == 3


def test_a_woman_and_a_man_with_one_id_are_two_people(population):
    read = population("STUDYID,USUBJID,SEX\nK,101,F\nL,101,M\n")
    assert len({p.identity for p in read.people}) == 2
    assert "the sex differs" in read.warnings[0]


def test_each_study_keeps_its_own_events(population):
    read = population(
        "STUDYID,USUBJID,SEX\nK,K-1,F\nL,K-1,F\n", "STUDYID,USUBJID,AETERM\nL,K-1,Gout\n"
    )
    assert [p.terms for p in read.people] == [set(), {"Gout"}]


def test_a_table_without_the_study_s_name_joins_the_one_that_has_it(population):
    read = population("USUBJID,AGE\nK-21-101,40\nK-21-103,50\n", PARENT)
    assert [p.study for p in read.people] == ["K"] * 3


def test_a_short_id_that_fits_two_sites_is_refused(population):
    with pytest.raises(BadInputError, match="any of 2 subjects"):
        population("SITEID,SUBJID,SEX\n1,7,F\n2,7,M\n", "SUBJID,AGE\n7,40\n")


def test_a_reference_given_twice_counts_once(population):
    assert population(*["SEX,N\nF,90\n"] * 2, as_reference=True).size == 90
    assert population("STUDYID,USUBJID,SEX\nK,K-1,F\nL,K-1,F\n", as_reference=True).size == 1


def test_the_pilot_s_datasets_raise_no_warning_and_a_cut_one_is_refused(corpus, population):
    paths = [corpus / "cdisc-pilot" / f"{name}.xpt" for name in ("dm", "adsl", "ae")]
    assert read_population([TableFile(p, p.name) for p in paths], Dictionary()).warnings == []
    with pytest.raises(BadInputError, match="cut short"):
        population(paths[0].read_bytes()[: 80 * 700])
