"""Fonts for labels in any script. Import it only once matplotlib is known to be there."""

import contextlib
import functools
import re
import unicodedata
import weakref
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from matplotlib import font_manager, rcParams

from bootjack._engine.status import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NO_FONT = (
    "No installed font has some characters of the labels, so the figure shows their Unicode "
    "numbers. Install a font for that script, such as one of the Noto family, and draw it again."
)
_NUMBERED = re.compile("⟨[0-9A-F]{4,6}⟩")
_warned: "weakref.WeakSet[Any]" = weakref.WeakSet()


def drawable(text: str) -> str:
    """A character that no font has becomes its number, so that labels can still be told apart."""
    return "".join(c if _family_with(c) is not None else f"⟨{ord(c):04X}⟩" for c in text)


def families_for(text: str, figure: Any) -> list[str] | None:
    """The usual fonts, and then those that the text needs; None if it needs no other."""
    if _NUMBERED.search(text) and figure not in _warned:
        _warned.add(figure)
        warn([_NO_FONT])
    others = dict.fromkeys(filter(None, map(_family_with, dict.fromkeys(text))))
    return [*rcParams["font.family"], *others] if others else None


def fit_fonts(ax: "Axes") -> None:
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    if legend := ax.get_legend():
        texts += [*legend.get_texts(), legend.get_title()]
    for text in texts:
        if families := families_for(text.get_text(), ax.figure):
            text.set_fontfamily(families)


def _family_with(char: str) -> str | None:
    """Empty if the usual fonts will do."""
    if char.isascii() or unicodedata.category(char) == "Cf":
        return ""
    if any(_has(_file_of(family), char) for family in rcParams["font.family"]):
        return ""
    return _fallback(char)


@functools.cache
def _fallback(char: str) -> str | None:
    return next((name for name in _installed() if _has(_file_of(name), char)), None)


def _installed() -> Iterator[str]:
    """Upright ones, sans serif first. Matplotlib's list may be older than a font."""
    for is_stale in (False, True):
        if is_stale:
            _add_new_fonts()
        names = {
            font.name
            for font in font_manager.fontManager.ttflist
            if font.style == "normal" and font.weight in (400, 500, "normal", "regular")
        }
        # A font of last resort has a box for every character, and TeX's put symbols at letters.
        usable = (name for name in names if not re.search(r"Last ?Resort|^cm[a-z]+10$", name))
        yield from sorted(usable, key=lambda name: ("Sans" not in name, "Mono" in name, name))


@functools.cache
def _add_new_fonts() -> None:
    known = {font.fname for font in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)


def _file_of(family: str) -> Any:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _has(file: Any, char: str) -> bool:
    try:
        return bool(font_manager.get_font(file).get_char_index(ord(char)))
    except (OSError, RuntimeError):
        return False
