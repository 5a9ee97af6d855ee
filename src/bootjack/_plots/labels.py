"""The words on a figure."""

import itertools
import re
import textwrap
import unicodedata
from collections.abc import Sequence

_OF_DIFFERENCE = re.compile(
    r"difference| minus |coefficient of (?!variation)| - .* at |Cohen|Hedges"
)
_JOINT = re.compile(r"[,:]\s|\s(−|minus|against|at)\s|\s\(")
_MARK = "\N{LEFT-TO-RIGHT MARK}"


def literal(label: str) -> str:
    """matplotlib reads text between dollar signs as a formula, and hides a leading underscore."""
    label = (" " if label.startswith("_") else "") + label.replace("$", r"\$")
    return _left_to_right(re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", _drawable(label)))


def _left_to_right(text: str) -> str:
    """Around a name in Arabic or Hebrew, "a − b, 10%" would otherwise be drawn in another order."""
    if not any(unicodedata.bidirectional(char) in ("R", "AL") for char in text):
        return text
    marked, count = _JOINT.subn(f"{_MARK}\\g<0>{_MARK}", text)
    return _MARK + marked if count else text


def titled(titles: Sequence[str]) -> str:
    """The names that the samples came with, each once."""
    return ", ".join(dict.fromkeys(filter(None, titles)))


def named(quantity: str, variable: str) -> str:
    return f"{variable}: {quantity}" if variable else quantity


def minus(samples: Sequence[str]) -> str:
    return " minus ".join(samples)


def no_effect(quantity: str) -> float | None:
    """Where a comparison of this name lies if the samples are alike."""
    if "probability of superiority" in quantity:
        return 0.5
    if quantity.startswith("ratio of"):
        return 1.0
    return 0.0 if _OF_DIFFERENCE.search(quantity) else None


def width_of(text: str) -> int:
    """Of its longest line, in Latin letters."""
    return max(
        sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in line if char != _MARK)
        for line in text.split("\n")
    )


def wrapped(text: str, width: int) -> str:
    def lines(line: str) -> list[str]:
        if (own := width_of(line)) <= width:
            return [line]
        return textwrap.wrap(line, max(4, width * len(line) // own))

    return "\n".join(part for line in text.split("\n") for part in lines(line))


def fitted(labels: Sequence[str], width: int, n_lines: int) -> list[str]:
    """Shortened and wrapped, ready to draw."""
    texts = shortened(labels, width * n_lines)
    return [literal(wrapped(text, width + 4) if n_lines > 1 else text) for text in texts]


def shortened(labels: Sequence[str], width: int) -> list[str]:
    """Each long one is cut at a place that leaves them distinct, if there is one."""
    texts = [_drawable(" ".join(label.split())) or "(blank)" for label in labels]
    cores = _without_shared_words(texts)
    for room, whole, head in itertools.product((width, 2 * width), (texts, cores), (1, 0.5, 0)):
        short = [_cut(text, room, head) for text in whole]
        if len(set(short)) == len(set(texts)):
            return short
    return texts


def _without_shared_words(texts: Sequence[str]) -> list[str]:
    """Those with which all start, or all end."""

    def shared(lists: Sequence[Sequence[str]]) -> int:
        differs = (len(set(words)) > 1 for words in zip(*lists, strict=False))
        return next(itertools.compress(itertools.count(), differs), 0)

    words = [text.split() for text in texts]
    start = shared(words)
    end = shared([own[start:][::-1] for own in words])
    return [
        "…" * bool(start) + " ".join(own[start : len(own) - end]) + "…" * bool(end) for own in words
    ]


def _cut(text: str, room: int, head: float) -> str:
    """`head` is the share to keep before the cut."""
    if width_of(text) <= room:
        return text
    keep = room * len(text) // width_of(text) - 1
    first = round(keep * head)
    return f"{text[:first]}…{text[len(text) - keep + first :]}"


def _drawable(text: str) -> str:
    if text.isascii():
        return text
    from bootjack._plots.fonts import drawable

    return drawable(text)
