"""Windows of described beats to fit on, found in ECGs by the program's own detector."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import wfdb
from fitting import ecg_variants, faults
from numpy.random import Generator
from scipy import ndimage, signal

from hrvworkbench.ecg.chunks import detect_chunks
from hrvworkbench.ecg.fusion import Fused
from hrvworkbench.ecg.labels import describe
from hrvworkbench.ecg.leads import ranked_leads
from hrvworkbench.model.arrays import Floats, nearest_index
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.progress import no_progress
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.presets import preset
from hrvworkbench.model.signals import Signal
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg
from model_fitting.databases import WITH_ECG, Record
from model_fitting.interval_examples import NOBODY, Examples, varied
from model_fitting.rhythm import UNKNOWN, Rhythm, Setting
from model_fitting.sinus import log_uniform, sinus_intervals, strains
from model_fitting.targets import overlooked_beats, targets_of

_SOURCE_HZ, _VARIANT_HZ = 500, 250
_SAME_BEAT_S = 0.15
_WINDOW_BEATS = (320, 64, 8)


@dataclass(frozen=True, eq=False)
class Case:
    """An ECG and its true beats. Their intervals end at `times_s`."""

    leads: Floats
    rate_hz: float
    times_s: Floats
    truth: Rhythm
    settings: Settings


def ecg_examples(
    records: tuple[Record, ...], folds: dict[str, int], data: Path, variant_count: int, seed: int
) -> list[Examples]:
    random, noises = np.random.default_rng(seed), _noises(data)

    def cases() -> Iterator[tuple[Case, int]]:
        for record in records:
            if record.database in (*WITH_ECG, "animals", "reflexes"):
                for case in _cases(random, record, noises, variant_count):
                    yield case, folds[record.person]
        for _ in range(2 * variant_count):
            yield _simulated(random, noises), NOBODY

    return _examples_of(random, cases())


def rare_ecg_examples(case_count: int, seed: int) -> list[Examples]:
    """Sinus rhythm between spells of block, which would pass for a run of tachycardia."""
    random = np.random.default_rng(seed)
    return _examples_of(random, ((_blocked(random), NOBODY) for _ in range(case_count)))


def _examples_of(random: Generator, cases: Iterator[tuple[Case, int]]) -> list[Examples]:
    windows: dict[tuple[int, int], list[tuple[Floats, Floats, int, Floats]]] = {}
    for case, fold in cases:
        for inputs, targets, leads in _windows(random, case):
            windows.setdefault(leads.shape[::2], []).append((inputs, targets, fold, leads))
    return [Examples(*map(np.stack, zip(*group, strict=True))) for group in windows.values()]


def _blocked(random: Generator) -> Case:
    sinus_s = sinus_intervals(random, random.choice([140, 200, 340]))
    sinus_s = (sinus_s * random.uniform(0.68, 1.05) / np.median(sinus_s)).clip(0.55, 1.3)
    rhythm = faults.with_two_to_one_block(random, Rhythm.sinus(sinus_s))
    times_s = np.cumsum(rhythm.intervals_s)
    shape = EcgShape(random.uniform(-0.3, 0.6), log_uniform(random, 0.002, 0.05))
    leads = simulate_ecg(Beats(times_s, rhythm.labels), _VARIANT_HZ, shape)[None]
    return Case(leads, _VARIANT_HZ, times_s, rhythm, Settings())


def _noises(data: Path) -> list[Floats]:
    """The first channel only: the second is for testing the detector."""
    noises = []
    for name in ("bw", "em", "ma"):
        stored = wfdb.rdrecord(str(data / "noise" / name))
        noise = signal.resample_poly(stored.p_signal[:, 0], _VARIANT_HZ, stored.fs)
        noises.append(((noise - noise.mean()) / noise.std()).astype(np.float32))
    return noises


def _cases(random: Generator, record: Record, noises: list[Floats], count: int) -> Iterator[Case]:
    (leads, rate_hz), truth = record.ecg(), record.rhythm
    if record.database == "animals":
        species = preset(record.stem.name.split("_")[0].lower())
        yield Case(leads, rate_hz, record.times_s[1:], truth, species)
        return
    for first in range(0, len(truth), 320):
        part = slice(first, first + 320)
        truth.labels[part][overlooked_beats(truth[part])] = UNKNOWN
    for chosen in filter(len, (leads, leads[:1], leads[1:])):
        yield Case(chosen, rate_hz, record.times_s[1:], truth, Settings())
    fine = signal.resample_poly(leads, _SOURCE_HZ, round(rate_hz), axis=1).astype(np.float32)
    for _ in range(count):
        length = min(random.choice([12, 70, 140, 340, 340, 660, 660, 1300]), len(truth))
        part = slice(first := random.integers(len(truth) - length + 1), first + length)
        yield _variant(random, fine, record.times_s[1:][part], truth[part], noises)


def _variant(
    random: Generator, leads: Floats, old_s: Floats, truth: Rhythm, noises: list[Floats]
) -> Case:
    rhythm, mostly_sinus = truth, truth.nn.mean() > 0.9 and not truth.setting.any()
    if mostly_sinus and random.random() < 0.45:  # The same ectopy in another sinus rhythm.
        ratios = truth.intervals_s / ndimage.median_filter(truth.intervals_s, 11, mode="mirror")
        unusual = np.where(truth.nn, 1, ratios)
        rhythm = truth.with_intervals(sinus_intervals(random, len(truth)) * unusual)
    elif random.random() < 0.6:
        rhythm = varied(random, truth)
    if mostly_sinus and random.random() < 0.15:
        rhythm = rhythm.with_intervals(rhythm.intervals_s * np.exp(strains(random, len(rhythm))))
    sinus_s = rhythm.intervals_s
    if mostly_sinus and random.random() < 0.35:
        rhythm = faults.with_ectopy(random, rhythm, Label.SUPRAVENTRICULAR)
    if mostly_sinus and random.random() < 0.3:
        rhythm = faults.with_runs(random, rhythm)
    if random.random() < 0.1:
        rhythm = faults.with_pauses(random, rhythm)
    if fibrillates := random.random() < 0.08 and not truth.setting.any():
        rhythm = faults.with_fibrillation(random, rhythm)
    new_s = np.cumsum(np.r_[0.5, rhythm.intervals_s[1:].clip(0.22, None)])
    leads = ecg_variants.retimed(leads, _SOURCE_HZ, old_s, new_s, _VARIANT_HZ)
    ecg_variants.change_p_waves(random, leads, _VARIANT_HZ, new_s[rhythm.labels != truth.labels])
    if mostly_sinus and random.random() < 0.5:
        ecg_variants.follow_the_rate(random, leads, _VARIANT_HZ, new_s, sinus_s)
    if fibrillates:
        inside = rhythm.setting == Setting.FIBRILLATION
        ecg_variants.change_p_waves(random, leads, _VARIANT_HZ, new_s[inside], remove=True)
        level = np.interp(np.arange(leads.shape[1]) / _VARIANT_HZ, new_s, inside)
        ecg_variants.add_fibrillation_waves(random, leads, _VARIANT_HZ, level)
    leads = ecg_variants.other_leads(random, leads, random.choice([1, 2, 3], p=[0.4, 0.45, 0.15]))
    if random.random() < 0.55:
        ecg_variants.add_noise(random, leads, _VARIANT_HZ, noises)
    return Case(leads, _VARIANT_HZ, new_s, rhythm, Settings())


def _simulated(random: Generator, noises: list[Floats]) -> Case:
    """Cleaner than any recording, and for animals too."""
    animal = random.random() < 0.3
    rhythm = Rhythm.sinus(sinus_intervals(random, random.choice([140, 340, 660]), animal))
    for kind in (Label.VENTRICULAR, Label.SUPRAVENTRICULAR):
        rhythm = faults.with_ectopy(random, rhythm, kind) if random.random() < 0.35 else rhythm
    for fault in (faults.with_runs, faults.with_pauses):
        rhythm = fault(random, rhythm) if random.random() < 0.2 else rhythm
    if random.random() < 0.06:
        rhythm = faults.with_fibrillation(random, rhythm)
    times_s = np.cumsum(rhythm.intervals_s)
    shape = EcgShape(random.uniform(-0.3, 0.6), log_uniform(random, 0.002, 0.05))
    leads = simulate_ecg(Beats(times_s, rhythm.labels), _VARIANT_HZ, shape)[None]
    if random.random() < 0.3:
        ecg_variants.add_noise(random, leads, _VARIANT_HZ, noises)
    if not animal:
        return Case(leads, _VARIANT_HZ, times_s, rhythm, Settings())
    half_size = Settings().changed({"beats.qrs_ms": 40, "beats.refractory_ms": 100})
    return Case(leads, 2 * _VARIANT_HZ, times_s / 2, rhythm, half_size)


def _windows(random: Generator, case: Case) -> Iterator[tuple[Floats, Floats, Floats]]:
    signals = [Signal.from_samples(lead, case.rate_hz) for lead in case.leads]
    if random.random() < 0.7:
        signals = ranked_leads(signals, case.settings.beats)
    for chunk in detect_chunks(signals, case.settings.beats, no_progress):
        found = describe(_with_some_missed(random, chunk.beats, case), chunk.traces)
        count = len(found.times_s)
        length = next((size for size in _WINDOW_BEATS if size <= count), None)
        if length is None:
            continue
        targets = targets_of(_truth_at(found.times_s, case), found.timing)
        arrays = [
            a.astype(np.float16)
            for a in (found.shared_inputs, targets, np.stack(found.lead_inputs))
        ]
        for first in np.linspace(0, count - length, round(count / length)).astype(int):
            inputs, wanted, leads = (array[..., first : first + length] for array in arrays)
            yield inputs, wanted, leads


def _with_some_missed(random: Generator, beats: Fused, case: Case) -> Fused:
    """The detector misses too few here to learn from, and misses small ectopic beats most."""
    if random.random() > 0.15 or len(beats.times_s) < 20:
        return beats
    ectopic = case.truth.labels[nearest_index(case.times_s, beats.times_s)] > 0
    kept = random.random(len(ectopic)) > np.where(ectopic, 0.15, 0.004)
    return Fused(beats.times_s[kept], beats.scores[kept], beats.borrowed[kept], beats.noise)


def _truth_at(found_s: Floats, case: Case) -> Rhythm:
    """What the reference says of each detected beat, and of the interval that ends there."""
    scale = case.settings.beats.rhythm_scale
    index = nearest_index(case.times_s, found_s)
    errors_s = (found_s - case.times_s[index]) / scale
    real = np.abs(errors_s) < _SAME_BEAT_S
    real &= nearest_index(found_s, case.times_s)[index] == np.arange(len(index))
    intervals_s = np.diff(found_s, prepend=found_s[0] - scale) / scale
    rhythm = replace(case.truth[index], intervals_s=intervals_s)
    rhythm.labels[~real] = Label.ARTEFACT
    rhythm.labels[(found_s < case.times_s[0] - 0.2) | (found_s > case.times_s[-1] + 0.2)] = UNKNOWN
    slip_s = np.abs(np.diff(errors_s, prepend=errors_s[0]))
    allowed_s = max(0.02, 2 * float(np.median(np.abs(np.diff(intervals_s)))))
    rhythm.broken[1:] |= (np.diff(index) != 1) | (slip_s[1:] > allowed_s)
    return rhythm
