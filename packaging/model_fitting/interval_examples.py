"""Windows of intervals to fit on: as annotated, varied, with faults added, and simulated."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from fitting import faults
from numpy.random import Generator

from hrvworkbench.classify.rhythm_inputs import Timing, rhythm_inputs
from hrvworkbench.model.arrays import Bools, Floats
from hrvworkbench.model.beats import Label
from hrvworkbench.model.settings.presets import preset
from model_fitting.databases import Record
from model_fitting.rhythm import UNKNOWN, Rhythm, Setting
from model_fitting.sinus import (
    breathing,
    log_uniform,
    quickly_breathing,
    sinus_intervals,
    slowings,
    wandering,
)
from model_fitting.targets import overlooked_beats, targets_of

NOBODY = -1
# Window lengths in beats, with the share of all beats in each: a strip up to part of a long record.
LENGTHS = {16: 0.015, 64: 0.06, 160: 0.125, 320: 0.5, 640: 0.3}
_SHARES = {
    "mitdb": 0.12, "svdb": 0.13, "qtdb": 0.04, "nsrdb": 0.08, "holter": 0.02, "vitaldb": 0.21,
    "gudb": 0.04, "afdb": 0.04, "exercise": 0.08, "animals": 0.01, "reflexes": 0.01,
    "simulated": 0.19, "simulated animal": 0.03,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Examples:
    """Windows of one length, along the first axis."""

    inputs: Floats
    targets: Floats
    folds: np.ndarray  # Of the person behind each window, or NOBODY.
    leads: Floats | None = None


def interval_examples(
    records: tuple[Record, ...], folds: dict[str, int], beat_count: int, seed: int
) -> list[Examples]:
    random = np.random.default_rng(seed)
    sources: dict[str, list[tuple[Rhythm, int]]] = {}
    for record in records:
        sources.setdefault(record.database, []).append((_as_human(record), folds[record.person]))
    examples = []
    for length, share in LENGTHS.items():
        windows = _windows(random, sources, length)
        inputs, targets, people = zip(
            *(next(windows) for _ in range(round(share * beat_count / length))), strict=True
        )
        examples.append(Examples(np.stack(inputs), np.stack(targets), np.array(people)))
    return examples


def rare_interval_examples(beat_count: int, seed: int) -> list[Examples]:
    """A sinus rhythm that no database has, and that would pass for fibrillation."""
    random, length, windows = np.random.default_rng(seed), 320, []
    for _ in range(beat_count // length):
        rhythm = _recorded(random, Rhythm.sinus(quickly_breathing(random, length)))
        timing = Timing.of(rhythm.intervals_s, _known(random, length), False)
        windows.append((rhythm_inputs(timing), targets_of(rhythm, timing)))
    inputs, targets = (np.array(arrays, np.float16) for arrays in zip(*windows, strict=True))
    return [Examples(inputs, targets, np.full(len(windows), NOBODY))]


def _as_human(record: Record) -> Rhythm:
    rhythm = record.rhythm
    if record.database != "animals":
        return rhythm
    species = preset(record.stem.name.split("_")[0].lower())
    return rhythm.with_intervals(rhythm.intervals_s / species.beats.rhythm_scale)


def _windows(
    random: Generator, sources: dict[str, list[tuple[Rhythm, int]]], length: int
) -> Iterator[tuple[Floats, Floats, int]]:
    while True:
        source = str(random.choice(list(_SHARES), p=list(_SHARES.values())))
        # Some windows are part of a longer record, in which a run may have begun long before.
        context = (
            1200
            if length > 300 and random.random() < (0.7 if source == "exercise" else 0.25)
            else 0
        )
        animal, wanted = "animal" in source, int(1.4 * length) + context
        if source.startswith("simulated"):
            rhythm, fold = Rhythm.sinus(sinus_intervals(random, wanted, animal)), NOBODY
            fault_share = 0.45
        else:
            whole, fold = sources[source][random.integers(len(sources[source]))]
            rhythm = _excerpt(random, whole, wanted)
            if not animal:
                rhythm.labels[overlooked_beats(rhythm)] = UNKNOWN
            rhythm = varied(random, rhythm) if random.random() < 0.7 else rhythm
            fault_share = 0.35 if rhythm.nn.mean() > 0.97 else 0.08
        if context and not animal and random.random() < 0.15:
            rhythm = faults.with_runs(random, rhythm)
        if random.random() < 0.04:
            rhythm = faults.with_fibrillation(random, rhythm)
        while random.random() < fault_share:
            rhythm, fault_share = _with_fault(random, rhythm), 0.3
        if len(rhythm) >= length:
            rhythm = _recorded(random, rhythm[: length + context])
            known, first = _known(random, len(rhythm)), (len(rhythm) - length) // 2
            timing = Timing.of(rhythm.intervals_s, known, animal)
            arrays = rhythm_inputs(timing), targets_of(rhythm, timing)
            inputs, targets = (
                array[:, first : first + length].astype(np.float16) for array in arrays
            )
            yield inputs, targets, fold


def _excerpt(random: Generator, whole: Rhythm, count: int) -> Rhythm:
    first = random.integers(max(len(whole) - count, 0) + 1)
    if len(whole) >= count or not whole.nn.all():
        return whole[first : first + count]
    # A short clean record is repeated, with the seams left out of the lesson.
    longer = whole[np.arange(count) % len(whole)]
    longer.labels[len(whole) - 1 :: len(whole)] = UNKNOWN
    return longer


def varied(random: Generator, rhythm: Rhythm) -> Rhythm:
    """The same beats in another heart: faster or slower, steadier or livelier."""
    logs = np.log(rhythm.intervals_s)
    middle = np.median(logs)
    healthy = rhythm.nn.mean() > 0.99 and not np.any(rhythm.setting == Setting.FIBRILLATION)
    logs = (logs - middle) * log_uniform(random, *((0.6, 1.7) if healthy else (0.8, 1.2)))
    if rhythm.broken.any():  # A missed beat must still double its interval.
        logs = np.log(rhythm.intervals_s) - middle
    mean_s = float(np.clip(np.exp(middle + 0.18 * random.normal()), 0.33, 1.6))
    if random.random() < 0.35:
        logs += breathing(random, len(logs), mean_s, log_uniform(random, 0.005, 0.06))
    if random.random() < 0.1:
        logs += slowings(random, len(logs), log_uniform(random, 0.05, 0.2))
    logs += random.uniform(0, 0.04) * wandering(random, len(logs), 40)
    return rhythm.with_intervals(mean_s * np.exp(logs))


def _with_fault(random: Generator, rhythm: Rhythm) -> Rhythm:
    choices = (
        (0.2, lambda: faults.with_ectopy(random, rhythm, Label.VENTRICULAR)),
        (0.27, lambda: faults.with_ectopy(random, rhythm, Label.SUPRAVENTRICULAR)),
        (0.12, lambda: faults.with_runs(random, rhythm)),
        (0.04, lambda: faults.with_pauses(random, rhythm)),
        (0.15, lambda: faults.with_missed_beats(random, rhythm)),
        (0.12, lambda: faults.with_extra_beats(random, rhythm)),
        (0.02, lambda: faults.with_extra_beats(random, rhythm, Label.VENTRICULAR)),
        (0.08, lambda: faults.with_misplaced_beats(random, rhythm)),
    )
    return choices[random.choice(len(choices), p=[share for share, _ in choices])][1]()


def _recorded(random: Generator, rhythm: Rhythm) -> Rhythm:
    """As a recorder with a coarser clock would have it."""
    rate_hz = random.choice([128, 250, 1000, 1e6], p=[0.12, 0.13, 0.25, 0.5])
    ticks = np.round(np.cumsum(rhythm.intervals_s) * rate_hz)
    return rhythm.with_intervals(np.diff(ticks, prepend=0).clip(1) / rate_hz)


def _known(random: Generator, count: int) -> Bools:
    share = log_uniform(random, 0.003, 0.1) if random.random() < 0.1 else 0
    lost = random.random(count) < share
    return ~(lost | np.roll(lost, random.integers(2)))
