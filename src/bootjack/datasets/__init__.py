"""Bundled example data."""

from importlib import resources

import numpy as np

from bootjack._engine.runtime import options
from bootjack._engine.types import Floats, Integers

__all__ = ["crown_density", "crown_density_counts", "crown_density_errors"]

_STATES = ("AL", "NC", "SC")


def crown_density_counts(state: str) -> tuple[Floats, Integers]:
    """The crown density classes (%) of loblolly pines, and how many trees of a state are in each.

    `state` is ``"AL"``, ``"NC"`` or ``"SC"``. The US Forest Service collected the data; they are
    Table 1 of Randolph and Seaver (2007).
    """
    column = 1 + _STATES.index(options.choice("state", state, _STATES))
    with resources.files(__name__).joinpath("crown_density.csv").open() as file:
        table = np.loadtxt(file, delimiter=",", skiprows=1, dtype=np.int64)
    return table[:, 0].astype(np.float64), table[:, column].copy()


def crown_density(state: str) -> Floats:
    """The crown density (%) of each tree in `crown_density_counts`, in rising order."""
    return np.repeat(*crown_density_counts(state))


def crown_density_errors() -> tuple[Floats, Floats]:
    """How far two field crews differed on one tree's crown density (%), and how often.

    They are the `errors` and `probabilities` of `bootjack.perturb`. They come from six years of the
    US Forest Service's quality checks on loblolly pines; Table 6 of Randolph and Seaver (2007).
    """
    with resources.files(__name__).joinpath("crown_density_errors.csv").open() as file:
        errors, proportions = np.loadtxt(file, delimiter=",", skiprows=1).T.copy()
    return errors, proportions
