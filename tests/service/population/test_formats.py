import json
from datetime import date

import pandas
import pyreadstat
import pytest

from risk.attributes import years
from risk.records import Band, category
from service.errors import BadInputError

NAMES = ["USUBJID", "SEX", "AGE", "TRTSDT"]
ROWS = [["Q-1", "F", 33, "2020-01-31"], ["Q-2", "M", None, None]]
HEAD = {"datasetJSONVersion": "1.1.0", "records": 2, "columns": [{"name": n} for n in NAMES]}
OLD_GROUP = {
    "records": 2,
    "items": [{"name": n} for n in ["ITEMGROUPDATASEQ", *NAMES[:3]]]
    + [{"name": "TRTSDT", "displayFormat": "DATE9."}],
    "itemData": [[1, *ROWS[0][:3], 21945], [2, *ROWS[1]]],
}
LINES = "\n".join(map(json.dumps, [HEAD, *ROWS]))


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(HEAD | {"rows": ROWS}),
        json.dumps(HEAD | {"rows": ROWS}, indent=2).encode("utf-16"),
        LINES.replace("\n", "\r\n") + "\r\n",
        json.dumps({"clinicalData": {"itemGroupData": {"IG.ADSL": OLD_GROUP}}}),
        json.dumps([dict(zip(NAMES, row, strict=True)) for row in ROWS]),
    ],
)
def test_dataset_json(population, text):
    first, second = population(text).people
    assert (first.values["age"], first.first_dose) == (years(33), date(2020, 1, 31))
    assert (second.ids, second.values) == (["Q-2"], {"sex": category("M")})


@pytest.mark.parametrize(
    "text",
    [LINES.rpartition("\n")[0], LINES[:-4], LINES.replace(", 33", ""), '{"columns": 3}'],
)
def test_damaged_json_is_refused(population, text):
    with pytest.raises(BadInputError, match="damaged or cut short"):
        population(text)


@pytest.fixture
def transport(tmp_path):
    def write(columns, version=5):
        pyreadstat.write_xport(
            pandas.DataFrame(columns), tmp_path / "made.xpt", file_format_version=version
        )
        return (tmp_path / "made.xpt").read_bytes()

    return write


@pytest.mark.parametrize(("version", "width"), [(5, 22), (8, 22), (8, 19)])
def test_a_transport_file_cut_at_a_record_is_refused(population, transport, version, width):
    """With the width of 19, a record ends where a row does, and only version 8 can tell."""
    whole = transport({"USUBJID": [f"{n:0{width}}" for n in range(1, 41)], "SEX": "F"}, version)
    assert population(whole).size == 40
    for records in range(1, 10):
        with pytest.raises(BadInputError, match="cut short"):
            population(whole[: -80 * records])


def test_every_dataset_of_a_transport_file_is_read(population, transport):
    subjects = transport({"USUBJID": ["Q-1"], "SEX": ["F"]})
    events = transport({"USUBJID": ["Q-1"], "AETERM": ["Gout"]})
    assert population(subjects + events[240:]).people[0].terms == {"Gout"}


def test_long_numbers_stay_whole_as_ids(population, transport):
    ids = [2004000700011, 2004000700012]
    for content in (
        {"DM": [["SUBJID", "SEX"], *([number, "F"] for number in ids)]},
        transport({"SUBJID": list(map(float, ids)), "SEX": "F"}),
        "SUBJID,SEX\n" + "".join(f"{number}.0,F\n" for number in ids),
    ):
        assert [p.ids for p in population(content).people] == [[str(number)] for number in ids]


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "ТАТАРЫ"), ("gbk", "汉族"), ("cp932", "日本人"), ("cp949", "한국인")],
)
def test_a_legacy_encoding_matters_where_its_text_is_used(population, transport, encoding, word):
    own = word.encode(encoding)
    xpt = transport({"SUBJID": ["7"], "RACE": ["?" * len(own)]}).replace(b"?" * len(own), own)
    for content in (b"SUBJID,RACE\n7," + own, xpt):
        with pytest.raises(BadInputError, match=f"table0 is not UTF-8.*{encoding}.*--encoding"):
            population(content)
        assert population(content, encoding=encoding).people[0].values == {"race": category(word)}
    assert population(b"SUBJID,SEX,INVNAM\n7,F," + own).size == 1


def test_a_sheet_for_each_site(population):
    read = population(
        {
            "Read me": "Exported,today",
            "Site 11": "SUBJID,SEX,AGE 001,F,40 002,M,41",
            "Site 12": "SUBJID,SEX 001,M",
            "Totals": "SEX,N F,1 M,2",
        }
    )
    assert [(p.site, p.ids[0]) for p in read.people] == [
        ("11", "11-001"),
        ("11", "11-002"),
        ("12", "12-001"),
    ]
    assert [("sheet 1" in w, "sheet 4" in w) for w in read.warnings] == [
        (True, False),
        (False, False),
        (False, True),
    ]


def test_a_subject_on_two_sheets_counts_once(population):
    assert population({"All": "SUBJID,SEX 1,F 2,M", "Completed": "SUBJID,SEX 2,M"}).size == 2


def test_advs_gives_the_baseline_in_metric_units(population):
    advs = (
        "USUBJID,SEX,PARAMCD,PARAM,AVAL,ABLFL\nQ-1,F,WEIGHT,Weight (lb),150,\n"
        "Q-1,F,WEIGHT,Weight (lb),154,Y\nQ-1,F,PULSE,Pulse,999,Y\nQ-1,F,HEIGHT,Height (cm),170,\n"
    )
    expected = {"weight": Band(69.9, 69.9), "height": Band(170, 170), "bmi": Band(24.2, 24.2)}
    for tables in ([advs], ["USUBJID,SEX\nQ-1,F\n", advs]):
        assert [p.values for p in population(*tables).people] == [expected | {"sex": category("F")}]


def test_suppdm_adds_races_and_flags(population):
    read = population(
        "USUBJID,RACE\nQ-1,WHITE\nQ-2,\nQ-3,WHITE\n",
        "RDOMAIN,USUBJID,QNAM,QVAL\nDM,Q-1,RACE2,ASIAN\nDM,Q-2,RACE1,ASIAN\n"
        "DM,Q-1,ITT,Y\nDM,Q-2,ITT,Y\nDM,Q-3,ITT,N\n",
    )
    assert [p.values["race"] for p in read.people] == [category("MULTIPLE"), category("ASIAN")]
    assert [p.ids for p in read.left_out] == [["Q-3"]]
