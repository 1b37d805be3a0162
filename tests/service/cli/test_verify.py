import json

import pymupdf
import pytest

from tests.reports import write_report


@pytest.fixture(scope="module")
def done(assess, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    appendix = write_report(folder / "appendix.pdf", "Tables follow.\fNo table has a name.")
    return assess(write_report(folder / "body.pdf"), appendix, "--study-size", 200)


@pytest.fixture
def body(done):
    return done.out / "public" / "body.redacted.pdf"


def test_each_released_file_passes(done, command):
    for name, pages in (("body", "its page reads"), ("appendix", "its 2 pages read")):
        path = done.out / "public" / f"{name}.redacted.pdf"
        finished = command("verify", path, "--findings", done.findings_file)
        assert (finished.status, finished.stderr) == (0, "")
        assert f"{pages} as released" in finished.stdout


@pytest.mark.parametrize(
    "change",
    [
        lambda pdf: pdf[0].insert_text((72, 400), "5120-0031"),
        lambda pdf: pdf[0].insert_text((72, 400), "Ilse Verhaegen", render_mode=3),
        lambda pdf: pdf[0].insert_text((72, 400), "She was 67."),
        lambda pdf: pdf.set_metadata({"author": "Ilse Verhaegen"}),
        lambda pdf: pdf.embfile_add("notes", b"5120-0031"),
        lambda pdf: pdf.new_page(),
    ],
    ids=["ID", "invisible name", "other text", "metadata", "attachment", "extra page"],
)
def test_a_changed_file_fails_without_being_quoted(done, command, body, tmp_path, change):
    with pymupdf.open(body) as document:
        change(document)
        document.save(tmp_path / body.name)
    finished = command("verify", tmp_path / body.name, "--findings", done.findings_file)
    assert (finished.status, finished.stdout) == (1, "")
    assert "failed verification" in finished.stderr
    assert "Do not publish it" in finished.stderr
    assert "5120-0031" not in finished.stderr
    assert "Verhaegen" not in finished.stderr


def test_a_renamed_file_of_a_package_is_not_guessed(done, command, body, tmp_path):
    (tmp_path / "final.pdf").write_bytes(body.read_bytes())
    finished = command("verify", tmp_path / "final.pdf", "--findings", done.findings_file)
    assert finished.status == 2
    assert "final.pdf is not named in findings.json" in finished.stderr


@pytest.mark.parametrize("text", ["", "[]", "{}", json.dumps({"documents": [], "findings": []})])
def test_other_json_is_no_findings_file(command, body, tmp_path, text):
    (tmp_path / "other.json").write_text(text)
    finished = command("verify", body, "--findings", tmp_path / "other.json")
    assert finished.status == 2
    assert "other.json is not a findings file" in finished.stderr


def test_a_damaged_file_is_bad_input(done, command, body, tmp_path):
    (tmp_path / body.name).write_bytes(b"%PDF-1.7\nnothing\n%%EOF")
    finished = command("verify", tmp_path / body.name, "--findings", done.findings_file)
    assert finished.status == 2
    assert "is damaged" in finished.stderr
