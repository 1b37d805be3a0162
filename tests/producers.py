"""Invented reports, each really made by LibreOffice, Chromium, Ghostscript or matplotlib."""

import base64
import io
import shutil
import subprocess

import pytest
from PIL import Image, ImageDraw

SUBJECTS = ["5120-0031", "5120-0047", "5133-0008", "5133-0062"]
IDENTIFIERS = [*SUBJECTS, "Ilse Verhaegen", "Tobias Okonkwo"]
IDENTIFIERS += ["04 May 2020", "13 May 2020", "21 May 2020", "02 June 2020", "19 June 2020"]

TITLE = "Narrative for Subject 5120-0031"
OPENING = (
    "Subject 5120-0031, a 67-year-old woman, received the first dose of the study drug on "
    "04 May 2020. The infusion was given over ninety minutes and was tolerated well. A rash "
    "appeared on 13 May 2020 and was examined by Dr. Ilse Verhaegen, who asked for blood tests and "
    "kept the dose as it was. No other treatment was needed at that visit."
)
COURSE = (
    "On 21 May 2020 the labora\xadtory measure\xadments were re\xadpeated and showed no "
    "deteri\xadora\xadtion. The inves\xadti\xadgator recom\xadmended con\xadtinu\xading the "
    "treat\xadment with\xadout inter\xadrup\xadtion. Dr. Tobias Okonkwo re\xadviewed the "
    "docu\xadmen\xadta\xadtion on 02 June 2020 and con\xadfirmed the assess\xadment. The "
    "remain\xading exami\xadna\xadtions were un\xadremark\xadable, and the final visit took place "
    "on 19 June 2020 as the proto\xadcol re\xadquired."
)
BULLETS = [
    "On 13 May 2020 a sample was taken and sent to the central laboratory, which reported on it "
    "within the time that the protocol allows for such tests.",
    "The dose was not changed.",
    "Dr. Ilse Verhaegen signed the form on 21 May 2020.",
]
FOOTNOTE = "Confirmed by Dr. Tobias Okonkwo on 02 June 2020 after a second reading."
LISTING = [
    ("Subject", "Age", "Sex", "Start date", "Comment"),
    (SUBJECTS[0], "67", "F", "13 May 2020", "Seen by Dr. Ilse Verhaegen, who kept the dose"),
    (SUBJECTS[1], "54", "M", "21 May 2020", "Resolved on 02 June 2020 with no treatment at all"),
    (SUBJECTS[2], "71", "F", "02 June 2020", "None"),
]


def marked(strike, underline, highlight, link, raised, picture):
    """A paragraph in which each of these follows a value that changes."""
    return (
        f"On 13 May 2020 the event was judged {strike('not')} related to the study drug by "
        f"{underline('Dr. Ilse Verhaegen, in writing')}, and {highlight('on 21 May 2020 it faded')}"
        f" when the count was 4.1 x 10{raised('9')}/L. On 02 June 2020 the flag {picture} was set, "
        f"as {link('the safety plan')} requires for any event of this kind."
    )


def run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"install {program} to test its files")
    subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, timeout=120)


def _flag():
    picture = Image.new("RGB", (24, 24), "white")
    ImageDraw.Draw(picture).polygon([(1, 22), (12, 1), (22, 22)], "red")
    picture.save(file := io.BytesIO(), "PNG")
    return base64.b64encode(file.getvalue()).decode()


def _tag(name, attributes=""):
    return lambda text: f"<{name} {attributes}>{text}</{name}>"


def chromium(folder):
    style = """
        @page { size: A4; margin: 22mm } * { print-color-adjust: exact }
        body { font: 11pt 'Liberation Serif' } .even { text-align: justify }
        h1 { background: #123; color: white; font: bold 13pt 'Liberation Sans'; padding: 5pt }
        .columns { columns: 2; column-gap: 8mm } .note { font-size: 8pt; border-top: 1px solid }
        .over { display: inline-block; vertical-align: middle; text-align: center }
        .over span { display: block } .over span + span { border-top: 1px solid }
        .draft { position: fixed; top: 25%; left: 15%; font-size: 90pt; opacity: 0.12;
                 transform: rotate(-35deg) }
        table { border-collapse: collapse; width: 125mm } th { background: #345; color: white }
        td { border: 1px solid #888; padding: 3pt } td:not(:last-child) { white-space: nowrap }
        tr:nth-child(even) { background: #dde6f0 }
    """
    link = _tag("a", "href='https://example.org/plan'")
    picture = f"<img width=12 src='data:image/png;base64,{_flag()}'>"
    marks = marked(_tag("s"), _tag("u"), _tag("mark"), link, _tag("sup"), picture)
    rows = (map(_tag("td" if n else "th"), row) for n, row in enumerate(LISTING))
    (page := folder / "chromium.html").write_text(
        f"<!doctype html><meta charset=utf-8><style>{style}</style>"
        f"<div class=draft>DRAFT</div><h1>{TITLE}</h1><p class=even>{OPENING}<p>{marks}"
        "<p>On 21 May 2020 the ratio <span class=over><span>dose</span><span>area</span></span> "
        "was within the limits of the protocol.<sup>1</sup>"
        f"<ul>{''.join(map(_tag('li'), BULLETS))}</ul><p class='even columns'>{COURSE}"
        f"<p class=note><sup>1</sup> {FOOTNOTE}"
        "<h1 style='break-before: page'>Listing of adverse events</h1>"
        f"<table>{''.join('<tr>' + ''.join(row) for row in rows)}</table>"
    )
    path = page.with_suffix(".pdf")
    options = "--headless --no-sandbox --no-pdf-header-footer --disable-background-networking"
    profile = f"--user-data-dir={folder / 'browser'}"
    run("chromium", *options.split(), profile, f"--print-to-pdf={path}", page.as_uri())
    return path


def _office_styles():
    def style(name, family, **properties):
        parts = (f"<style:{kind}-properties {own}/>" for kind, own in properties.items())
        parts = "".join(parts).replace("_", "-")
        return f"<style:style style:name='{name}' style:family='{family}'>{parts}</style:style>"

    space, band = "fo:margin-bottom='3mm'", "fo:background-color='#112233' fo:padding='2mm'"
    light, rules = "fo:color='#ffffff' fo:font-weight='bold'", "fo:border='0.5pt solid #888888'"
    styles = [
        style("ragged", "paragraph", paragraph=space),
        style("even", "paragraph", paragraph=f"{space} fo:text-align='justify'"),
        style("band", "paragraph", paragraph=f"{space} {band}", text=light),
        style("next", "paragraph", paragraph=f"{space} {band} fo:break-before='page'", text=light),
        style("small", "paragraph", text="fo:font-size='9pt'"),
        style("strike", "text", text="style:text-line-through-style='solid'"),
        style("under", "text", text="style:text-underline-style='solid'"),
        style("bright", "text", text="fo:background-color='#ffff00'"),
        style("raised", "text", text="style:text-position='super 58%'"),
        style("row0", "table-cell", table_cell=f"{rules} fo:padding='1mm'"),
        style(
            "row1",
            "table-cell",
            table_cell=f"{rules} fo:padding='1mm' fo:background-color='#dde6f0'",
        ),
    ]
    return "".join(styles) + (
        "<style:style style:name='two' style:family='section'><style:section-properties>"
        "<style:columns fo:column-count='2' fo:column-gap='8mm'/>"
        "</style:section-properties></style:style><text:list-style style:name='dots'>"
        "<text:list-level-style-bullet text:level='1' text:bullet-char='•'>"
        "<style:list-level-properties text:space-before='6mm' text:min-label-width='6mm'/>"
        "</text:list-level-style-bullet></text:list-style>"
    )


def libreoffice(folder):
    def styled(name, element="text:p"):
        return _tag(element, f"{element.partition(':')[0]}:style-name='{name}'")

    strike, under, bright, raised = (
        styled(name, "text:span") for name in ("strike", "under", "bright", "raised")
    )
    picture = (
        "<draw:frame text:anchor-type='as-char' svg:width='3mm' svg:height='3mm' svg:y='-3mm'>"
        f"<draw:image>{_tag('office:binary-data')(_flag())}</draw:image></draw:frame>"
    )
    link = _tag("text:a", "xlink:href='https://example.org/plan'")
    note = _tag("text:note", "text:note-class='footnote'")(
        _tag("text:note-body")(styled("small")(FOOTNOTE))
    )
    items = (_tag("text:list-item")(styled("ragged")(text)) for text in BULLETS)
    rows = (
        "".join(styled(f"row{n % 2}", "table:table-cell")(styled("small")(cell)) for cell in row)
        for n, row in enumerate(LISTING)
    )
    body = [
        styled("band")(TITLE),
        styled("even")(OPENING + note),
        styled("ragged")(marked(strike, under, bright, link, raised, picture)),
        styled("dots", "text:list")("".join(items)),
        _tag("text:section", "text:name='course' text:style-name='two'")(styled("even")(COURSE)),
        styled("next")("Listing of adverse events"),
        "<table:table><table:table-column table:number-columns-repeated='5'/>",
        *map(_tag("table:table-row"), rows),
        "</table:table>",
    ]
    spaces = {name: name for name in ("office", "style", "text", "table")}
    spaces |= {"draw": "drawing", "fo": "xsl-fo-compatible", "svg": "svg-compatible"}
    declared = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in spaces.items()
    )
    (source := folder / "libreoffice.fodt").write_text(
        f'<?xml version="1.0" encoding="UTF-8"?><office:document {declared} '
        'xmlns:xlink="http://www.w3.org/1999/xlink" office:version="1.3" '
        'office:mimetype="application/vnd.oasis.opendocument.text">'
        f"<office:automatic-styles>{_office_styles()}</office:automatic-styles>"
        f"<office:body><office:text>{''.join(body)}</office:text></office:body></office:document>"
    )
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, source)
    return source.with_suffix(".pdf")


# Breaks lines itself, and justifies them by widening spaces, as PostScript drivers do.
_PROLOGUE = """%!PS
/down { /y y 14 sub def } def
/spaces { 0 exch { 32 eq { 1 add } if } forall } def
/even { dup stringwidth pop width exch sub 1 index spaces div 0 32 4 -1 roll widthshow } def
/ragged { show } def
/paragraph { /set exch def /width exch def /x exch def /text exch def /from 0 def /fit 0 def
  0 1 text length 1 sub { /at exch def text at get 32 eq {
    text from at from sub getinterval stringwidth pop width gt {
      x y moveto text from fit from sub getinterval set down /from fit 1 add def } if
    /fit at def } if } for
  x y moveto text from fit from sub getinterval show down /y y 6 sub def } def
/ruled { /rise exch def gsave 0 rise rmoveto dup stringwidth rlineto stroke grestore show } def
"""


def postscript(folder):
    course = COURSE.replace("\xad", "")
    listing = ["{:11}{:5}{:5}{:14}{}".format(*row) for row in LISTING]
    program = [
        "gsave 0.9 setgray /Helvetica 90 selectfont 170 480 moveto 35 rotate (DRAFT) show grestore",
        "0.1 0.1 0.3 setrgbcolor 72 730 450 22 rectfill 1 setgray /Helvetica-Bold 13 selectfont",
        f"78 736 moveto ({TITLE}) show 0 setgray /Times-Roman 11 selectfont /y 706 def",
        f"({OPENING} ) 72 450 /even load paragraph 0.5 setlinewidth 72 y moveto",
        "(On 13 May 2020 the event was judged ) show (not) 3 ruled ( related, ) show",
        "(in writing) -2 ruled (.) show down down",
        *(
            f"84 y moveto /bullet glyphshow ({text} ) 96 426 /ragged load paragraph"
            for text in BULLETS
        ),
        f"/top y def ({course} ) 72 215 /even load paragraph",
        f"/y top def ({FOOTNOTE} ) 307 215 /ragged load paragraph showpage",
        "/Courier 9 selectfont /y 740 def 60 y moveto (Listing of adverse events) show down down",
        *(f"60 y moveto ({line}) show down" for line in listing),
        "showpage",
    ]
    (source := folder / "postscript.ps").write_text(_PROLOGUE + "\n".join(program))
    return distilled(source)


def distilled(source):
    """What ps2pdf runs."""
    path = source.with_name(f"{source.stem}-distilled.pdf")
    run("gs", "-q", "-dSAFER", "-sDEVICE=pdfwrite", "-sPAPERSIZE=a4", "-o", path, source)
    return path


def plots(folder, font_type, title="Figure 3. Time on treatment", stacked=False):
    """A swimmer plot with level IDs, and a waterfall plot with turned ones."""
    matplotlib = pytest.importorskip("matplotlib")
    figure = pytest.importorskip("matplotlib.figure").Figure((11, 8), layout="constrained")
    swimmer, waterfall = figure.subplots(*(2, 1) if stacked else (1, 2))
    swimmer.barh(SUBJECTS, [34, 27, 18, 9], color="lightsteelblue")
    swimmer.set(title=title, xlabel="Weeks", ylabel="Subject")
    swimmer.text(10, 3, "Seen by Dr. Ilse Verhaegen at the end", va="center")
    waterfall.bar(SUBJECTS, [22, 5, -18, -41], color="grey")
    waterfall.set(title="Best change in size", xlabel="Subject", ylabel=r"Change ($\Delta$, %)")
    waterfall.tick_params("x", rotation=90)
    with matplotlib.rc_context({"pdf.fonttype": font_type}):
        figure.savefig(path := folder / f"plots-{font_type}.pdf")
    return path
