import hashlib
import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pdfplumber
import pytest

from tests.reports import NARRATIVE, draw, prose, write_report
from tests.serving import approve, decide, upload


def text_of(reply):
    with pdfplumber.open(io.BytesIO(reply.raise_for_status().content)) as pdf:
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def published(client, assessment):
    return text_of(client.get(f"/assessments/{assessment}/documents/0/redacted"))


def findings(client, assessment, **filters):
    return client.get(f"/assessments/{assessment}/findings", params=filters).json()["items"]


def keep(client, assessment, kind):
    [finding] = findings(client, assessment, kind=kind)
    return decide(client, assessment, "keep", finding=finding["id"]).raise_for_status().json()


@pytest.fixture(scope="module")
def two_subjects(tmp_path_factory):
    other = "Subject 5120-0044, a man, had the buffered blend. Dr. Ilse Verhaegen came."
    return write_report(tmp_path_factory.mktemp("two") / "two.pdf", f"{NARRATIVE}\f{other}")


def test_keeping_a_value_shows_its_cost_and_can_be_undone(writer, assessment):
    path = f"/assessments/{assessment}"
    before, picture = writer.get(path).json()["summary"], f"{path}/documents/0/pages/1/redacted.png"
    first_picture = writer.get(picture).content
    kept = keep(writer, assessment, "age")
    assert kept["summary"]["after"]["max"] == 1 > before["after"]["max"]
    assert writer.get(picture).content != first_picture
    assert "67-year-old" in published(writer, assessment)
    undone = writer.delete(f"{path}/decisions/{kept['decision']}?revision={kept['revision']}")
    assert undone.json()["summary"]["after"] == before["after"]
    assert writer.get(picture).content == first_picture
    assert "67-year" not in published(writer, assessment)
    assert [decision["undone"] for decision in writer.get(f"{path}/decisions").json()] == [True]


def test_a_finding_is_given_away_and_all_like_it_are_rejected(writer, two_subjects):
    assessment = upload(writer, two_subjects, study_size=200).json()["id"]
    [age] = findings(writer, assessment, kind="age", subject="5120-0031")
    decide(
        writer, assessment, "reassign", finding=age["id"], subject="5120-0044"
    ).raise_for_status()
    record = writer.get(f"/assessments/{assessment}/subject?key=5120-0044").json()
    assert "age" in record["values"]
    assert age["id"] in [finding["id"] for finding in record["evidence"]]
    name = next(f for f in findings(writer, assessment) if "Verhaegen" in f["text"])
    decide(writer, assessment, "dismiss", finding=name["id"], all_like_it=True).raise_for_status()
    assert published(writer, assessment).count("Verhaegen") == 2


def test_missed_text_areas_and_pages_are_taken_out(writer, two_subjects):
    assessment = upload(writer, two_subjects, study_size=200).json()["id"]
    assert "buffered" in published(writer, assessment)
    why = "=An unpublished formulation"
    decide(
        writer, assessment, "select", page=2, text="buffered", justification=why
    ).raise_for_status()
    decide(writer, assessment, "cover", page=1, rectangle=[0, 0, 1, 0.5]).raise_for_status()
    text = published(writer, assessment)
    assert ("buffered" in text, "first dose" in text, "blend" in text) == (False, False, True)
    assert f"'{why}" in writer.get(f"/assessments/{assessment}/files/control-sheet.csv").text
    decide(
        writer, assessment, "remove", first=2, last=2, reason="Out of scope: 5120-0044"
    ).raise_for_status()
    text = published(writer, assessment)
    assert ("blend" in text, "Out of scope" in text, "0044" in text) == (False, True, False)


@pytest.mark.parametrize(
    "decision",
    [
        {"action": "keep", "finding": 9999},
        {"action": "select", "page": 1, "text": "not on the page"},
        {"action": "cover", "page": 7, "rectangle": [0, 0, 1, 1]},
        {"action": "remove", "first": 1, "last": 5, "reason": "Too far"},
    ],
)
def test_a_decision_on_nothing_is_refused(writer, assessment, decision):
    assert decide(writer, assessment, **decision).status_code in (404, 422)
    assert writer.get(f"/assessments/{assessment}").json()["revision"] == 0


def test_of_two_reviewers_at_once_one_is_told(clients, assessment):
    [age] = findings(clients["writer"], assessment, kind="age")

    def send(role):
        decision = {"revision": 0, "action": "keep", "finding": age["id"]}
        return clients[role].post(f"/assessments/{assessment}/decisions", json=decision).status_code

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(send, ["writer", "system"])) == [201, 409]


def test_above_the_threshold_approval_needs_a_deviation(writer, assessment):
    keep(writer, assessment, "age")
    assert approve(writer, assessment).json()["code"] == "threshold-not-met"
    deviation = "The age of 5120-0031 explains the <b>dose</b>."
    assert approve(writer, assessment, deviation=deviation).json()["status"] == "approved"
    report = text_of(writer.get(f"/assessments/{assessment}/files/anonymisation-report.pdf"))
    assert ("explains the <b>dose</b>" in report, "5120-0031" in report) == (True, False)
    assert "<b>dose" not in writer.get(f"/app/assessments/{assessment}").text
    assert decide(writer, assessment, "redact", finding=0).json()["code"] == "approved"


def test_approval_needs_the_flags_cleared(writer, tmp_path):
    french = (
        "Le patient 5120-0031 a été hospitalisé pour une douleur dans la poitrine, et il est "
        "sorti de la clinique avec sa famille après que le traitement a été arrêté par le médecin."
    )
    report = draw(tmp_path / "r.pdf", prose(NARRATIVE), prose(french))
    assessment = upload(writer, report, study_size=200).json()["id"]
    early = writer.post(f"/assessments/{assessment}/approve", json={"revision": 0})
    assert early.json()["code"] == "flags-open"
    assert approve(writer, assessment, deviation="Checked.").json()["status"] == "approved"


def test_the_package_then_closing_and_the_audit_trail(server, clients, writer, assessment):
    path, regulatory = f"/assessments/{assessment}", clients["regulatory"]
    assert writer.post(f"{path}/close", json={"confirm": "destroy"}).status_code == 409
    decide(writer, assessment, "select", page=1, text="developed").raise_for_status()
    approve(writer, assessment).raise_for_status()
    package = regulatory.get(f"{path}/package.zip").content
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        sums = dict(
            line.split("  ")[::-1] for line in archive.read("SHA256SUMS").decode().splitlines()
        )
        assert sums == {name: hashlib.sha256(archive.read(name)).hexdigest() for name in sums}
        assert set(archive.namelist()) == {*sums, "SHA256SUMS"}
    assert len(sums) == 3
    assert not any("5120-0031" in name for name in sums)

    assert writer.post(f"{path}/close", json={"confirm": "yes"}).status_code == 422
    assert list(server.data.rglob(f"{assessment}/confidential"))
    assert writer.post(f"{path}/close", json={"confirm": "destroy"}).json()["closed"]
    assert not list(server.data.rglob(f"{assessment}/confidential"))
    for gone in ("findings", "files/findings.json", "documents/0/marked-up", "decisions"):
        assert writer.get(f"{path}/{gone}").status_code == 410
    assert regulatory.get(f"{path}/package.zip").content == package
    assert writer.get(f"/app{path}").is_success

    trail = writer.get(f"{path}/audit")
    done = {(entry["user"], entry["action"]) for entry in trail.json()}
    by_writer = {("writer", a) for a in ("uploaded", "viewed", "decided", "approved", "closed")}
    assert done >= by_writer | {("regulatory", "downloaded")}
    assert not any(word in trail.text for word in ("5120-0031", "developed"))


def test_one_ruling_settles_an_unexplained_term_everywhere(writer, tmp_path):
    text = (
        f"{NARRATIVE} She left Wexcombe for Quillon Rest.\fSubject 5120-0044 never left WEXCOMBE."
    )
    assessment = upload(writer, write_report(tmp_path / "r.pdf", text), study_size=200).json()["id"]

    def terms():
        view = writer.get(f"/assessments/{assessment}/terms").json()
        return view["waiting"], {own["term"]: own for own in view["items"]}

    waiting, listed = terms()
    assert (waiting, listed["Wexcombe"]["count"], listed["Quillon Rest"]["count"]) == (2, 2, 1)
    assert "wexcombe" not in published(writer, assessment).lower()
    for term, action in (("Wexcombe", "dismiss"), ("Quillon Rest", "confirm")):
        ruling = {"finding": listed[term]["finding"], "all_like_it": True}
        decide(writer, assessment, action, **ruling).raise_for_status()
    waiting, listed = terms()
    assert (waiting, listed["Wexcombe"]["boxed"], listed["Quillon Rest"]["boxed"]) == (
        0,
        False,
        True,
    )
    text = published(writer, assessment).lower()
    assert (text.count("wexcombe"), "quillon" in text) == (2, False)


def test_the_verdict_waits_until_a_reviewer_has_seen_what_the_audit_found(writer, tmp_path):
    dates = "\n".join(f"Batch released {day} March 2020." for day in range(11, 17))
    report = write_report(tmp_path / "r.pdf", f"{NARRATIVE}\f9.4 Supplies\n\n{dates}")
    view = upload(writer, report, study_size=200).json()
    path = f"/assessments/{view['id']}"
    assert not view["summary"]["sufficient"]
    [flag] = writer.get(f"{path}/overview").json()["flags"]
    assert (flag["concern"], flag["page"]) == ("audit", 2)
    assert writer.post(f"{path}/approve", json={"revision": 0}).json()["code"] == "flags-open"
    cleared = decide(writer, view["id"], "clear", concern="audit", document=0).json()
    assert cleared["summary"]["sufficient"]
    assert approve(writer, view["id"]).json()["status"] == "approved"


def test_a_result_that_tells_of_a_subject_waits_for_a_reviewer(writer, tmp_path):
    text = (
        "12.3 Deaths\n\nThere were 2 deaths, and one was a suicide.\n"
        "\f14.3.3 Deaths in Women\n\nSubject 5120-0031 committed suicide on Day 9."
    )
    view = upload(writer, write_report(tmp_path / "r.pdf", text), study_size=200).json()
    assert [(own["concern"], own["pages"]) for own in view["summary"]["needs_review"]] == [
        ("summary-tells", [1])
    ]
    [waiting] = findings(writer, view["id"], needs_review=True)
    decided = decide(writer, view["id"], "redact", finding=waiting["id"]).json()
    assert decided["summary"]["needs_review"] == []
    [heading] = findings(writer, view["id"], kind="sex")
    decide(
        writer, view["id"], "reassign", finding=heading["id"], subject="5120-0031"
    ).raise_for_status()
    assert not any(word in published(writer, view["id"]) for word in ("suicide", "Women"))
