import re
from string import ascii_uppercase

import pdfplumber
import pytest

from tests.reports import NARRATIVE, assess, everything_in, page_texts, write_report

CONTACT = "Contact: i.verhaegen@example.org, telephone +32 2 555 01 47."
DECLARED = """
extends = "ema"
[study]
product = "Tavorex <b> & Co"
[[confidential]]
term = "spray-dried dispersion"
justification = "The process is not published."
[[remove]]
pages = "2"
reason = "Out of scope."
"""


def report_of(outcome):
    return outcome.out / "public" / "anonymisation-report.pdf"


def answers_of(outcome):
    _, *parts = re.split(r"\b([A-R])\) ", " ".join(page_texts(report_of(outcome))))
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "narrative 5120-0031.pdf"
    return assess(write_report(path, f"{NARRATIVE}\n{CONTACT}"))


@pytest.fixture(scope="module")
def deviating(tmp_path_factory):
    text = f"{NARRATIVE}\nThe tablet holds a spray-dried dispersion.\fA diary."
    path = write_report(tmp_path_factory.mktemp("deviating") / "r.pdf", text)
    return assess(path, policy=DECLARED, study_size=4)


def test_questions_a_to_r_are_in_order(plain):
    assert "".join(answers_of(plain)) == ascii_uppercase[:18]


def test_the_answers_tell_what_was_done(plain):
    answers = answers_of(plain)
    assert "Participant ID Participant Recoding 1" in answers["D"]
    assert re.search(r"E-mail address [\w ]+ Redaction 1", answers["D"])
    assert "Calendar date Participant Relative day or week 2" in answers["E"]
    assert "The 200 participants of the trial. The documents describe 1" in answers["F"]
    assert "To be completed" in answers["H"]  # the age of its one subject is withheld
    assert f"{plain.summary.before.max:.4g} (maximum)" in answers["I"]
    assert "0.09" in answers["J"]
    assert f"{plain.summary.after.max:.4g} (maximum, prosecutor model)" in answers["K"]
    assert "None." in answers["R"]


def test_it_speaks_of_no_json_field(plain):
    assert not re.search(r"[`_]", " ".join(answers_of(plain).values()))


def test_deviations_are_declared(deviating):
    answers = answers_of(deviating)
    assert 'marked "CCI" (1 in all)' in answers["C"]
    assert "except where" in answers["P"]
    assert "The threshold is not shown to be met." in answers["R"]
    assert "Page 2 of r.pdf was removed: Out of scope." in answers["R"]


def test_the_policy_fills_the_heading_as_plain_text(plain, deviating):
    assert "Product name To be completed by the applicant" in page_texts(report_of(plain))[0]
    assert "Product name Tavorex <b> & Co" in page_texts(report_of(deviating))[0]


@pytest.mark.parametrize("case", ["plain", "deviating"])
def test_it_holds_no_personal_or_confidential_data(case, request):
    outcome = request.getfixturevalue(case)
    report = report_of(outcome)
    text = " ".join([*page_texts(report), everything_in(report)]).lower()
    new_id = next(f["replacement"] for f in outcome.findings["findings"] if f["action"] == "recode")
    private = ("5120-0031", new_id, "verhaegen", "555 01 47", "may 2020", "67-year", "spray-dried")
    assert [own for own in private if own in text] == []


def test_the_attestation_is_left_to_a_person(plain):
    with pdfplumber.open(report_of(plain)) as pdf:
        last = pdf.pages[-1].extract_text()
    assert "attests nothing" in last
    lines = [line.strip() for line in last.splitlines() if line.strip()]
    assert lines[-4:-1] == ["Name and role", "Date", "Signature"]


def test_no_table_is_parted_from_its_heading(plain):
    starts = [text[:2] for text in page_texts(report_of(plain))]
    assert starts == ["An", "2.", "3.", "4."]


@pytest.mark.parametrize(
    ("story", "count"),
    [
        ("She had ovarian cancer, and then a hysterectomy.", 2),
        ("She had a liver transplant. Later there was acute rejection.", 1),
        ("She took desogestrel. A mammogram and a pap smear were done. She was postmenopausal.", 0),
    ],
)
def test_boxed_event_terms_and_no_others_are_deviations(tmp_path, story, count):
    text = f"Subject 101-001, a 58-year-old woman, was randomised.\n{story}"
    deviations = answers_of(assess(write_report(tmp_path / "r.pdf", text)))["R"]
    listed = re.findall(r"history terms that were redacted: (\d+)", " ".join(deviations.split()))
    assert listed == ([str(count)] if count else [])
