"""R's boot and fdANOVA packages, with R's random stream and R's numbers.

Arguments and result fields are R's, with underscores for dots. Indices start at 0.
"""

from bootjack._engine.schemes.r_generator import RNG
from bootjack.r._arithmetic import corr, mean, sd, var
from bootjack.r._arithmetic import total as sum
from bootjack.r._censored.censboot import censboot
from bootjack.r._combine import c
from bootjack.r._cross_validation.cv_glm import CrossValidation, cv_glm
from bootjack.r._fdanova.fanova import fanova_tests
from bootjack.r._fdanova.fmanova import fmanova_ptbfr, fmanova_trp
from bootjack.r._fdanova.plotting import plotFANOVA
from bootjack.r._fdanova.result import FdanovaResult, FdanovaSummary
from bootjack.r._formulas import cum3, inv_logit, logit
from bootjack.r._importance.estimates import (
    ImportanceEstimates,
    imp_moments,
    imp_prob,
    imp_quantile,
    imp_weights,
)
from bootjack.r._importance.tilt_boot import tilt_boot
from bootjack.r._importance.tilting import ExponentialTilt, exp_tilt, smooth_f
from bootjack.r._influence import empinf, k3_linear, linear_approx, var_linear
from bootjack.r._intervals.abc import abc_ci
from bootjack.r._intervals.ci import boot_ci
from bootjack.r._intervals.ci_result import BootCI
from bootjack.r._intervals.envelope import Envelope, envelope
from bootjack.r._intervals.normal import norm_ci
from bootjack.r._jack_after_boot import jack_after_boot
from bootjack.r._left_out import JackAfterBoot
from bootjack.r._resampling.arrays import boot_array, freq_array
from bootjack.r._resampling.boot import boot
from bootjack.r._resampling.importing import from_replicates
from bootjack.r._resampling.result import Boot
from bootjack.r._resampling.tsboot import tsboot
from bootjack.r._saved.reading import from_rpy2, read_rds
from bootjack.r._saved.replay import Replay, replay

__all__ = [
    "RNG",
    "Boot",
    "BootCI",
    "CrossValidation",
    "Envelope",
    "ExponentialTilt",
    "FdanovaResult",
    "FdanovaSummary",
    "ImportanceEstimates",
    "JackAfterBoot",
    "Replay",
    "abc_ci",
    "boot",
    "boot_array",
    "boot_ci",
    "c",
    "censboot",
    "corr",
    "cum3",
    "cv_glm",
    "empinf",
    "envelope",
    "exp_tilt",
    "fanova_tests",
    "fmanova_ptbfr",
    "fmanova_trp",
    "freq_array",
    "from_replicates",
    "from_rpy2",
    "imp_moments",
    "imp_prob",
    "imp_quantile",
    "imp_weights",
    "inv_logit",
    "jack_after_boot",
    "k3_linear",
    "linear_approx",
    "logit",
    "mean",
    "norm_ci",
    "plotFANOVA",
    "read_rds",
    "replay",
    "sd",
    "smooth_f",
    "sum",
    "tilt_boot",
    "tsboot",
    "var",
    "var_linear",
]
