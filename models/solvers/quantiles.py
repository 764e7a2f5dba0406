"""Sample quantiles of many series at once."""

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.numerics.compiled import kernel, law


def tail_quantile(samples: Floats, probability: float) -> Floats:
    """`np.quantile` along the last axis. Several times faster for a tail, if neighbouring series are alike."""
    series = np.ascontiguousarray(samples).reshape(-1, samples.shape[-1])
    sign = 1.0 if probability <= 0.5 else -1.0
    out = np.empty(len(series))
    _lower_quantiles(series, sign, min(probability, 1 - probability) * (series.shape[1] - 1), out)
    return out.reshape(samples.shape[:-1])


@kernel
def _lower_quantiles(series: Floats, sign: float, position: float, out: Floats) -> None:
    """Keep the lowest samples in order from one series to the next, where they need little sorting again."""
    count = series.shape[1]
    below = int(position)
    kept = min(below + 2, count)
    order, lowest = np.arange(kept), np.empty(kept)
    is_kept = np.zeros(count, np.bool_)
    is_kept[:kept] = True
    words = np.zeros((count + 7) // 8, np.uint64)
    enters = words.view(np.bool_)
    for index in range(len(series)):
        values = series[index]
        for rank in range(kept):
            _insert(lowest, order, rank, sign * values[order[rank]], order[rank])
        # Few samples enter, so a vectorised pass finds the words of flags worth a closer look.
        bar = lowest[kept - 1]
        for sample in range(count):
            enters[sample] = (sign * values[sample] < bar) & ~is_kept[sample]
        for word in range(len(words)):
            for sample in range(8 * word, 8 * word + 8 * (words[word] != 0)):
                if enters[sample] and sign * values[sample] < lowest[kept - 1]:
                    is_kept[order[kept - 1]], is_kept[sample] = False, True
                    _insert(lowest, order, kept - 1, sign * values[sample], sample)
        out[index] = sign * (lowest[below] + (position - below) * (lowest[kept - 1] - lowest[below]))


@law
def _insert(ordered: Floats, order: Integers, end: int, value: float, sample: int) -> None:
    while end > 0 and ordered[end - 1] > value:
        ordered[end], order[end] = ordered[end - 1], order[end - 1]
        end -= 1
    ordered[end], order[end] = value, sample
