"""The fonts of the figures, and what becomes of letters that none of them has."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
from fontTools import subset
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font

_FULL, _LEAN = "DejaVu Sans", "DejaVu Sans, Latin only"
_LATIN = [*range(0x20, 0x180), *map(ord, "–‘’…→−₂")]


@cache
def _register_lean_font() -> TemporaryDirectory[str]:
    """Each PDF cuts its own subset from its fonts. From the whole font, that takes a third of a report's time."""
    options = subset.Options(legacy_kern=True, glyph_names=True, name_IDs=["*"])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    folder = TemporaryDirectory(prefix="heatwright-font-")
    path = str(Path(folder.name) / "lean.ttf")
    with subset.load_font(str(Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf"), options) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=_LATIN)
        subsetter.subset(font)
        subset.save_font(font, path, options)
    fontManager.ttflist.append(FontEntry(fname=path, name=_LEAN, weight=400, size="scalable"))
    return folder  # the cache keeps it until the program ends


@cache
def _letters(family: str) -> frozenset[str]:
    return frozenset(map(chr, get_font(findfont(FontProperties(family=[family]))).get_charmap()))


def _installed() -> list[str]:
    """Matplotlib's own further fonts hold only mathematical signs and placeholders."""
    own = matplotlib.get_data_path()
    upright = (font for font in fontManager.ttflist if font.style == "normal" and font.weight == 400)
    return sorted({font.name for font in upright if not font.fname.startswith(own)})


def families_for(text: str) -> list[str]:
    """The usual font, followed by installed ones for the letters of `text` that it lacks."""
    _register_lean_font()
    families = [_LEAN, _FULL]
    missing = {letter for letter in text if letter.isprintable() and not letter.isascii()} - _letters(_FULL)
    for family in _installed():
        if missing and missing & _letters(family):
            families.append(family)
            missing -= _letters(family)
    return families


def drawable(text: str) -> str:
    """A letter without a font is written as its code point, since names made of empty boxes all look alike."""
    if text.isascii() and text.isprintable():
        return text
    fonts = [_letters(family) for family in matplotlib.rcParams["font.family"]]
    return "".join(
        " " if letter.isspace() else letter if any(letter in font for font in fonts) else f"[U+{ord(letter):04X}]"
        for letter in text
    )
