"""The columns of a table, and how a flag names them."""

import difflib
import unicodedata
from dataclasses import dataclass, field, replace

from bootjack.cli._reading.options import Row, quote

_INVISIBLE = str.maketrans("\u00a0\u202f", "  ", "\u200b\u200e\u200f\u2060\ufeff")


def tidy(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", tidy(name)).casefold().split())


def spellings(name: str) -> set[str]:
    """A header may be marked as a comment."""
    return {folded(name), folded(name.removeprefix("#")) or "#"}


@dataclass(frozen=True)
class Layout:
    names: list[str]  # "" where a column has none
    has_header: bool
    last_heading: int = 0  # the line after which the data start
    titles: list[Row] = field(default_factory=list)  # the other rows up to that line
    numeric: list[int] = field(default_factory=list)
    plain: list[int] = field(default_factory=list)  # of those, without symbols such as %
    index: int | None = None  # the column of R's row names or pandas' index
    tiers: list[tuple[str, ...]] = field(default_factory=list)  # of a header of several rows
    is_padded: bool = False  # whether the rows end with a delimiter
    remarks: list[str] = field(default_factory=list)

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def find(self, choice: str) -> list[int]:
        """A name, a number from 1, or a range of either, such as ``3:10``."""
        for matches in (
            [i for i, name in enumerate(self.names) if name == tidy(choice)],
            [i for i, name in enumerate(self.names) if folded(choice) in spellings(name)],
        ):
            if len(matches) > 1:
                numbers = " and ".join(str(i + 1) for i in matches[:5])
                raise ValueError(f"columns {numbers} are named {quote(choice)}; give a number")
            if matches:
                return matches
        if choice.isdecimal() and len(choice) < 10 and 1 <= int(choice) <= len(self.names):
            return [int(choice) - 1]
        if under := [i for i, tiers in enumerate(self.tiers) if folded(choice) in _calls(tiers)]:
            if len(under) > 1:
                names = ", ".join(quote(self.names[i]) for i in under[:8])
                raise ValueError(
                    f"the header has {len(self.tiers[0])} rows, and {quote(choice)} belongs to "
                    f"{len(under)} columns; choose among {names}"
                )
            return under
        if choice.count(":") == 1:
            ends = choice.split(":")
            # Numbers that are not both names are both places.
            are_places = all(end.isdecimal() for end in ends) and not set(ends) <= set(self.names)
            nameless = replace(self, names=[""] * len(self.names), tiers=[]) if are_places else self
            (first,), (last,) = map(nameless.find, ends)
            if first <= last:
                return list(range(first, last + 1))
        close = difflib.get_close_matches(choice, self.names[:500], 1)
        close += [name for name in self.names[:500] if folded(name).startswith(folded(choice))]
        hint = f"did you mean {quote(close[0])}?" if close else self.listing()
        raise ValueError(f"there is no column {quote(choice)}; {hint}")

    def listing(self) -> str:
        if not self.has_header:
            return f"there are {len(self.names)} and no header (see --header and --delimiter)"
        return (
            "there are " + ", ".join(map(quote, self.names[:40])) + " ..." * (len(self.names) > 40)
        )


def _calls(tiers: tuple[str, ...]) -> set[str]:
    return {folded(name) for name in (*tiers, " ".join(tiers))} - {""}
