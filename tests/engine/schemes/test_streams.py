import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import _core
from twins import (
    OF_PAIRS,
    ONE_SAMPLE,
    SIGNIFICANCE,
    draw_counts,
    draw_indices,
    fit_pvalue,
    lognormal,
    replicates,
)

MASK, GAMMA = 2**64 - 1, 0x9E3779B97F4A7C15


def split_mix(state):
    while True:
        z = state = (state + GAMMA) & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        yield z ^ z >> 31


def xoshiro(a, b, c, d):
    def rotate(word, k):
        return (word << k | word >> (64 - k)) & MASK

    while True:
        yield (rotate((a + d) & MASK, 23) + a) & MASK
        a, b, c, d = a ^ d ^ b, a ^ b ^ c, a ^ c ^ (b << 17 & MASK), rotate(d ^ b, 45)


def plain_indices(size, seed, sample, replicate):
    key = next(split_mix(seed))
    for number in (sample, replicate):
        key = next(split_mix(key + number * GAMMA))
    seeds = split_mix(key)
    words, spare = xoshiro(*[next(seeds) for _ in range(4)]), split_mix(next(seeds))
    indices = []
    while len(indices) < size:
        word = next(words)
        for bits in (word % 2**32, word >> 32):
            while bits * size % 2**32 < 2**32 % size:
                bits = next(spare) >> 32
            indices.append(bits * size >> 32)
    return indices[:size]


def test_the_plain_generators_give_the_published_sequences():
    assert next(split_mix(0)) == 0xE220A8397B1DCDAF
    words = xoshiro(1, 2, 3, 4)
    assert [next(words) for _ in range(3)] == [41943041, 58720359, 3588806011781223]


@pytest.mark.parametrize("size", [2, 7, 129, 300_001])  # the last has about 15 rejections
def test_indices_match_the_plain_generator(size, under_each_instruction_set):
    expected = plain_indices(size, seed=9, sample=1, replicate=22)
    for found in under_each_instruction_set(
        lambda: draw_indices([0, size], seed=9, sample=1, first=5, count=18)
    ):
        assert found[-1].tolist() == expected


@pytest.mark.parametrize("size", [3, 1000, 65_537])
def test_indices_are_uniform(size):
    indices = draw_indices([0, size], seed=1, sample=0, first=0, count=3_000_000 // size)
    assert fit_pvalue(np.bincount(indices.ravel()), np.full(size, 1 / size)) > SIGNIFICANCE


def test_normal_variates():
    z = _core.testing.normal_variates(1, 4_000_000)
    edges = np.r_[-np.inf, np.linspace(-4.5, 4.5, 361), np.inf]
    assert fit_pvalue(np.histogram(z, edges)[0], np.diff(stats.norm.cdf(edges))) > SIGNIFICANCE


@pytest.mark.parametrize(("a", "b"), [(1, 1), (1, 500), (2, 3), (40, 2), (10**6, 10**6)])
def test_beta_variates(a, b):
    assert (
        stats.kstest(_core.testing.beta_variates(1, 300_000, a, b), stats.beta(a, b).cdf).pvalue
        > SIGNIFICANCE
    )


@pytest.mark.parametrize("joint", [False, True])
@pytest.mark.parametrize("size", [21, 5003])
@pytest.mark.parametrize("name", [*ONE_SAMPLE, *OF_PAIRS])
def test_bits_do_not_depend_on_threads_or_instructions(
    name, size, joint, under_each_instruction_set
):
    statistic, _ = (ONE_SAMPLE | OF_PAIRS)[name]
    data, is_paired = lognormal(1 + (name in OF_PAIRS), size), name in OF_PAIRS
    # Enough for three threads to be worth starting, however cheap a replicate is.
    takes_shortcut = name in ("median", "quantile", "iqr", "mad") and not joint
    count = 40_001 if size < 100 or takes_shortcut else 301

    def run(workers):
        before = _core.testing.helpers_started()
        options = {"paired": is_paired, "joint": joint, "n_resamples": count, "rng": 1}
        values = replicates(data, statistic, workers=workers, **options)
        assert _core.testing.helpers_started() - before == workers - 1
        return values

    runs = np.reshape(under_each_instruction_set(lambda: [run(1), run(3)]), (-1, count))
    for other in runs[1:]:
        assert_array_equal(other, runs[0])


@pytest.mark.parametrize("statistic", ["mean", "median", "huber", lambda x, axis: np.ptp(x, axis)])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_series_gets_the_same_answer_alone_as_in_a_batch(statistic, workers):
    table = lognormal(12, 80)
    table[3, 5] = np.nan
    options = {"n_resamples": 999, "nan_policy": "omit", "method": "basic", "rng": 4}
    batch = bj.bootstrap((table,), statistic, axis=1, workers=workers, **options)
    for i, row in enumerate(table):
        alone = bj.bootstrap((row[~np.isnan(row)],), statistic, **options)
        assert_array_equal(batch.bootstrap_distribution[i], alone.bootstrap_distribution)
        assert batch.confidence_interval.low[i] == alone.confidence_interval.low


@pytest.mark.parametrize(
    "make",
    [
        lambda: None,
        lambda: 7,
        lambda: 2**100,
        lambda: [1, 2],
        lambda: np.random.default_rng(1),
        lambda: np.random.RandomState(1),
        lambda: np.random.SeedSequence(1),
        lambda: np.random.PCG64(1),
    ],
)
def test_the_recorded_seed_repeats_the_run(make):
    x = lognormal(30)
    first = bj.bootstrap((x,), "mean", rng=make())
    assert_array_equal(replicates((x,), "mean", rng=first.seed), first.bootstrap_distribution)
    is_alike = make() not in (None, 7)  # a small number seeds a RandomState there, as in SciPy
    assert (bj.bootstrap((x,), "mean", random_state=make()).seed == first.seed) == is_alike


def test_generators_advance():
    rng, x = np.random.default_rng(1), lognormal(30)
    assert bj.bootstrap((x,), "mean", rng=rng).seed != bj.bootstrap((x,), "mean", rng=rng).seed


def run_python(code, **environment):
    command = [sys.executable, "-c", f"import numpy as np, bootjack as bj\n{code}"]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_numpys_global_seed_makes_a_script_repeatable():
    line = "np.random.seed(3); print(bj.bootstrap(([1, 2, 4, 8],), 'mean').seed)\n"
    first, second = run_python(2 * line).stdout.split()
    assert first == second
    line = line.replace("seed(3)", "set_state(state)")
    first, second = run_python("state = np.random.get_state()\n" + 2 * line).stdout.split()
    assert first == second


def test_the_environment_chooses_the_instruction_set():
    code = "print(bj.instruction_set())"
    assert run_python(code, BOOTJACK_SIMD="baseline").stdout.strip() == "baseline"
    assert (
        "BOOTJACK_SIMD: the instruction set 'mmx'" in run_python(code, BOOTJACK_SIMD="mmx").stderr
    )


def test_import_leaves_the_heavy_libraries_alone():
    code = "import sys; print(list({'pandas', 'matplotlib', 'scipy', 'tqdm'} & set(sys.modules)))"
    assert run_python(code).stdout.strip() == "[]"


@pytest.mark.parametrize(
    ("trials", "p"), [(5, 0.3), (1000, 0.004), (30, 0.5), (200, 0.93), (10**6, 0.3)]
)
def test_binomial_variates(trials, p):
    counts = np.bincount(
        _core.testing.binomial_variates(1, 500_000, trials, p).astype(int), minlength=trials + 1
    )
    assert fit_pvalue(counts, stats.binom.pmf(np.arange(trials + 1), trials, p)) > SIGNIFICANCE


@pytest.mark.parametrize("size", [70, 3000])  # only some blocks of the larger can be remembered
def test_series_that_share_their_counts_get_their_own_answers(size):
    table = lognormal(40, size)
    table[[5, 6, 20], :3] = np.nan
    batch = replicates((table,), "mean", axis=1, nan_policy="omit", n_resamples=500, rng=1)
    alone = [replicates((row,), "mean", nan_policy="omit", n_resamples=500, rng=1) for row in table]
    assert_array_equal(batch, alone)


@pytest.mark.parametrize("neighbour", ["seed", "sample", "first"])
@pytest.mark.parametrize("draws", ["indices", "counts"])
def test_neighbouring_streams_are_uncorrelated(draws, neighbour):
    def resample(number):
        key = {"seed": 7, "sample": 0, "first": 0} | {neighbour: number}
        if draws == "indices":
            return draw_indices([0, 500], count=1, **key)[0]
        first = key.pop("first")
        return draw_counts([0, 500], count=first + 1, **key)[first]

    rows = stats.zscore(np.array([resample(number) for number in range(300)]), axis=1)
    scores = (rows @ rows.T / np.sqrt(500))[np.triu_indices(300, 1)]
    assert np.abs(scores).max() < 6.5
    assert stats.kstest((rows[1:] * rows[:-1]).sum(1) / np.sqrt(500), "norm").pvalue > SIGNIFICANCE
    assert scores.std() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("size", [64, 1000])
def test_counts_are_binomial_far_into_the_tail(size):
    counts = draw_counts([0, size], seed=1, sample=0, count=40_000_000 // size)
    found = sum(np.bincount(part.ravel(), minlength=20) for part in np.array_split(counts, 20))
    assert fit_pvalue(found, stats.binom.pmf(range(20), size, 1 / size)) > SIGNIFICANCE
