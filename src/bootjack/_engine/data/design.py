"""How the rows were resampled, as a result records it."""

from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.gaps import Gaps
from bootjack._engine.data.samples import Data
from bootjack._engine.types import Floats, Integers, unwrap

_CLOSED_UP = (
    "The values on either side of a gap were taken as neighbours, so a block may span more time "
    "than its length."
)
_OWN_LENGTHS = (
    "Each series chose its own block length, so their replicates cannot be combined; give "
    "`block_length` for that."
)


class Design(NamedTuple):
    """Arrays end with the axes of the series."""

    scheme: str = "independent"
    n_clusters: Integers | None = None
    n_spanning: Integers | None = None  # of those, how many have rows in several samples
    block_lengths: Floats | None = None  # by sample
    is_chosen: bool = False
    digest: Integers | None = None  # of which rows share a cluster
    n_strata: int = 1  # with clusters

    @classmethod
    def of(cls, data: Data) -> "Design":
        if not data.is_dependent:
            return INDEPENDENT_ROWS
        if data.has_clusters:
            sizes = data.cluster_sizes
            count, spanning, digest = (sizes[n].copy() for n in ("count", "spanning", "digest"))
            n_strata = max(int(np.max(sample.n_strata, initial=1)) for sample in data.samples)
            return cls("clusters", count, spanning, digest=digest, n_strata=n_strata)
        lengths = np.array([blocking.lengths for blocking in data.blockings])
        is_chosen = any(blocking.is_chosen for blocking in data.blockings)
        return cls(data.blockings[0].kind, None, None, lengths, is_chosen)

    def phrase(self) -> str:
        """What follows the sizes in a heading."""
        if self.n_clusters is not None and self.n_spanning is not None:
            shared = f", {span(self.n_spanning, ',.0f')} shared" * bool(self.n_spanning.any())
            strata = f" within {self.n_strata:,} strata" * (self.n_strata > 1)
            return f" in {span(self.n_clusters, ',.0f')} clusters{strata}{shared}"
        if self.block_lengths is None:
            return ""
        lengths = " and ".join(span(np.round(each, 1), ",g") for each in self.block_lengths)
        what = "mean length" if self.scheme == "stationary" else "length"
        return f" in {self.scheme} blocks of {'chosen ' * self.is_chosen}{what} {lengths}"

    def notes(self, gaps: Gaps) -> tuple[str, ...]:
        return (_CLOSED_UP,) * (self.block_lengths is not None and bool(gaps.n_omitted.any()))

    def joint_notes(self) -> tuple[str, ...]:
        lengths = () if self.block_lengths is None else self.block_lengths
        return (_OWN_LENGTHS,) * any(each.size > 1 and np.ptp(each) > 0 for each in lengths)

    def columns(self, shape: tuple[int, ...]) -> dict[str, Any]:
        """For a table with a row for each element of an estimate."""
        if self.n_clusters is not None:
            return {"n_clusters": np.full(shape, by_element(self.n_clusters, shape))}
        lengths = () if self.block_lengths is None else self.block_lengths[:2]
        names = ("block_length", "second_block_length")
        return {
            name: np.full(shape, by_element(each, shape))
            for name, each in zip(names, lengths, strict=False)
        }


INDEPENDENT_ROWS = Design()


def by_element(values: Any, shape: tuple[int, ...]) -> Any:
    """The series' values; or their greatest, for the estimate of a statistic that combines them."""
    if not np.ndim(values):
        return values
    is_by_series = shape[len(shape) - np.ndim(values) :] == np.shape(values)
    return values if is_by_series else np.max(values)


def span(values: Any, form: str) -> str:
    known = np.ravel(values)[~np.isnan(np.ravel(values))]
    ends = [format(end, form) for end in (known.min(), known.max())] if known.size else ["nan"]
    return " to ".join(dict.fromkeys(ends))


class TellsDesign:
    """A result that declares the field `_design`."""

    _design: Design = INDEPENDENT_ROWS  # what an earlier pickle falls back on

    @property
    def scheme(self) -> str:
        """What was resampled: ``"independent"`` rows, ``"clusters"``, or the kind of blocks."""
        return self._design.scheme

    @property
    def n_clusters(self) -> Any:
        """The clusters that have values, in each series; None without `clusters`."""
        count = self._design.n_clusters
        return None if count is None else unwrap(count)

    @property
    def block_length(self) -> Any:
        """That of each series, or its mean for stationary blocks; None without `blocks`.

        With several independent samples, the first axis has an element for each.
        """
        lengths = self._design.block_lengths
        return (
            None if lengths is None else unwrap(lengths[0, ...]) if len(lengths) == 1 else lengths
        )


def design_of(result: TellsDesign) -> Design:
    return result._design
