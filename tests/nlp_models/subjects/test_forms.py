"""Layouts in which one unfamiliar detail could hide a whole page."""

import pytest

from tests.reports import assess, draw, prose, without_new_ids

SUBJECTS = [("4107-002", "58", "F", "14MAR2021"), ("4107-019", "66", "M", "02APR2021"),
            ("4112-007", "49", "F", "27MAY2021")]  # fmt: skip


def rows(*lines, columns=(72, 170, 268, 366, 464), top=700, leading=13):
    def paint(canvas):
        canvas.setFont("Helvetica", 9)
        for number, line in enumerate(lines):
            for left, text in zip(columns, [line] if isinstance(line, str) else line, strict=False):
                canvas.drawString(left, top - leading * number, text)

    return paint


@pytest.fixture
def run(tmp_path):
    return lambda *painters: assess(draw(tmp_path / "r.pdf", *painters))


def records(outcome, *keys):
    subjects = outcome.findings["subjects"]
    return {own["id"]: tuple(own["values"].get(key) for key in keys) for own in subjects}


def left_of(outcome, *words):
    return [word for word in words if word in without_new_ids(outcome.text)]


@pytest.mark.parametrize(
    "header",
    [
        [],
        [("Subj", "Ag", "Se", "Conse"), ("ect", "e", "x", "nt date")],
        [("", "Demography", "", ""), ("Subject", "Age", "Sex", "Date of"), ("", "", "", "consent")],
        [("Subject:", "Age (18-75)", "Sex: M/F", "Consent")],
    ],
    ids=["none", "broken", "stacked", "with a colon and a range"],
)
def test_a_listing_is_known_by_its_values(header, run):
    outcome = run(rows(*header, *SUBJECTS))
    assert records(outcome, "sex") == {key: (sex,) for key, _, sex, _ in SUBJECTS}
    assert left_of(outcome, "4107", "4112", "58", "66", "49", "2021") == []


@pytest.mark.parametrize(
    "lines",
    [
        [("4107-002", "Placebo", "14MAR2021")],
        [("4107-002", "Placebo", "f", "58")],
        [("Term:", "Rand #", "Start"), *(("Rash", key, day) for key, *_, day in SUBJECTS)],
        [("Code", "Arm (N=40)", "Sex", "Age"), *((k, "Active", s, a) for k, a, s, _ in SUBJECTS)],
        ["Listing 16.2.2 Protocol Deviations", ("ID", "Age", "Sex"), ("4107002", "58", "F")],
    ],
)
def test_no_header_and_no_shortness_hides_a_persons_row(lines, run):
    assert left_of(run(rows(*lines)), "4107", "58", "2021") == []


def test_a_title_on_a_new_page_is_no_part_of_the_paragraph_before_it(run):
    unclosed = "Subject 4107-002, a 58-year-old woman, had a scan that showed no tumour (1 G, H)"
    outcome = run(prose(unclosed), prose("Subject 4107-019\n\nIn May, a 66-year-old man fell."))
    assert records(outcome, "age") == {"4107-002": (58,), "4107-019": (66,)}


def test_a_page_that_only_goes_on_with_a_subjects_rows_is_theirs(run):
    header = ("Subject", "Event", "Onset")
    first = rows(header, ("4107-002", "Rash", "14MAR2021"), ("4107-019", "Gout", "02APR2021"))
    outcome = run(first, rows(header, ("", "Nausea", "09APR2021")))
    [last] = [own for own in outcome.findings["findings"] if own["page"] == 2]
    assert (last["subject"], last["replacement"]) == ("4107-019", "Day 8")


def test_a_repeated_title_does_not_end_a_subjects_group_of_rows(run):
    title, header = "Listing 16.2.7 Serious Events", ("Event", "Onset", "Outcome")
    first = rows(title, "", "Subject: 4107-019", header, ("Gout", "02APR2021", "Resolved"))
    outcome = run(first, rows(f"{title} (continued)", "", header, ("Rash", "09APR2021", "Ongoing")))
    assert {own["subject"] for own in outcome.findings["findings"]} == {"4107-019"}


def test_an_id_that_wraps_in_its_cell_goes_whole(run):
    lines = [("Subject", "Age", "Sex", "Onset")]
    for key, *rest in SUBJECTS:
        lines += [("QX17-", *rest), (key[:5],), (key[5:],)]
    outcome = run(rows(*lines))
    assert sorted(records(outcome, "age").values()) == [(49,), (58,), (66,)]
    assert left_of(outcome, "4107", "4112", "002", "019", "007") == []


def test_an_id_in_parts_with_spaces_between_goes_whole(run):
    lines = [(f"QX17 {key.replace('-', ' 0')}", *rest) for key, *rest in SUBJECTS]
    outcome = run(rows(("Subject", "Age", "Sex", "Onset"), *lines))
    assert len(records(outcome)) == 3
    assert left_of(outcome, "4107", "4112", "0002", "0019", "2021") == []


def test_numbered_labels_above_their_values_as_in_a_cioms_form(run):
    outcome = run(
        rows(
            "SUSPECT ADVERSE REACTION REPORT",
            "I. REACTION INFORMATION",
            ("1. PATIENT INITIALS", "1a. COUNTRY", "2. DATE OF BIRTH", "2a. AGE", "3. SEX"),
            ("KTV", "Portugal", "09 FEB 1957", "64 Years", "Female"),
            "7. DESCRIBE REACTION(S)",
            "A rash began on 14 MAR 2021, and the patient was admitted.",
            leading=18,
        )
    )
    assert list(records(outcome, "age", "sex").values()) == [(64, "F")]
    assert left_of(outcome, "KTV", "Portugal", "1957", "64", "Female", "2021") == []
    assert "A rash began on" in outcome.text


def test_a_forms_numbered_items_do_not_end_it_and_its_units_are_read(run):
    outcome = run(
        rows(
            "Subject number: 4107-002",
            "1. Demography",
            ("Weight", "154", "lb"),
            ("Height", "65", "in"),
            "2. Adverse events",
            ("Start date", "14MAR2021"),
            ("Stop date", "19MAR2021"),
            leading=18,
        )
    )
    [(weight, height)] = records(outcome, "weight", "height").values()
    assert (weight, height) == (pytest.approx(69.9, abs=0.1), pytest.approx(165.1, abs=0.1))
    assert left_of(outcome, "154", "65", "MAR") == []


def test_every_weight_in_a_profiles_row_of_visits_goes(run):
    outcome = run(
        rows(
            "Patient profile: Subject 4107-002",
            "",
            ("Parameter", "Visit 1", "Visit 2", "Visit 3"),
            ("Weight (kg)", "71.4", "70.2", "68.9"),
            ("Pulse (bpm)", "72", "80", "76"),
        )
    )
    assert left_of(outcome, "71.4", "70.2", "68.9", "72 80 76") == ["72 80 76"]


def test_a_summary_table_and_a_protocol_stay_unchanged_and_unflagged(run):
    table = rows(
        "Table 14.1.2 Demographic Characteristics",
        ("", "Placebo (N=40)", "QX-4410 (N=42)"),
        ("Male", "18 (45.0)", "20 (47.6)"),
        ("Female", "22 (55.0)", "22 (52.4)"),
        ("Age, mean (SD)", "61.2 (9.1)", "60.4 (8.8)"),
    )
    protocol = prose(
        "5.1 Inclusion Criteria\n\nThe subject must be a man or a woman aged 18 to 75 years. "
        "Subjects (100-150) will receive QX-4410 at Visit 2. The protocol is dated 4 May 2020."
    )
    criteria = prose("The criteria include:\n- memory loss;\n- onset most often after age 65.")
    imprint = rows(("June 18, 2019", "QF31101"), ("© Quorvex Ltd", "All rights reserved"))
    outcome = run(table, protocol, criteria, imprint)
    assert (outcome.findings["findings"], outcome.concerns) == ([], {})


def test_one_chance_label_does_not_make_a_product_a_subject(run):
    uses = " ".join(f"In part {n}, two doses of QX17b1 were well tolerated." for n in range(1, 10))
    outcome = run(
        prose(f"{uses}\n\nPer participant QX17b1 was given twice. Subject 4107-002 left.")
    )
    assert list(records(outcome)) == ["4107-002"]
    assert outcome.text.count("QX17b1") == 10


def test_a_narrative_gives_one_record_and_ends_where_the_text_turns_to_the_study(run):
    study = "Overall, 12 female subjects and 9 male subjects had events by 30 June 2021."
    text = (
        "Subject 4107-002\n\nA 71 year old male received the vaccine on 14 March 2021. "
        f"He had a fever.\n\nDiscussion and Overall Conclusions\n\n{study}"
    )
    outcome = run(prose(text))
    assert records(outcome, "age", "sex") == {"4107-002": (71, "M")}
    assert outcome.text.endswith(study)
