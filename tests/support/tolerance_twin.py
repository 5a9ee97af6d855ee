"""Smith's methods in vectorized NumPy and SciPy, from the uncorrected sums of squares."""

import numpy as np
from scipy import special


class Twin:
    """For a crossed design with replicates. Data sets run along the leading axes."""

    def __init__(self, counts):
        self.counts = n = np.asarray(counts, float)
        self.by_row, self.by_column, self.n = n.sum(1), n.sum(0), n.sum()
        (self.r, self.c), self.cells = n.shape, np.count_nonzero(n)
        k1, k2, k23 = (np.sum(x**2) / self.n for x in (self.by_row, self.by_column, n))
        k3, k4 = np.sum(n**2 / self.by_row[:, None]), np.sum(n**2 / self.by_column)
        # The expectations of the sums for rows, columns and cells, less that for the mean.
        expected = np.array(
            [[self.n, k3, k3, self.r], [k4, self.n, k4, self.c], [self.n] * 3 + [self.cells]]
        ) - [k1, k2, k23, 1]
        self.inverse = np.linalg.inv([*expected, [0, 0, 0, self.n - self.cells]])
        self.weights = np.array([k1, k2, k23, 1]) / self.n

    def summarize(self, cell_means, error_squares):
        totals = cell_means * self.counts
        by_row, by_column = totals.sum(-1), totals.sum(-2)
        mean = by_row.sum(-1) / self.n
        sums = [by_row**2 @ (1 / self.by_row), by_column**2 @ (1 / self.by_column)]
        sums.append(np.einsum("...ij,...ij->...", totals, cell_means))
        return mean, np.stack([*(s - self.n * mean**2 for s in sums), error_squares], axis=-1)

    def observe(self, y, rows, columns):
        means = np.zeros(self.counts.shape)
        np.add.at(means, (rows, columns), y / self.counts[rows, columns])
        return self.summarize(means, np.sum((y - means[rows, columns]) ** 2))

    def simulate(self, truth, count, rng):
        truth = np.asarray(truth, float)[..., None, None, None, :]
        shape = (*truth.shape[:-4], count)
        means = rng.standard_normal((*shape, self.r, self.c))
        means *= np.sqrt(truth[..., 2] + truth[..., 3] / np.maximum(self.counts, 1))
        means += rng.standard_normal((*shape, self.r, 1)) * np.sqrt(truth[..., 0])
        means += rng.standard_normal((*shape, 1, self.c)) * np.sqrt(truth[..., 1])
        return self.summarize(
            means, rng.chisquare(self.n - self.cells, shape) * truth[..., 0, 0, 3]
        )

    def components(self, sums):
        return np.maximum(sums @ self.inverse.T, 0)

    def _bagui_terms(self, sums, z):
        found = self.components(sums)
        error = np.sqrt(found @ self.weights)
        df = np.array([self.r - 1, self.c - 1, (self.r - 1) * (self.c - 1)])
        squares = sums[..., :3] @ [[1, 0, -1], [0, 1, -1], [0, 0, 1]] / df
        freedom = squares.sum(-1) ** 2 / (squares**2 / df).sum(-1)
        return error, freedom, z * np.sqrt(found.sum(-1)) / error

    def bagui(self, sums, z, alpha):
        error, df, noncentrality = self._bagui_terms(sums, z)
        return error * special.nctdtrit(df, noncentrality, 1 - alpha)

    def calibrated_bagui(self, sums, z, alpha, count, rng):
        truth = self.components(sums)
        means, simulated = self.simulate(truth, count, rng)
        error, df, noncentrality = self._bagui_terms(simulated, z)
        needed = (z * np.sqrt(truth.sum(-1))[..., None] - means) / error
        levels = 1 - np.nan_to_num(special.nctdtr(df, noncentrality, needed))
        level = np.quantile(levels, alpha, axis=-1, method="weibull")
        return self.bagui(sums, z, np.clip(level, alpha, alpha + 0.05))

    def _factors(self, truth, z, count, rng):
        means, simulated = self.simulate(truth, count, rng)
        found = self.components(simulated)
        return (z * np.sqrt(truth.sum(-1))[..., None] - means) / np.sqrt(found.sum(-1)), found

    def bootstrap(self, sums, z, alpha, count, rng):
        truth = self.components(sums)
        factors, _ = self._factors(truth, z, count, rng)
        return np.quantile(factors, 1 - alpha, axis=-1, method="weibull") * np.sqrt(truth.sum(-1))

    def calibrated_bootstrap(self, sums, z, alpha, outer, inner, rng, batch=50):
        """For one data set."""
        truth = self.components(sums)
        own, found = self._factors(truth, z, outer, rng)
        parts = np.array_split(found, max(1, outer // batch))
        factors = np.concatenate([self._factors(part, z, inner, rng)[0] for part in parts])
        levels = ((factors > own[:, None]).sum(-1) + 0.5) / (inner + 1)
        level = min(np.quantile(levels, alpha, method="weibull"), 3 * alpha)
        k = np.quantile(factors, 1 - level, axis=-1, method="weibull").mean()
        return k * np.sqrt(truth.sum())
