"""An entry that nobody has heard of goes from every kind of dictionary, and no page changes."""

import re

import pymupdf
import pypdfium2
import pytest

from service.pdf.edit.allowed import ALLOWED, COLOUR_SPACES, OBJECTS, PLAIN, STRINGS, TEXT
from tests.reports import assert_well_formed, everything_in, rendered
from tests.service.pdf.edit.rewriting import ID, added, blank, in_catalog, rewritten

SECRET = "Thistledown"


def painted(resources, content, document=None):
    document = document or blank()
    document.xref_set_key(document[0].xref, "Resources", f"<<{resources}>>")
    document.xref_set_key(document[0].xref, "Contents", added(document, "<<>>", content))
    return document


def gallery(extra):
    """One of each kind of graphics, with `extra` in every dictionary."""
    document = blank()

    def new(entries, data=None):
        return added(document, f"<<{entries}{extra(document)}>>", data)

    ramp = new("/FunctionType 2/Domain[0 1]/C0[1 0 0]/C1[0 0 1]/N 1")
    table = new("/FunctionType 0/Domain[0 1]/Range[0 1 0 1 0 1]/Size[2]/BitsPerSample 8", "z0A 9z")
    joined = new(
        f"/FunctionType 3/Domain[0 1]/Bounds[.5]/Encode[0 1 0 1]/Functions[{ramp} {table}]"
    )
    program = new("/FunctionType 4/Domain[0 1 0 1]/Range[0 1 0 1 0 1]", "{0.5}")
    spot = f"[/Separation/Spot/DeviceRGB {ramp}]"
    inks = f"[/DeviceN[/Spot/Other]/DeviceRGB {program} {new(f'/Colorants<</Spot{spot}>>')}]"
    lab = f"[/Lab {new('/WhitePoint[.96 1 .82]/Range[-100 100 -100 100]')}]"
    shading = new(
        f"/ShadingType 2/ColorSpace/DeviceRGB/Coords[0 0 200 0]/Extend[true true]/Function {joined}"
    )
    pixels = "/Subtype/Image/Width 2/Height 1/BitsPerComponent 8"
    mask = new(f"{pixels}/ColorSpace/DeviceGray/Decode[1 0]", " z")
    image = new(f"{pixels}/ColorSpace[/Indexed/DeviceRGB 1(zA00Az)]/SMask {mask}", b"\0\1")
    stamp = new(f"{pixels}/ColorSpace/DeviceGray", "0z")
    glyphs = added(document, f"<</AA {new('', '9 0 d0 9 0 0 9 0 0 cm /Stamp Do')}>>")
    type3 = new(
        f"/Type/Font/Subtype/Type3/FontBBox[0 0 9 9]/FontMatrix[.1 0 0 .1 0 0]/CharProcs {glyphs}"
        f"/Encoding {new('/Differences[65/AA]')}/FirstChar 65/LastChar 65/Widths[9]"
    )
    descriptor = new("/Type/FontDescriptor/FontName/Courier/Flags 33/ItalicAngle 0")
    font = new(f"/Type/Font/Subtype/TrueType/BaseFont/Courier/FontDescriptor {descriptor}")
    group = new("/S/Transparency/CS/DeviceRGB/I true")
    veil = new(f"/Subtype/Form/BBox[0 0 300 300]/Group {group}", "/Fade sh")
    state = new(f"/ca .8/BM/Multiply/SMask {new(f'/S/Luminosity/G {veil}')}")
    form = new(
        f"/Subtype/Form/BBox[0 0 99 99]/Matrix[2 0 0 1 0 0]"
        f"/Resources {new(f'/Font<</JS {font}>>')}",
        "BT/JS 20 Tf 5 5 Td(Dose)Tj ET",
    )
    tiles = new(
        "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 9 9]/XStep 12/YStep 12/Resources<<>>",
        "0 .5 0 rg 0 0 9 9 re f",
    )
    resources = (
        f"/ColorSpace<</A{spot}/B{inks}/C{lab}>>/Shading<</Fade {shading}>>/Font<</T {type3}>>"
        f"/XObject<</Info {form}/Im {image}/Stamp {stamp}>>/ExtGState<</G {state}>>"
        f"/Pattern<</P {tiles}/Q {new(f'/PatternType 2/Shading {shading}')}>>{extra(document)}"
    )
    fills = ["/A cs .7 scn", "/B cs .2 .9 scn", "/C cs 50 60 9 scn", "/Pattern cs/P scn", "/Q scn"]
    content = "".join(f"{fill} {40 * n} 250 35 35 re f " for n, fill in enumerate(fills))
    content += "0 g /Info % a remark\nDo q 99 0 0 40 0 50 cm/Im Do Q BT/T 30 Tf 9 99 Td(A)Tj ET "
    in_catalog(document, "OutputIntents", f"[{new('/S/GTS_PDFA1/OutputConditionIdentifier(s)')}]")
    return painted(resources, content + "/G gs 0 150 200 40 re f", document)


EXTRAS = {
    "a string": lambda document: f"/Acme.Note({SECRET})/Info({SECRET})",
    "a name": lambda document: f"/Name/{SECRET}/{SECRET} 1",
    "metadata": lambda document: f"/Metadata {added(document, '<<>>', SECRET)}",
    "an included file's": lambda document: f"/PTEX.InfoDict<</Author({SECRET})>>",
    "a known key's wrong value": lambda document: f"/Intent({SECRET})/Order[<</A({SECRET})>>]",
    "a key in a code page": lambda document: f"/Cr#E9#E9({SECRET})",
}


def assert_unchanged(source, public):
    assert (rendered(source) == rendered(public)).all()
    with pymupdf.open(source) as before, pymupdf.open(public) as after:
        assert not before[0].get_pixmap().is_unicolor
        assert before[0].get_pixmap().samples == after[0].get_pixmap().samples


@pytest.mark.parametrize("extra", EXTRAS)
def test_no_kind_of_dictionary_keeps(extra, tmp_path):
    public, dropped = rewritten(gallery(EXTRAS[extra]), tmp_path / "r.pdf")
    assert SECRET in everything_in(tmp_path / "r.pdf")
    assert SECRET not in everything_in(public)
    assert not dropped
    assert_unchanged(tmp_path / "r.pdf", public)
    assert_well_formed(public)


def test_every_kind_that_is_named_is_described():
    named = {kind for own in ALLOWED.values() for kind in own.values()}
    named |= {*OBJECTS.values(), *(kind for own in COLOUR_SPACES.values() for kind in own)}
    assert named - {PLAIN, TEXT, "object", "colour space"} - STRINGS <= set(ALLOWED)
    assert set(ALLOWED) - named == {"catalog"}


def test_an_object_of_two_kinds_keeps_what_both_need(tmp_path):
    document = blank()
    both = added(document, "<</ca .3/Type/Font/Subtype/Type1/BaseFont/Courier>>")
    resources = f"/Font<</F {both}>>/ExtGState<</G {both}>>"
    painted(resources, "/G gs BT/F 40 Tf 9 9 Td(Dose)Tj ET", document)
    assert_unchanged(tmp_path / "r.pdf", rewritten(document, tmp_path / "r.pdf")[0])


@pytest.mark.parametrize("name", [f"FormXob.{ID}", "crf51200031", "Caf#E9", "#82#A0"])
def test_a_resource_is_drawn_whatever_its_name_and_names_no_subject(name, tmp_path):
    document = blank()
    form = added(document, "<</Subtype/Form/BBox[0 0 99 99]>>", "9 9 50 50 re f")
    painted(f"/XObject<</{name} {form}/Spare#E9 {form}>>", f"/{name} Do", document)
    public, _ = rewritten(document, tmp_path / "r.pdf")
    assert not re.search("5120-?0031|Spare", everything_in(public))
    assert_unchanged(tmp_path / "r.pdf", public)


def test_what_no_page_uses_goes_also_from_the_page_tree(tmp_path):
    document = painted("", "9 9 50 50 re f")
    tiles = added(document, "<</PatternType 1/BBox[0 0 9 9]>>", f"BT({SECRET})Tj ET")
    unused = f"<</Pattern<</P {tiles}>>/Font<</F<</BaseFont/{SECRET}>>>>>>"
    tree = int(document.xref_get_key(document[0].xref, "Parent")[1].split()[0])
    for owner in (tree, document[0].xref):
        document.xref_set_key(owner, "Resources", unused)
    assert SECRET not in everything_in(rewritten(document, tmp_path / "r.pdf")[0])


@pytest.mark.parametrize("version", [13, 14, 15, 17, 20])
def test_the_version_stays(version, tmp_path):
    header = f"%PDF-{version / 10}".encode()
    data = re.sub(rb"^%PDF-\d\.\d", header, blank().tobytes())
    public, _ = rewritten(pymupdf.open("pdf", data), tmp_path / "r.pdf")
    assert pypdfium2.PdfDocument(public).get_version() == version
    assert (b"/ObjStm" in public.read_bytes()) == (version >= 15)
