"""Ectopic beats and a recorder's mistakes, put into a rhythm with their true labels."""

import numpy as np
from numpy.random import Generator

from hrvworkbench.model.arrays import Ints
from hrvworkbench.model.beats import Label
from model_fitting.rhythm import Rhythm, Setting
from model_fitting.sinus import fibrillation_intervals, log_uniform, wandering

_SHORTEST_COUPLING_S = 0.24


def with_ectopy(random: Generator, rhythm: Rhythm, kind: Label) -> Rhythm:
    """Premature beats of one focus, scattered or in a pattern. The beat count stays the same."""
    rhythm = rhythm[:]
    intervals_s, sinus_s, free = rhythm.intervals_s, rhythm.intervals_s.copy(), rhythm.nn
    steps = np.abs(np.diff(np.log(sinus_s)))
    # A beat less early than the rhythm's own steps could not be told from them by anyone.
    least = float(np.clip(2.5 * np.median(steps), 0.08, 0.28))
    early, scatter = random.uniform(least, 0.48), log_uniform(random, 0.005, 0.07)
    reset, fixed = random.uniform(0, 0.7), random.random() < 0.5
    pairs = random.choice([0, 0, 0.1, 0.5])
    for index in _places(random, len(rhythm)):
        last = index + (random.random() < pairs)
        if last + 1 >= len(rhythm) or not free[index : last + 2].all():
            continue
        usual_s = sinus_s[max(index - 8, 0) : index + 1].mean() if fixed else sinus_s[index]
        share = 1 - np.clip(early + scatter * random.normal(size=last - index + 1), least, 0.6)
        coupling_s = np.minimum(share * usual_s, (1 - least) * sinus_s[index])
        if coupling_s.min() < _SHORTEST_COUPLING_S:
            continue
        intervals_s[index : last + 1] = coupling_s
        made_up = 1 if kind is Label.VENTRICULAR else reset + 0.1 * random.normal()
        intervals_s[last + 1] += max(made_up * (sinus_s[last] - coupling_s[-1]), 0)
        rhythm.labels[index : last + 1], free[index : last + 2] = kind, False
    return rhythm


def with_runs(random: Generator, rhythm: Rhythm) -> Rhythm:
    """Atrial tachycardia, which starts and stops within a beat or two."""
    rhythm = rhythm[:]
    for _ in range(1 + random.poisson(1.0)):
        shortest, longest = ((3, 12), (3, 40), (20, 200), (100, 2000))[random.integers(4)]
        length = int(log_uniform(random, shortest, longest))
        if length > 0.7 * len(rhythm):
            continue
        first = random.integers(1, len(rhythm) - length - 1)
        run = slice(first, first + length)
        cycle_s = min(random.uniform(0.42, 0.75) * rhythm.intervals_s[first - 1], 0.75)
        if length > 40:  # Only a true tachycardia lasts.
            cycle_s = min(cycle_s, random.uniform(0.3, 0.55))
        if (
            cycle_s < _SHORTEST_COUPLING_S
            or np.mean(rhythm.labels[run] != 0) > 0.02
            or rhythm.setting[run].any()
        ):
            continue
        logs = log_uniform(random, 0.003, 0.08) * random.normal(size=length)
        logs += random.uniform(0, 0.04) * wandering(random, length, 15)
        logs[0] += random.uniform(-0.1, 0.15)
        rhythm.intervals_s[run], rhythm.labels[run] = cycle_s * np.exp(logs), Label.SUPRAVENTRICULAR
        rhythm.broken[run] = False
        rhythm.intervals_s[run.stop] *= random.uniform(0.95, 1.5)
    return rhythm


def with_fibrillation(random: Generator, rhythm: Rhythm) -> Rhythm:
    """Throughout or in one spell. Ventricular beats stay, and come early as before."""
    rhythm = rhythm[:]
    first, stop = np.sort(random.integers(-len(rhythm), 2 * len(rhythm), 2)).clip(0, len(rhythm))
    spell = slice(first, stop) if stop - first > 60 and random.random() < 0.5 else slice(None)
    labels = rhythm.labels[spell]
    intervals_s, ventricular = (
        fibrillation_intervals(random, len(labels)),
        labels == Label.VENTRICULAR,
    )
    usual_s = np.median(intervals_s)
    intervals_s[ventricular] = (
        random.uniform(0.55, 0.8) * usual_s * random.normal(1, 0.06, ventricular.sum())
    )
    intervals_s[1:][ventricular[:-1] & ~ventricular[1:]] *= 1.3
    labels[~ventricular] = Label.NORMAL
    rhythm.intervals_s[spell], rhythm.broken[spell] = intervals_s, False
    rhythm.setting[spell] = Setting.FIBRILLATION
    return rhythm


def with_pauses(random: Generator, rhythm: Rhythm) -> Rhythm:
    """Blocked beats and sinus arrest. In a steady rhythm, a shorter pause stands out too."""
    rhythm = rhythm[:]
    chosen = random.integers(0, len(rhythm), 1 + random.poisson(1.5))
    least = np.clip(1.25 + 10 * np.median(np.abs(np.diff(np.log(rhythm.intervals_s)))), 1.35, 1.7)
    rhythm.intervals_s[chosen] *= random.uniform(least, random.choice([1.8, 2.1, 4]), len(chosen))
    rhythm.broken[chosen] = True
    return rhythm


def with_two_to_one_block(random: Generator, rhythm: Rhythm) -> Rhythm:
    """Spells at half the rate. The sinus rhythm between them starts at a stroke, as a run does."""
    borders = np.cumsum(random.integers(15, 150, len(rhythm) // 15 + 1))
    blocked = (np.searchsorted(borders, np.arange(len(rhythm))) + random.integers(2)) % 2 == 1
    rhythm = rhythm.with_intervals(rhythm.intervals_s * (1 + blocked))[:]
    rhythm.broken[blocked] = True
    return rhythm


def with_missed_beats(random: Generator, rhythm: Rhythm) -> Rhythm:
    missed = random.random(len(rhythm)) < _fault_shares(random, len(rhythm))
    if random.random() < 0.2:  # A weak signal, of which every second beat is lost for a while.
        missed[::2] |= (wandering(random, len(rhythm), 30) > random.uniform(0.8, 1.8))[::2]
    kept = np.flatnonzero(~missed)
    if len(kept) < 2:
        return rhythm
    left = rhythm[kept].with_intervals(np.diff(np.cumsum(rhythm.intervals_s)[kept], prepend=0))
    left.broken[np.diff(kept, prepend=-1) > 1] = True
    return left


def with_extra_beats(random: Generator, rhythm: Rhythm, kind: Label = Label.ARTEFACT) -> Rhythm:
    """False detections, or interpolated ventricular beats, which leave the others in place."""
    split = random.random(len(rhythm)) < _fault_shares(random, len(rhythm))
    longer = rhythm[np.repeat(np.arange(len(rhythm)), 1 + split)]
    firsts = np.flatnonzero(split) + np.arange(split.sum())
    low, high = (0.12, 0.88) if kind is Label.ARTEFACT else (0.38, 0.55)
    shares = random.uniform(low, high, len(firsts))
    longer.intervals_s[firsts] *= shares
    longer.intervals_s[firsts + 1] *= 1 - shares
    longer.labels[firsts] = kind
    return longer


def with_misplaced_beats(random: Generator, rhythm: Rhythm) -> Rhythm:
    """A mark on the wrong wave, early or late."""
    rhythm = rhythm[:]
    intervals_s = rhythm.intervals_s
    least = np.clip(5 * np.median(np.abs(np.diff(np.log(intervals_s)))), 0.06, 0.35)
    chosen = np.flatnonzero(random.random(len(rhythm) - 1) < _fault_shares(random, len(rhythm))[1:])
    for index in chosen:
        room_s = intervals_s[index : index + 2].min()
        shift_s = room_s * log_uniform(random, least, 0.5) * random.choice([-1, 1])
        intervals_s[index : index + 2] += shift_s, -shift_s
    rhythm.broken[chosen] = rhythm.broken[chosen + 1] = True
    return rhythm


def _places(random: Generator, count: int) -> Ints:
    if random.random() < 0.6:
        return np.flatnonzero(random.random(count) < log_uniform(random, 0.003, 0.3))
    in_spell = wandering(random, count, log_uniform(random, 10, 100)) > random.uniform(-2.5, 1)
    places = np.arange(random.integers(4), count, random.choice([2, 2, 3, 3, 3, 4, 5]))
    return places[in_spell[places]]


def _fault_shares(random: Generator, count: int) -> np.ndarray:
    """The chance of a fault at each beat: even throughout, or in bursts as with a loose strap."""
    if random.random() < 0.65:
        return np.full(count, log_uniform(random, 0.003, 0.22))
    return random.uniform(0.2, 0.6) * (wandering(random, count, 12) > random.uniform(0.8, 2))
