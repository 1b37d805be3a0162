import pytest

from tests.reports import without_new_ids

TEXT = (
    "Subject 5120-0031, a 67-year-old woman, received the first dose on 04 May 2020.\n"
    "On 13 May 2020 she had a fever of 39.1 °C and Ménière’s vertigo,\n"
    "and was seen by Dr. Zoë Verhaegen.\n"
)
SAVED_AS = {
    "utf-8": "\n",
    "utf-8-sig": "\r\n",
    "utf-16": "\r\n",
    "utf-16-be": "\n",
    "utf-32": "\n",
    "cp1252": "\r\n",
    "mac-roman": "\r",
}


@pytest.fixture(scope="module")
def done(assess, tmp_path_factory):
    folder = tmp_path_factory.mktemp("texts")
    for encoding, line_end in SAVED_AS.items():
        (folder / f"{encoding}.txt").write_text(TEXT, encoding=encoding, newline=line_end)
    return assess(*sorted(folder.iterdir()), "--study-size", 200)


def written(done, name):
    return (done.out / name).read_bytes().decode()


def test_a_narrative_is_anonymised(done):
    assert (done.finished.status, done.summary["subjects"]) == (0, 1)
    text = written(done, "public/utf-8.redacted.txt")
    assert "had a fever of 39.1 °C and Ménière’s vertigo,\nand was seen by Dr. [PPD].\n" in text
    assert "On Day 10" in text
    left = without_new_ids(text)
    assert [own for own in ("5120", "67-", "May", "Zoë", "Verhaegen") if own in left] == []


@pytest.mark.parametrize(("encoding", "line_end"), SAVED_AS.items())
def test_every_encoding_gives_the_same_utf_8_with_its_own_line_ends(done, encoding, line_end):
    expected = written(done, "public/utf-8.redacted.txt").replace("\n", line_end)
    assert written(done, f"public/{encoding}.redacted.txt") == expected


def test_the_marked_up_copy_shows_old_and_new(done):
    text = written(done, "confidential/cp1252.marked-up.txt")
    assert text.startswith("CONFIDENTIAL")
    assert "⟦13 May 2020 → Day 10⟧" in text


def test_verify_reads_text(done, command, tmp_path):
    good = done.out / "public" / "utf-8.redacted.txt"
    assert command("verify", good, "--findings", done.findings_file).status == 0
    bad = tmp_path / good.name
    bad.write_bytes(good.read_bytes() + b"See also 5120-0031.")
    finished = command("verify", bad, "--findings", done.findings_file)
    assert (finished.status, finished.stdout) == (1, "")
    assert "a direct identifier is still in the text" in finished.stderr


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"PK\x03\x04\x14\x00 a Word file", "is not plain text"),
        (rb"{\rtf1 Subject 5120-0031}", "is not plain text"),
    ],
)
def test_what_is_no_text_is_refused(assess, tmp_path, data, cause):
    (tmp_path / "n.TXT").write_bytes(data)
    done = assess(tmp_path / "n.TXT")
    assert (done.finished.status, done.files) == (2, [])
    assert f"n.TXT {cause}" in done.finished.stderr
