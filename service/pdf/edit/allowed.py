"""What each kind of dictionary may hold in a public file, after the tables of ISO 32000.

An entry is listed if it bears on how a page looks or how a reader moves about. Each key leads to
the kind of its value. Any kind may also be a number, a name, or an array of its kind.
"""

PLAIN = "plain"  # nothing but numbers and names
TEXT = "text"  # a string, unless it identifies someone
BYTES = "bytes"  # a string that is no text, or one that was checked when it was made
ANY_KEY = "*"  # in a list of things under names of the producer's choosing


def _kind(plain: str = "", **others: str) -> dict[str, str]:
    return dict.fromkeys(plain.split(), PLAIN) | others


def _stream(plain: str = "", **others: str) -> dict[str, str]:
    return _kind(f"Length Filter {plain}", DecodeParms="filter", **others)


_INHERITED = _kind("Type MediaBox CropBox Rotate", Resources="resources", Parent="ancestor")
_TARGET = {"A": "action", "Dest": "destination"}

ALLOWED: dict[str, dict[str, str]] = {
    # The document
    "catalog": _kind(
        "Type Version PageMode PageLayout",
        Pages="page",
        Outlines="bookmark",
        OpenAction="destination",
        Names="names",
        Dests="destinations",
        PageLabels="labels",
        Lang=TEXT,
        OutputIntents="output intent",
        ViewerPreferences="preferences",
    ),
    "preferences": _kind("FitWindow CenterWindow Direction PrintScaling Duplex"),
    "output intent": _kind("Type S", OutputConditionIdentifier=TEXT, DestOutputProfile="profile"),
    "page": _INHERITED
    | _kind(
        "Count UserUnit BleedBox TrimBox ArtBox",
        Kids="page",
        Contents="data",
        Annots="link",
        Group="group",
        OutputIntents="output intent",
    ),
    # A way back keeps nothing alive: a deleted page may still be some link's target.
    "ancestor": _INHERITED,
    "elsewhere": {},
    # Navigation
    "link": _kind("Type Subtype Rect Border C H F", BS="border", **_TARGET),
    "border": _kind("Type W S D"),
    "bookmark": _kind(
        "Type Count C F",
        Title=BYTES,
        First="bookmark",
        Next="bookmark",
        Parent="elsewhere",
        Prev="elsewhere",
        Last="elsewhere",
        **_TARGET,
    ),
    "action": _kind("S N NewWindow", D=BYTES, URI=BYTES, F="file"),
    "file": _kind("Type", F=BYTES, UF=BYTES),
    "names": _kind(Dests="name tree"),
    "name tree": _kind(Names="destination"),
    "destinations": {ANY_KEY: "destination"},
    "destination": {},
    "labels": _kind(Nums="label"),
    "label": _kind("S St", P=BYTES),
    # Resources
    "resources": _kind(
        "ProcSet",
        Font="fonts",
        XObject="objects",
        ExtGState="states",
        ColorSpace="colour spaces",
        Pattern="patterns",
        Shading="shadings",
    ),
    "fonts": {ANY_KEY: "font"},
    "objects": {ANY_KEY: "object"},
    "states": {ANY_KEY: "state"},
    "colour spaces": {ANY_KEY: "colour space"},
    "patterns": {ANY_KEY: "pattern"},
    "shadings": {ANY_KEY: "shading"},
    "data": _stream(),
    "filter": _kind(
        "Type Name Predictor Colors BitsPerComponent Columns EarlyChange K EndOfLine Rows "
        "EncodedByteAlign EndOfBlock BlackIs1 DamagedRowsBeforeError ColorTransform",
        JBIG2Globals="data",
    ),
    # Fonts
    "font": _kind(
        "Type Subtype BaseFont FirstChar LastChar Widths FontBBox FontMatrix DW W DW2 W2",
        FontDescriptor="descriptor",
        Encoding="encoding",
        ToUnicode="encoding",
        DescendantFonts="font",
        CIDSystemInfo="collection",
        CIDToGIDMap="data",
        CharProcs="glyphs",
        Resources="resources",
    ),
    "descriptor": _kind(
        "Type FontName FontStretch FontWeight Flags FontBBox ItalicAngle Ascent Descent Leading "
        "CapHeight XHeight StemV StemH AvgWidth MaxWidth MissingWidth Lang",
        FontFamily=TEXT,
        FontFile="font file",
        FontFile2="font file",
        FontFile3="font file",
        Style="style",
        FD="descriptors",
    ),
    "descriptors": {ANY_KEY: "descriptor"},
    "style": _kind(Panose=BYTES),
    "font file": _stream("Subtype Length1 Length2 Length3"),
    "encoding": _stream(
        "Type BaseEncoding Differences CMapName WMode",
        CIDSystemInfo="collection",
        UseCMap="encoding",
    ),
    "collection": _kind("Supplement", Registry=BYTES, Ordering=BYTES),
    "glyphs": {ANY_KEY: "data"},
    # Graphics
    "form": _stream("Type Subtype FormType BBox Matrix", Resources="resources", Group="group"),
    "image": _stream(
        "Type Subtype Width Height BitsPerComponent Intent ImageMask Decode Interpolate "
        "SMaskInData Matte",
        ColorSpace="colour space",
        Mask="image",
        SMask="image",
    ),
    "group": _kind("Type S I K", CS="colour space"),
    "state": _kind(
        "Type LW LC LJ ML D RI OP op OPM FL SM SA BM CA ca AIS TK UseBlackPtComp HTO",
        Font="font",
        SMask="soft mask",
        HT="halftone",
        **dict.fromkeys(["BG", "BG2", "UCR", "UCR2", "TR", "TR2"], "function"),
    ),
    "soft mask": _kind("Type S BC", G="form", TR="function"),
    "halftone": _stream(
        "Type HalftoneType Frequency Angle AccurateScreens Width Height Width2 Height2 "
        "Xsquare Ysquare",
        SpotFunction="function",
        TransferFunction="function",
        **dict.fromkeys(
            ["Default", "Gray", "Red", "Green", "Blue", "Cyan", "Magenta", "Yellow", "Black"],
            "halftone",
        ),
    ),
    "pattern": _stream(
        "Type PatternType PaintType TilingType BBox XStep YStep Matrix",
        Resources="resources",
        Shading="shading",
        ExtGState="state",
    ),
    "shading": _stream(
        "ShadingType Background BBox AntiAlias Domain Matrix Coords Extend BitsPerCoordinate "
        "BitsPerComponent BitsPerFlag Decode VerticesPerRow",
        ColorSpace="colour space",
        Function="function",
    ),
    "function": _stream(
        "FunctionType Domain Range Size BitsPerSample Order Encode Decode C0 C1 N Bounds",
        Functions="function",
    ),
    # Colour
    "calibration": _kind("WhitePoint BlackPoint Gamma Matrix Range"),
    "profile": _stream("N Range", Alternate="colour space"),
    "palette": _stream(),
    "inks": _kind("Subtype", Colorants="colour spaces", Process="process"),
    "process": _kind("Components", ColorSpace="colour space"),
}

# The kinds that may be a string.
STRINGS = frozenset([BYTES, "file", "palette", "destination"])
# An external object is one of these, by its subtype.
OBJECTS = {"Form": "form", "Image": "image"}
# A colour space is an array: its family, and then these.
COLOUR_SPACES = {
    "CalGray": ["calibration"],
    "CalRGB": ["calibration"],
    "CalCMYK": ["calibration"],
    "Lab": ["calibration"],
    "ICCBased": ["profile"],
    "Indexed": ["colour space", PLAIN, "palette"],
    "I": ["colour space", PLAIN, "palette"],
    "Pattern": ["colour space"],
    "Separation": [PLAIN, "colour space", "function"],
    "DeviceN": [PLAIN, "colour space", "function", "inks"],
}
