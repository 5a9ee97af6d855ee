"""The mean of a series that is longer than its workers' memory: python benchmarks/long_series.py

Two worker processes of 1 GB each resample 500,000,000 values. The cost of a draw is the workers'
time, which includes making the values for each pass. It must be within twice the cost in memory.
"""

import argparse
import resource
import sys
import time

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import bootjack as bj

RESAMPLES, WORKERS, TARGET = 999, 2, 2.0
SIZE_IN_MEMORY = 10_000_000


def nanoseconds_in_memory() -> tuple[float, float]:
    """For a draw on one thread: by the clock, and of processor time."""
    x = np.random.default_rng(0).random(SIZE_IN_MEMORY)
    clock, processor = time.perf_counter(), time.process_time()
    bj.bootstrap((x,), "mean", n_resamples=RESAMPLES, rng=1, workers=1, progress=False)
    each = 1e9 / (x.size * RESAMPLES)
    return (time.perf_counter() - clock) * each, (time.process_time() - processor) * each


def processor_seconds(client: Client) -> float:
    """Of the workers, and of this process, which runs the scheduler."""
    return float(sum(client.run(time.process_time).values()) + time.process_time())


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=500_000_000)
    parser.add_argument("--chunk", type=int, default=5_000_000)
    arguments = parser.parse_args()
    x = da.random.default_rng(0).random(arguments.size, chunks=arguments.chunk)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": "1GB"}
    with (
        LocalCluster(n_workers=WORKERS, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
    ):
        bj.bootstrap((x[:1000].rechunk(100),), "mean", split=True).compute()  # for the imports
        clock, processor = time.perf_counter(), processor_seconds(client)
        result = bj.bootstrap((x,), "mean", split=True, n_resamples=RESAMPLES, rng=1).compute()
        seconds, processor = time.perf_counter() - clock, processor_seconds(client) - processor
        peak = max(client.run(peak_megabytes).values())
    each = 1e9 / (arguments.size * RESAMPLES)
    split, in_memory = (seconds * WORKERS * each, processor * each), nanoseconds_in_memory()
    theory = (12 * arguments.size) ** -0.5
    print(result)
    print(f"\n{seconds:.1f} s; a worker's peak was {peak:,.0f} MB")
    print(f"The standard error is {result.standard_error / theory:.3f} of its value in theory.")
    for name, ours, theirs in zip(("clock", "processor"), split, in_memory, strict=True):
        print(
            f"ns a draw, by {name}: {ours:.3f} split, {theirs:.3f} in memory, {ours / theirs:.2f}×"
        )
    is_met = split[0] <= TARGET * in_memory[0] and abs(result.standard_error / theory - 1) < 0.1
    print(f"The target of {TARGET:g}× by the clock is {'met' if is_met else 'MISSED'}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
