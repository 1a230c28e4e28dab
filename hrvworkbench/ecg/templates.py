"""The shapes that recur in a stretch of ECG, and each complex's best fit among them."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.ecg.filters import peak_offsets, product, sliding_matrix, windows
from hrvworkbench.ecg.trace import Trace
from hrvworkbench.model.arrays import Bools, Floats, Ints

REACH_S = 0.1
SLACK_S = 0.06
_MOST_TEMPLATES = 4
_MOST_EXAMPLES = 160
_SAME_SHAPE = 0.88
# The commonest shape times every beat that it fits this well, or nearly as well as another does.
_GOOD_FIT = 0.85
_NEARLY = 0.12
# Correlations: from which beats vote for one another, with the typical beat, with the last chunk's.
_VOTING, _SEEDING, _KIN = 0.7, 0.8, 0.8
_NOTCH_SHARE = 0.5
# The other side must be this many times taller to take the mark from the usual one.
_SIDE_LOYALTY = 2.5


@dataclass(frozen=True, eq=False)
class Template:
    # The QRS band, with unit norm.
    shape: Floats
    # The point that marks the beat, in samples from the middle, and whether it is a peak (1) or
    # a trough (-1).
    mark: float = 0.0
    sign: int = 1


@dataclass(frozen=True, eq=False)
class Fits:
    """Per complex: its correlation with the chosen template, and where that puts the beat."""

    similarity: Floats
    positions: Floats
    template: Ints
    size: Floats


def learn_templates(trace: Trace, indices: Ints, earlier: Template | None) -> list[Template]:
    """The commonest shapes among the complexes at `indices`, the commonest first.

    A shape that is like `earlier` is marked at the same point, so the marks never change sides.
    """
    reach, slack = trace.count(REACH_S), trace.count(SLACK_S)
    indices = indices[spread_picks(len(indices), _MOST_EXAMPLES)]
    square = is_square(trace, indices)
    indices = indices if square.all() else indices[~square]
    indices = indices + np.abs(windows(trace.qrs_band, indices, slack)).argmax(axis=1) - slack
    templates: list[Template] = []
    while len(indices) and len(templates) < _MOST_TEMPLATES:
        shapes = unit_rows(windows(trace.qrs_band, indices, reach))
        likeness = product(shapes, shapes.T)
        typical = (likeness.clip(_VOTING) - _VOTING).sum(axis=1).argmax()
        akin = likeness[typical] >= min(_SEEDING, likeness[typical].max())
        seed = unit_rows(shapes[akin].sum(axis=0))
        fits = fit_templates(trace, indices, [Template(seed)])
        members = fits.similarity >= min(_SAME_SHAPE, fits.similarity.max())
        if templates and members.sum() < 3:
            break
        centres = np.round(fits.positions[members]).astype(int)
        templates.append(_template_at(trace, centres, templates[0] if templates else earlier))
        indices = indices[~members]
    return templates


def fit_templates(trace: Trace, indices: Ints, templates: list[Template]) -> Fits:
    """Slide each template over the complex at each index, and keep the best, between samples."""
    reach, slack = trace.count(REACH_S), trace.count(SLACK_S)
    lags = 2 * slack + 1
    stretches = windows(trace.qrs_band, indices, reach + slack)
    norms = np.sqrt(product(stretches**2, sliding_matrix(np.ones(2 * reach + 1), lags))) + 1e-30
    rows = np.arange(len(indices))
    similarity, positions, size = np.zeros((3, len(indices)))
    chosen = np.zeros(len(indices), int)
    to_beat = np.full(len(indices), -2.0)
    for number, template in enumerate(templates):
        overlap = product(stretches[rows], sliding_matrix(template.shape, lags))
        lag = overlap[:, 1:-1].argmax(axis=1) + 1
        flat = np.arange(len(rows)) * lags + lag
        before, top, after = (overlap.take(flat + shift) for shift in (-1, 0, 1))
        offsets = peak_offsets(before, top, after)
        height = top + (after - before) * offsets / 4
        fit = np.minimum(height / norms[rows, lag], 1)
        better = fit > to_beat[rows]
        won = rows[better]
        similarity[won], size[won], chosen[won] = fit[better], height[better], number
        positions[won] = indices[won] + (lag + offsets)[better] - slack + template.mark
        to_beat[won] = fit[better] + (_NEARLY if number == 0 else 0)
        if number == 0:
            rows = rows[fit < _GOOD_FIT]
    return Fits(similarity, positions, chosen, size)


def spread_picks(count: int, most: int) -> Ints:
    """Indices at irregular steps, since every nth beat may be all of one kind in bigeminy."""
    if count <= most:
        return np.arange(count)
    return (np.arange(most) * (np.sqrt(5) - 1) / 2 % 1 * count).astype(int)


def unit_rows(rows: Floats) -> Floats:
    return rows / (np.linalg.norm(rows, axis=-1, keepdims=True) + 1e-30)


def _template_at(trace: Trace, centres: Ints, kin: Template | None) -> Template:
    reach = trace.count(REACH_S)
    shape = unit_rows(unit_rows(windows(trace.qrs_band, centres, reach)).sum(axis=0))
    wave = unit_rows(levelled(windows(trace.samples, centres, reach))).mean(axis=0)
    sign = deflection_sign(wave, trace.settings.polarity, kin.sign if kin else None)
    wave *= sign
    top = 1 + int(wave[1:-1].argmax())
    if kin and kin.sign == sign:
        overlap = np.correlate(shape, kin.shape, "same")
        if overlap.max() > _KIN:
            # Of the two peaks of a notched complex, stay with the one in use.
            inner = wave[1:-1]
            peaks = 1 + np.flatnonzero(
                (inner >= np.maximum(wave[:-2], wave[2:])) & (inner > _NOTCH_SHARE * wave[top])
            )
            top = int(
                min(peaks, key=lambda peak: abs(peak - overlap.argmax() - kin.mark), default=top)
            )
    offset = peak_offsets(*wave[top - 1 : top + 2, None])[0]
    return Template(shape, float(top + offset - reach), sign)


def levelled(waves: Floats) -> Floats:
    """Each row less the straight line between its ends."""
    ramp = np.linspace(0, 1, waves.shape[1], dtype=waves.dtype)
    return waves - waves[:, [0, -1]] @ np.array([1 - ramp, ramp])


def deflection_sign(wave: Floats, polarity: str, usual: int | None) -> int:
    """1 to mark a complex at its peak, -1 at its trough. The usual side holds while it can."""
    if polarity != "auto":
        return 1 if polarity == "positive" else -1
    up, down = wave.max(), -wave.min()
    return 1 if up * _SIDE_LOYALTY ** (usual or 0) >= down else -1


_REACH_S = 0.22
# A sample is on a level within this share of the height. Each level, and both, must hold so many.
_ON_LEVEL, _LEAST_ON_EACH, _LEAST_ON_BOTH = 0.12, 0.17, 0.8


def is_square(trace: Trace, indices: Ints) -> Bools:
    """Whether the signal around each index rests on two levels, where an ECG has one."""
    columns = np.ascontiguousarray(windows(trace.samples, indices, trace.count(_REACH_S)).T)
    low, high = columns.min(axis=0), columns.max(axis=0)
    near = _ON_LEVEL * (high - low)
    at_low, at_high = (columns < low + near).mean(axis=0), (columns > high - near).mean(axis=0)
    return (np.minimum(at_low, at_high) > _LEAST_ON_EACH) & (at_low + at_high > _LEAST_ON_BOTH)
