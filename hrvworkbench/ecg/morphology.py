"""Sort the complexes of a recording into a few shapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from hrvworkbench.ecg.trace import width_scale
from hrvworkbench.model.arrays import Bools, Floats, Ints, reuse_freed_memory
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal

NO_SHAPE = -1
MOST_LEADS = 3
# Of a human complex: the window around its mark, and the cosines that describe it, to about 18 Hz.
_BEFORE_S, _AFTER_S, _TERMS = 0.12, 0.16, 10
_SAMPLES_AT_ONCE, _BEATS_AT_ONCE = 500_000, 100_000
_EXAMPLES, _MOST_SHAPES, _FEWEST_ALIKE = 1600, 12, 3
# Distances, as a share of the larger complex: within which a shape is founded, and joined.
_FOUNDING, _JOINING = 0.33, 0.5


@dataclass(frozen=True, eq=False)
class Morphology:
    """One element or row a beat. Shape 0 is the commonest among the beats labelled normal."""

    times_s: Floats
    outlines: Floats
    shapes: Ints


def sort_shapes(
    leads: Sequence[Signal],
    times_s: Floats,
    abnormal: Bools,
    settings: BeatSettings,
    progress: Progress,
) -> Morphology:
    """Needs at least one beat. Rare shapes are looked for among the `abnormal` beats."""
    reuse_freed_memory()
    leads = leads[:MOST_LEADS]
    outlines = np.zeros((len(times_s), _TERMS * len(leads)), np.float32)
    for number, lead in enumerate(leads):
        part = outlines[:, number * _TERMS : (number + 1) * _TERMS]
        _describe(lead, times_s, settings, part, progress)
        # Each lead counts alike, whatever its gain, unless it is the faint one of the pair.
        size = float(np.median(np.linalg.norm(_spread_over(part), axis=1)))
        part /= (size or 1) * (1.5 if number else 1)
    examples = np.r_[_spread_over(outlines[abnormal]), _spread_over(outlines[~abnormal])]
    centres = _centres(examples)
    shapes = np.full(len(times_s), NO_SHAPE, np.int8)
    for first in range(0, len(times_s) if len(centres) else 0, _BEATS_AT_ONCE):
        distances = _distances(outlines[first : first + _BEATS_AT_ONCE], centres)
        nearest = np.where(distances.min(axis=1) < _JOINING, distances.argmin(axis=1), NO_SHAPE)
        shapes[first : first + _BEATS_AT_ONCE] = nearest
    counts = np.bincount(shapes[~abnormal & (shapes >= 0)], minlength=len(centres))
    commonest = counts == counts.max(initial=0)
    counts = np.bincount(shapes[shapes >= 0], minlength=len(centres)) + len(shapes) * commonest
    ranks = np.r_[np.argsort(np.argsort(-counts, kind="stable")), NO_SHAPE].astype(np.int8)
    return Morphology(times_s, outlines, ranks[shapes])


def _describe(
    lead: Signal, times_s: Floats, settings: BeatSettings, outlines: Floats, progress: Progress
) -> None:
    scale = width_scale(settings, lead.rate_hz) * lead.rate_hz
    before, width = round(_BEFORE_S * scale), round((_BEFORE_S + _AFTER_S) * scale)
    if lead.length < width:
        return
    basis = _basis(width)
    positions = times_s * lead.rate_hz - before
    starts = np.round(positions).astype(np.int64).clip(0, lead.length - width)
    late = (positions - starts).clip(-0.5, 0.5).astype(np.float32)
    edges = np.searchsorted(starts, np.arange(0, lead.length + _SAMPLES_AT_ONCE, _SAMPLES_AT_ONCE))
    for first, stop in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        progress(first / len(times_s))
        if stop > first:
            samples = lead.read(starts[first], starts[stop - 1] + width)
            with np.errstate(all="ignore"):
                complexes = sliding_window_view(samples, width)[starts[first:stop] - starts[first]]
                terms = (complexes - complexes[:, :1]).astype(np.float32) @ basis
                # The slopes of the basis move each complex by its fraction of a sample.
                moved = terms[:, :_TERMS] - late[first:stop, None] * terms[:, _TERMS:]
            outlines[first:stop] = np.where(abs(moved) < 1e15, moved, 0)


def _basis(width: int) -> Floats:
    """Tapered cosines that are blind to the baseline's level and slope, and then their slopes."""
    place = (np.arange(width) + 0.5) / width
    taper = scipy.signal.windows.tukey(width + 2, 0.5)[1:-1, None]
    waves = np.column_stack(
        [place**0, place, np.cos(np.pi * np.outer(place, np.arange(_TERMS) + 2))]
    )
    root = np.sqrt(taper)
    basis = root * np.linalg.qr(root * waves)[0][:, 2:]
    slopes = np.gradient(np.pad(basis, ((1, 1), (0, 0))), axis=0)[1:-1]
    return np.hstack([basis, slopes - slopes.mean(axis=0)]).astype(np.float32)


def _spread_over(rows: Floats) -> Floats:
    count = min(len(rows), _EXAMPLES // 2)
    return rows[np.linspace(0, len(rows) - 1, count).astype(int)]


def _centres(examples: Floats) -> Floats:
    """The densest cluster first, and so on among what is left."""
    near, left = _distances(examples, examples) < _FOUNDING, np.ones(len(examples), bool)
    centres: list[Floats] = []
    while len(centres) < _MOST_SHAPES:
        counts = near[:, left].sum(axis=1) * left
        if counts.max() < _FEWEST_ALIKE:
            break
        members = near[counts.argmax()] & left
        centres.append(examples[members].mean(axis=0))
        left &= ~members & (_distances(examples, centres[-1][None])[:, 0] > 1.2 * _FOUNDING)
    return np.array(centres, np.float32).reshape(-1, examples.shape[1])


def _distances(rows: Floats, others: Floats) -> Floats:
    own, theirs = (rows**2).sum(axis=1)[:, None], (others**2).sum(axis=1)
    squares = (own + theirs - 2 * rows @ others.T).clip(0)
    return np.sqrt(squares / np.maximum(own, theirs).clip(1e-20))
