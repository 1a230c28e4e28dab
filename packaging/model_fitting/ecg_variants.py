"""A real ECG made into others: at another rhythm, in other leads, and with noise."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal

from hrvworkbench.ecg.templates import levelled
from hrvworkbench.model.arrays import Floats
from model_fitting.sinus import log_uniform, wandering

# Seconds from the mark: the complex, the start of the P wave, and the end of the T wave.
_QRS_S, _BEFORE_S, _AFTER_S = 0.08, 0.28, 0.45


def retimed(
    leads: Floats, rate_hz: float, old_s: Floats, new_s: Floats, new_rate_hz: float
) -> Floats:
    """Move the beats. The complexes keep their width, and the quiet between beats gives way."""
    closer = float(np.clip(np.sqrt((new_s[-1] - new_s[0]) / (old_s[-1] - old_s[0])), 0.6, 1.1))

    def knots_s(times_s: Floats, scale: float) -> Floats:
        room_s = np.diff(times_s)
        qrs_s, before_s = (
            np.minimum(_QRS_S, room_s / 4),
            np.minimum(_BEFORE_S * scale, room_s * 0.45),
        )
        after_s = np.minimum(_AFTER_S * scale, 0.95 * room_s - before_s)
        offsets_s = np.c_[qrs_s, after_s, room_s - before_s, room_s - qrs_s]
        return np.r_[times_s[0] - 1, (times_s[:-1, None] + offsets_s).ravel(), times_s[-1] + 1]

    clock_s = np.arange(0, new_s[-1] + 0.5, 1 / new_rate_hz)
    positions = rate_hz * np.interp(clock_s, knots_s(new_s, closer), knots_s(old_s, 1))
    whole = positions.astype(int).clip(0, leads.shape[1] - 2)
    part = (positions - whole).clip(0, 1).astype(np.float32)
    return leads[:, whole] * (1 - part) + leads[:, whole + 1] * part


def change_p_waves(
    random: Generator, leads: Floats, rate_hz: float, beats_s: Floats, remove: bool = False
) -> None:
    """As from another focus in the atria: of another height or sign, and closer or further."""
    offsets = np.arange(-round(0.26 * rate_hz), -round(0.06 * rate_hz))
    index = (np.round(beats_s * rate_hz).astype(int)[:, None] + offsets).clip(0)
    shift = round(random.normal(0.01, 0.02) * rate_hz)
    taper = np.hanning(len(offsets)) ** 0.3
    for lead in leads:
        waves = levelled(lead[index]) * taper
        lead[index] += (0 if remove else random.uniform(-0.9, 1.3)) * np.roll(
            waves, shift, axis=1
        ) * taper - waves


def follow_the_rate(
    random: Generator, leads: Floats, rate_hz: float, beats_s: Floats, sinus_s: Floats
) -> None:
    """In a strain or in exercise, sinus beats change by degrees: the P wave grows and closes in,
    the T wave shifts, and the axis turns."""
    logs = ndimage.gaussian_filter1d(ndimage.median_filter(np.log(sinus_s), 5), 1.5)
    effort = np.interp(np.arange(leads.shape[1]) / rate_hz, beats_s, np.median(logs) - logs)
    effort = (effort / max(np.abs(effort).max(), 0.15)).astype(np.float32)
    for from_s, to_s, spread in ((-0.26, -0.06, 0.7), (-0.07, 0.08, 0.25), (0.1, 0.4, 0.5)):
        offsets = np.arange(round(from_s * rate_hz), round(to_s * rate_hz))
        index = (np.round(beats_s * rate_hz).astype(int)[:, None] + offsets).clip(
            0, len(effort) - 1
        )
        taper = np.hanning(len(offsets)) ** 0.3
        for lead in leads:
            waves = levelled(lead[index]) * taper
            turned = np.roll(waves, round(random.normal(0, 0.1) * len(offsets)), axis=1)
            change = random.normal(0, spread) * waves + random.uniform(0, spread) * (turned - waves)
            lead[index] += effort[index] * change * taper


def add_fibrillation_waves(random: Generator, leads: Floats, rate_hz: float, level: Floats) -> None:
    """`level` is 1 at the samples in fibrillation."""
    band = signal.butter(2, (4.5, 8), "band", fs=rate_hz, output="sos")
    for lead in leads:
        waves = signal.sosfilt(band, random.normal(size=len(lead)))
        lead += log_uniform(random, 0.004, 0.04) * _height(lead) / waves.std() * level * waves


def _height(lead: Floats) -> float:
    return float(np.median(np.ptp(lead[: len(lead) // 256 * 256].reshape(-1, 256), axis=1)))


def other_leads(random: Generator, leads: Floats, count: int) -> Floats:
    """The recorded ones in any order, or views from the directions between them."""
    if count <= len(leads) and random.random() < 0.6:
        return leads[random.permutation(len(leads))[:count]]
    scaled = leads / np.diff(leads).std(axis=1, keepdims=True).clip(1e-9)
    return random.normal(size=(count, len(leads))).astype(np.float32) @ scaled


def add_noise(random: Generator, leads: Floats, rate_hz: float, noises: Sequence[Floats]) -> None:
    """Recorded wander, muscle or electrode noise, steady or in bursts, and stray spikes."""
    count = leads.shape[1]
    seconds = np.arange(count) / rate_hz
    for lead in leads:
        height = _height(lead)
        kind = random.random()
        if kind < 0.25:
            continue
        if kind < 0.35:
            places = random.integers(
                0, count, int(log_uniform(random, 0.01, 0.2) * seconds[-1]) + 1
            )
            pulses = np.bincount(places, random.normal(size=len(places)), count) * height
            lead += np.convolve(pulses, np.hanning(random.integers(3, 14)), "same")
            continue
        noise = noises[random.integers(len(noises))]
        noise = noise.take(random.integers(len(noise)) + np.arange(count), mode="wrap")
        if kind < 0.65:
            lead += height * log_uniform(random, 0.01, 0.15) * noise
        else:
            bursts = wandering(random, int(seconds[-1]) + 2, 8) - random.uniform(0.5, 1.8)
            level = np.interp(seconds, np.arange(len(bursts)), (2 * bursts).clip(0, 1))
            lead += height * log_uniform(random, 0.1, 0.8) * level * noise
