"""A small convolutional network over a sequence of beats.

Arrays hold one row a channel and one column a beat. `packaging/model_fitting/networks.py` has the
twin that is fitted, and must match this one layer for layer.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

import numpy as np
from scipy.special import expit

from hrvworkbench.model.arrays import Floats

# How many beats to either side each layer looks, before and after the wide context is added.
EARLY_REACH = (1, 2, 4)
LATE_REACH = (1, 3, 1)
# The context is worked out on averages of this many beats, which makes a wide view cheap.
POOL_BEATS = 8
CONTEXT_REACH = (1, 2, 4, 8)
# Further than this, no beat has a say in another's result.
MARGIN_BEATS = 176
_TILE_BEATS = 128

Weights = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Network:
    """Each layer is a matrix whose last column is the bias."""

    weights: Weights

    def log_odds(self, inputs: Floats) -> Floats:
        hidden = self._dense("input", inputs)
        for number, reach in enumerate(EARLY_REACH):
            hidden += self._convolved(f"early{number}", hidden, reach)
        context = self._dense("pool", _pooled(np.maximum(hidden, 0)))
        for number, reach in enumerate(CONTEXT_REACH):
            context += self._convolved(f"context{number}", context, reach)
        spread = np.repeat(self._dense("spread", np.maximum(context, 0)), POOL_BEATS, axis=1)
        hidden += spread[:, : hidden.shape[1]]
        for number, reach in enumerate(LATE_REACH):
            hidden += self._convolved(f"late{number}", hidden, reach)
        return self._dense("output", np.maximum(hidden, 0))

    def merged_leads(self, leads: list[Floats]) -> Floats:
        """One description of each beat from any number of leads, as a weighted mean.

        A mean stays within what was seen in fitting however many leads there are. A maximum
        would not: with twelve leads, one of them is nearly always disturbed.
        """
        total = weights = np.zeros(1, np.float32)
        for inputs in leads:
            hidden = np.maximum(self._dense("lead0", inputs), 0)
            hidden = np.maximum(self._dense("lead1", hidden), 0)
            weight = expit(self._dense("gate", hidden)) + 0.01
            total, weights = total + weight * hidden, weights + weight
        return total / weights

    def _dense(self, name: str, inputs: Floats) -> Floats:
        matrix = self.weights[name]
        result = _product(matrix[:, :-1], inputs)
        result += matrix[:, -1:]
        return result

    def _convolved(self, name: str, hidden: Floats, reach: int) -> Floats:
        width, count = hidden.shape
        stack = np.empty((3 * width + 1, count), np.float32)
        before, own, after = stack[:width], stack[width : 2 * width], stack[2 * width : -1]
        np.maximum(hidden, 0, out=own)
        before[:, :reach] = after[:, -reach:] = 0
        before[:, reach:], after[:, :-reach] = own[:, :-reach], own[:, reach:]
        stack[-1] = 1
        return _product(self.weights[name], stack)


def _product(matrix: Floats, columns: Floats) -> Floats:
    """In tiles, for which BLAS has a quicker routine that does not first copy them."""
    result = np.empty((len(matrix), columns.shape[1]), np.float32)
    tiled = columns.shape[1] // _TILE_BEATS * _TILE_BEATS
    tiles, into = (
        array[:, :tiled].reshape(len(array), -1, _TILE_BEATS).swapaxes(0, 1)
        for array in (columns, result)
    )
    np.matmul(matrix, tiles, out=into)
    np.matmul(matrix, columns[:, tiled:], out=result[:, tiled:])
    return result


def _pooled(hidden: Floats) -> Floats:
    if short := -hidden.shape[1] % POOL_BEATS:
        hidden = np.pad(hidden, ((0, 0), (0, short)), "edge")
    share = np.full(POOL_BEATS, 1 / POOL_BEATS, np.float32)
    return (hidden.reshape(-1, POOL_BEATS) @ share).reshape(len(hidden), -1)


@cache
def shipped(name: Literal["intervals", "ecg"]) -> Network:
    with (files(__package__) / f"{name}.npz").open("rb") as stream, np.load(stream) as stored:
        return Network({key: stored[key].astype(np.float32) for key in stored.files})
