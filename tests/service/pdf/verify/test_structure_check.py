"""The second reader's look at a file's structure tells a leak from a coincidence."""

import pytest

from service.errors import VerificationError
from service.model.identifiers import DirectIdentifiers
from service.pdf.verify.structure import verify_structure
from tests.service.pdf.edit.rewriting import added, blank, in_catalog

IDENTIFIERS = DirectIdentifiers([("subject_id", "G101"), ("subject_id", "512031")])


def verify(tmp_path, entries, content=""):
    document = blank()
    in_catalog(document, "Info", "null")
    in_catalog(document, "Any", added(document, f"<</Subtype/Form{entries}>>", content))
    document.xref_set_key(-1, "Info", "null")
    document.save(tmp_path / "r.pdf")
    return verify_structure(tmp_path / "r.pdf", 1, IDENTIFIERS.occur_in, lambda page: None)


@pytest.mark.parametrize(
    ("entries", "content"),
    [
        ("/CharProcs<</AA 1/EF 1/JS 1>>", ""),
        ("/Encoding<</Differences[1/G101]>>", ""),
        ("/ColorSpace[/Indexed/DeviceRGB 1(512031)]", ""),
        ("", "[(512031)12(7)]TJ"),
    ],
)
def test_it_accepts(entries, content, tmp_path):
    assert verify(tmp_path, entries, content) is None


@pytest.mark.parametrize(
    ("entries", "content", "fault"),
    [
        ("/Font<</F<</Metadata<</A 1>>>>>>", "", "/Metadata entry"),
        ("/A<</S/SubmitForm>>", "", "not a link"),
        ("/A<</S/URI/URI(a?id=%35%312031)>>", "", "direct identifier"),
        ("/Dests<</S_512031[]>>", "", "direct identifier"),
        ("", "[(No)-300(512)12(031)]TJ", "direct identifier"),
    ],
)
def test_it_refuses(entries, content, fault, tmp_path):
    with pytest.raises(VerificationError, match=fault):
        verify(tmp_path, entries, content)
