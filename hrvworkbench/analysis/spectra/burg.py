"""Autoregressive spectra by Burg's method, integrated in closed form.

A model's peak can be narrower than any grid, so each cell's power comes from the residues of the
poles and not from samples of the density.
"""

import numpy as np

from hrvworkbench.analysis.spectra.spectrum import Spectrum
from hrvworkbench.model.arrays import Bools, Floats, true_runs
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.settings.measures import BandSettings

# Keeps the poles inside the unit circle when a window is a noise-free tone.
_NOISE_FLOOR = 1e-11


def model_edges_hz(bands: BandSettings, top_hz: float, cells: int) -> Floats:
    """An even grid to which the band edges are added."""
    band_edges = [edge for edge in (*bands.vlf_hz, *bands.lf_hz, *bands.hf_hz) if edge < top_hz]
    return np.unique(np.r_[np.linspace(0, top_hz, cells + 1), band_edges].round(9))


def burg_spectrum(
    windows_ms: Floats, rate_hz: float, order: int, edges_hz: Floats, valid: Bools | None = None
) -> Spectrum:
    """Of each row, which should have no mean. Samples that are not `valid` take no part."""
    firsts, stops = true_runs(np.ones(windows_ms.shape[-1], bool) if valid is None else valid)
    if (stops - firsts - order).clip(0).sum() < 2 * order:
        raise Unavailable(
            Code.TOO_LITTLE_DATA.notice(f"The window is too short for a model of order {order}.")
        )
    variance = np.mean((windows_ms if valid is None else windows_ms[:, valid]) ** 2, axis=1)
    varies = variance > 1e-12
    power_ms2 = np.zeros((len(windows_ms), len(edges_hz) - 1))
    if varies.any():
        scaled = windows_ms[varies] / np.sqrt(variance[varies, None])
        angles = 2 * np.pi * np.minimum(edges_hz / rate_hz, 0.5)
        shares = np.diff(_share_below(_poles(burg_coefficients(scaled, order, valid)), angles))
        power_ms2[varies] = variance[varies, None] * shares.clip(0)
    return Spectrum(edges_hz, power_ms2)


def burg_coefficients(rows: Floats, order: int, valid: Bools | None = None) -> Floats:
    """1, a₁ … a_p of each row's prediction error filter."""
    coefficients = np.zeros((len(rows), order + 1))
    coefficients[:, 0] = 1
    floor = _NOISE_FLOOR * np.vecdot(rows, rows)
    forward, backward = rows, rows
    for step in range(1, order + 1):
        forward, backward = forward[:, 1:], backward[:, :-1]
        if valid is not None:
            valid = valid[1:] & valid[:-1]
            forward, backward = forward * valid, backward * valid
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward) + floor
        reflection = (-2 * np.vecdot(forward, backward) / energy)[:, None]
        forward, backward = forward + reflection * backward, backward + reflection * forward
        coefficients[:, : step + 1] += reflection * coefficients[:, step::-1]
    return coefficients


def _poles(coefficients: Floats) -> np.ndarray:
    order = coefficients.shape[1] - 1
    companion = np.tile(np.eye(order, k=-1), (len(coefficients), 1, 1))
    companion[:, 0] = -coefficients[:, 1:]
    poles = np.linalg.eigvals(companion).astype(complex)
    return poles / np.maximum(abs(poles) * (1 + 1e-12), 1)


def _share_below(poles: np.ndarray, angles: Floats) -> Floats:
    """The share of each model's variance below each angle in radians a sample.

    The autocovariance is Σ c·pᵏ over the poles p, and its transform integrates to
    (ω + 2 Im Σ c·ln(1 − p·e^(−iω))) / π once the c sum to 1.
    """
    order = poles.shape[1]
    apart = poles[:, :, None] - poles[:, None, :] + np.eye(order)
    mirrored = 1 - poles[:, :, None] * poles[:, None, :]
    residues = poles ** (order - 1) / (apart * mirrored).prod(axis=2)
    residues /= residues.sum(axis=1, keepdims=True)
    # Real arithmetic, since the complex logarithm is several times slower.
    turned = poles[:, :, None] * np.exp(-1j * angles)
    real, imaginary = 1 - turned.real, -turned.imag
    integral = residues.real[:, None] @ np.arctan2(imaginary, real)
    integral += residues.imag[:, None] @ np.log(real**2 + imaginary**2) / 2
    return (angles + 2 * integral[:, 0]) / np.pi
