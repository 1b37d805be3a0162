import pytest

from service.errors import BadInputError
from service.model.decoding import decode
from service.model.documents import Source
from service.policy import load_policy
from service.stages.read.text_files import outline_text, text_of

SENTENCE = "Subject 7 was seen\nby {} on Day 3.\n"


@pytest.mark.parametrize(
    "words",
    ["Dr Müller", "João Gonçalves", "Ménière’s “test” at 39.1 °C", "5 µg ± 2 in 3cm×2cm", "Søren"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_western_text_is_read(words, encoding):
    assert decode(SENTENCE.format(words).encode(encoding)) == SENTENCE.format(words)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", "Петрова"),
        ("cp1251", "Ж"),
        ("gbk", "李娜"),
        ("cp932", "佐藤"),
        ("cp932", "スズキ"),
        ("cp949", "박지훈"),
        ("cp1250", "Dvořák"),
        ("cp1250", "Wałęsa"),
    ],
)
def test_another_code_page_is_refused_by_name_unless_it_is_given(encoding, words):
    data = SENTENCE.format(words).encode(encoding)
    with pytest.raises(BadInputError, match=rf"n\.txt is not UTF-8 \(see line 2\).*{encoding}"):
        decode(data, "n.txt")
    assert decode(data, "n.txt", encoding) == SENTENCE.format(words)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Zoë\n".encode() + b"caf\xe9", "is UTF-8, but line 2"),
        (b"\xef\xbb\xbfplain \xff", "is UTF-8, but line 1"),
        ("plain".encode("utf-16")[:-1], "is UTF-16"),
        (b"plain \x81\xff text", "not UTF-8"),
    ],
)
def test_a_stray_byte_is_refused(data, cause):
    with pytest.raises(BadInputError, match=cause):
        decode(data)


def test_a_policy_and_a_narrative_are_named_when_refused(tmp_path):
    path = tmp_path / "own.txt"
    path.write_bytes('identifiers.always_redact = ["Петрова"]'.encode("cp1251"))
    for read in (
        lambda: load_policy(str(path)),
        lambda: outline_text(Source(path, path.name, None)),
    ):
        with pytest.raises(BadInputError, match=r"own\.txt is not UTF-8.*Save it as UTF-8"):
            read()


def test_a_narrative_that_an_earlier_release_took_in_still_opens(tmp_path):
    path = tmp_path / "own.txt"
    path.write_bytes("Seen by Петрова on Day 4.".encode("cp1251"))
    assert text_of(Source(path, path.name)).endswith(" on Day 4.")
