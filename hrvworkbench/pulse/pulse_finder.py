"""The pulses of a whole recording, of a selection, or nearest to a click."""

from dataclasses import replace
from itertools import pairwise
from math import ceil

import numpy as np

from hrvworkbench.ecg.quality import joined
from hrvworkbench.model.beats import Beats, EcgSigns
from hrvworkbench.model.progress import Progress, no_progress, part_of
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.pulse.quality import spoilt_stretches
from hrvworkbench.pulse.timing import steadiest_positions
from hrvworkbench.pulse.upstrokes import find_upstrokes, rises_of
from hrvworkbench.pulse.wave import read_wave, upward_sign

_CHUNK_S, _CHUNK_SAMPLES, _OVERLAP_S = 1800.0, 1_000_000, 30.0
_SAME_PULSE_S, _SNAP_S = 0.2, 0.25
# An upstroke lasts about a tenth of a second, and needs a few samples.
_LEAST_RATE_HZ = 25


def find_pulses(
    source: Signal, settings: Settings, progress: Progress = no_progress, span: Span | None = None
) -> Beats:
    """Unlabelled beats, and as noise the stretches in which they cannot be timed."""
    scale, sign = settings.beats.rhythm_scale, upward_sign(source, settings.beats)
    span = span or Span(0.0, source.duration_s)
    count = max(ceil(span.duration_s / min(_CHUNK_S, _CHUNK_SAMPLES / source.rate_hz)), 1)
    parts, noise = [np.array([-np.inf])], Spans()
    for number, edges_s in enumerate(pairwise(np.linspace(*span, count + 1).tolist())):
        progress(number / count)
        own, margin_s = Span(*edges_s), _OVERLAP_S * scale
        wide = Span(own.start_s - margin_s, own.end_s + margin_s)
        if (wave := read_wave(source, wide, settings.beats, sign)) is None:
            noise |= Spans.of([own])
            continue
        pulses = find_upstrokes(wave, part_of(progress, number / count, (number + 1) / count))
        spoilt = spoilt_stretches(wave, pulses)
        noise |= spoilt.within(own)
        clear = ~spoilt.contains(wave.times_s(pulses.positions))
        # Two chunks may put a pulse on their border to either side of it.
        times_s, reach_s = (
            wave.times_s(steadiest_positions(wave, pulses, clear)),
            _SAME_PULSE_S * scale,
        )
        from_s = max(own.start_s - (reach_s if number else 0), parts[-1][-1] + reach_s)
        if len(times_s := times_s[(times_s >= from_s) & (times_s < own.end_s)]):
            parts.append(times_s)
    beats = Beats.unlabelled(np.concatenate(parts)[1:])
    is_coarse = source.rate_hz * scale < _LEAST_RATE_HZ
    signs = EcgSigns(coarse_rate_hz=source.rate_hz if is_coarse else None)
    return replace(beats, noise=joined(noise, beats.times_s), signs=signs)


def snap_to_upstroke(source: Signal, time_s: float, beats: Beats, settings: Settings) -> float:
    """The time of the greatest rise near `time_s`, else `time_s` itself."""
    scale = settings.beats.rhythm_scale
    around = Span(time_s - _OVERLAP_S * scale, time_s + _OVERLAP_S * scale)
    wave = read_wave(source, around, settings.beats, upward_sign(source, settings.beats))
    if wave is None:
        return time_s
    rises, sizes = rises_of(wave)
    times_s = wave.times_s(rises.positions)
    near = np.flatnonzero(abs(times_s - time_s) < _SNAP_S * scale)
    return float(times_s[near[sizes[near].argmax()]]) if len(near) else time_s
