"""Running the two networks, and reading their outputs."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from scipy.special import expit, softmax
from threadpoolctl import ThreadpoolController

from hrvworkbench.classify import network
from hrvworkbench.classify.rhythm_inputs import INPUT_COUNT, Timing, rhythm_inputs
from hrvworkbench.model.arrays import Bools, Floats, Ints, blocks, reuse_freed_memory
from hrvworkbench.model.beats import Chances, Label
from hrvworkbench.model.settings.beats import BeatSettings

# The first rows of a network's output. The rest are for the labels, in the order of `Label`.
UNFIT, BROKEN, FIBRILLATION, LABELS = range(4)
# Above this a beat or an interval is taken as faulty. At even odds, RMSSD more often read low.
DECIDING_CHANCE = 0.6
_BLOCK_BEATS = 6000
# The interval network has learnt from four times as many people, so it has a say in an ECG too.
_TIMING_SHARE = 0.3


def judge_intervals(intervals_ms: Floats, known: Bools, species: BeatSettings) -> Chances:
    """From the timing alone, for the beats at both ends of the intervals."""
    reuse_freed_memory()
    timing = Timing.of(intervals_ms / (1000 * species.rhythm_scale), known, species.is_animal)
    parts = [Chances.unjudged(1)]
    with _one_thread():
        for _, padded, inner in blocks(len(known), _BLOCK_BEATS, network.MARGIN_BEATS):
            log_odds = network.shipped("intervals").log_odds(rhythm_inputs(timing[padded]))
            parts.append(_chances(log_odds, known[padded])[inner])
    return Chances.chained(parts)


def judge_ecg(shared_inputs: Floats, leads: list[Floats], known: Bools) -> tuple[Ints, Chances]:
    """The `Label` of each beat, and the chances behind it."""
    model = network.shipped("ecg")
    with _one_thread():
        log_odds = model.log_odds(np.vstack([shared_inputs, model.merged_leads(leads)]))
        by_timing = network.shipped("intervals").log_odds(shared_inputs[:INPUT_COUNT])
    log_odds[:LABELS] += _TIMING_SHARE * (by_timing[:LABELS] - log_odds[:LABELS])
    chances = _chances(log_odds, known)
    kinds = 1 + log_odds[LABELS + 1 :].argmax(axis=0)
    least = np.where(kinds == Label.VENTRICULAR, 0.5, DECIDING_CHANCE)
    return np.where(chances.abnormal > least, kinds, Label.NORMAL).astype(np.int8), chances


def _chances(log_odds: Floats, known: Bools) -> Chances:
    unfit, broken, fibrillation = expit(log_odds[:LABELS])
    abnormal = 1 - softmax(log_odds[LABELS:], axis=0)[0]
    return Chances(abnormal, np.where(known, unfit, np.float32(np.nan)), broken, fibrillation)


@contextmanager
def _one_thread() -> Iterator[None]:
    """The products are small: more threads would spin, and take a core from the window.

    OpenBLAS can raise the flag for an invalid value from lanes that it does not use.
    """
    with _libraries().limit(limits=1, user_api="blas"), np.errstate(invalid="ignore"):
        yield


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
