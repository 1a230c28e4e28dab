"""LF and HF through a stretch: each unbroken piece is tracked on its own, on a common clock."""

from dataclasses import dataclass

import numpy as np

from hrvworkbench.analysis.breathing_rate import BreathingRate
from hrvworkbench.exercise.breathing.autocorrelation import map_frequencies_hz
from hrvworkbench.exercise.breathing.decomposition import Tones
from hrvworkbench.exercise.breathing.details import BandTrack, Caution, Tracks, WignerVilleMap
from hrvworkbench.exercise.breathing.filters import low_pass, low_pass_gain
from hrvworkbench.exercise.breathing.heart_rate import heart_rate_parts, unbroken_pieces
from hrvworkbench.exercise.breathing.tracker import strongest_in, track
from hrvworkbench.model.arrays import Bools, Floats, Ints, true_runs
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress, part_of
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.breathing import BreathingSettings
from hrvworkbench.model.spans import Span, Spans
from hrvworkbench.preprocessing.series import NNSeries
from hrvworkbench.preprocessing.stretch import Stretch

UNSURE_BELOW = 0.2  # Noise alone gives a confidence of up to about this.
LEAST_PIECE_S = 60.0
# Instants inside a wider hole get no values, even where the hole is short enough to bridge.
_WIDEST_FILLED_S = 3.0
_BRIDGED_REACH_S = 16.0
_BRIDGED_SHARE = 0.1
_MOST_MAP_ROWS = 1800
_LEAST_FILTER_GAIN = 0.5


@dataclass(frozen=True, eq=False)
class _Sheet:
    """A row for each output instant, filled in piece by piece."""

    times_s: Floats
    mean_hz: Floats
    guide_hz: Floats
    tones: Tones
    density: Floats


def hf_band_of(settings: BreathingSettings) -> str:
    """The HF band in force: standard, extended or dynamic."""
    if settings.hf_band != "estimator":
        return settings.hf_band
    return "extended" if settings.estimator == "ucr" else "dynamic"


def needs_breathing(settings: BreathingSettings) -> bool:
    return settings.estimator != "ucr" or hf_band_of(settings) == "dynamic"


def track_stretch(
    stretch: Stretch, breathing: BreathingRate | None, progress: Progress
) -> tuple[Tracks, WignerVilleMap]:
    """`breathing` may be None unless the settings `needs_breathing`."""
    settings, nn = stretch.settings, stretch.nn
    pieces = unbroken_pieces(nn, settings.resample.longest_gap_s, LEAST_PIECE_S)
    if not pieces:
        raise Unavailable(
            Code.TOO_LITTLE_DATA.notice("Needs a minute of beats without a long gap.")
        )
    sheet = _empty_sheet(stretch.span, settings.breathing)
    shares = np.cumsum([0, *map(len, pieces)]) / sum(map(len, pieces))
    for number, piece in enumerate(pieces):
        _fill(sheet, piece, breathing, settings, part_of(progress, *shares[number : number + 2]))

    times_s = sheet.times_s
    breathing_hz = confidence = np.full(len(times_s), np.nan)
    if breathing is not None:
        breathing_hz, confidence = breathing.at(times_s), breathing.confidence_at(times_s)
    cautions = _beat_cautions(sheet, nn, pieces, settings.breathing.edge_s)
    if needs_breathing(settings.breathing):
        cautions |= _breathing_cautions(breathing_hz, confidence, sheet.mean_hz, settings)
    no_beats = cautions & Caution.NO_BEATS > 0
    cautions[no_beats] = Caution.NO_BEATS
    no_hf = cautions & (Caution.NO_BEATS | Caution.NO_BREATHING) > 0
    starts, stops = true_runs(cautions & Caution.EDGE > 0)
    tracks = Tracks(
        times_s,
        np.where(no_beats, np.nan, 60 * sheet.mean_hz),
        breathing_hz,
        confidence,
        _band_track(sheet.tones, settings.bands.lf_hz, no_beats, settings.breathing),
        _band_track(sheet.tones, _hf_edges_hz(sheet, settings), no_hf, settings.breathing),
        cautions,
        Spans(times_s[starts], times_s[stops - 1]),
    )
    sheet.density[no_beats] = np.nan
    rows = slice(None, None, -(-len(times_s) // _MOST_MAP_ROWS))
    frequencies_hz = map_frequencies_hz(settings.breathing)
    return tracks, WignerVilleMap(times_s[rows], frequencies_hz, 60**2 * sheet.density[rows])


def _ticks(span: Span, rate_hz: float) -> Floats:
    """The times inside `span` of a clock that ticks at second 0."""
    return np.arange(np.ceil(span.start_s * rate_hz), np.floor(span.end_s * rate_hz) + 1) / rate_hz


def _empty_sheet(span: Span, settings: BreathingSettings) -> _Sheet:
    times_s = _ticks(span, settings.output_rate_hz)
    count = len(times_s)
    return _Sheet(
        times_s,
        np.full(count, np.nan),
        np.full(count, np.nan),
        Tones(*np.full((2, count, settings.order), np.nan)),
        np.full((count, len(map_frequencies_hz(settings))), np.nan, np.float32),
    )


def _fill(
    sheet: _Sheet,
    piece: NNSeries,
    breathing: BreathingRate | None,
    settings: Settings,
    progress: Progress,
) -> None:
    own = settings.breathing
    samples_s = _ticks(Span(piece.starts_s[0], piece.times_s[-1]), own.sampling_rate_hz)
    rows = np.flatnonzero((sheet.times_s >= samples_s[0]) & (sheet.times_s <= samples_s[-1]))
    centres = np.round((sheet.times_s[rows] - samples_s[0]) * own.sampling_rate_hz).astype(int)
    parts = heart_rate_parts(piece, samples_s, own)
    breathing_hz: Floats | None = None
    if breathing is not None:
        breathing_hz = np.interp(samples_s, breathing.times_s, breathing.rate_hz)
        breathing_hz = low_pass(breathing_hz, own.sampling_rate_hz, own.guide_cutoff_hz)
    tracked = track(parts.variation_hz, breathing_hz, centres, settings, progress)
    if own.estimator != "ucr":
        sheet.guide_hz[rows] = tracked.guide_hz
    elif breathing_hz is not None:
        sheet.guide_hz[rows] = breathing_hz[centres]
    sheet.mean_hz[rows] = parts.mean_hz[centres]
    sheet.tones.frequency_hz[rows] = tracked.tones.frequency_hz
    sheet.tones.amplitude[rows] = tracked.tones.amplitude
    sheet.density[rows] = tracked.density


def _hf_edges_hz(sheet: _Sheet, settings: Settings) -> tuple[Floats | float, Floats | float]:
    low_hz, high_hz = settings.bands.hf_hz
    band, reach_hz = hf_band_of(settings.breathing), settings.breathing.dynamic_half_width_hz
    if band == "standard":
        return low_hz, high_hz
    if band == "extended":
        return low_hz, np.maximum(sheet.mean_hz / 2, low_hz)
    return (
        np.maximum(sheet.guide_hz - reach_hz, low_hz),
        np.maximum(sheet.guide_hz + reach_hz, low_hz),
    )


def _band_track(
    tones: Tones,
    edges_hz: tuple[Floats | float, Floats | float],
    missing: Bools,
    settings: BreathingSettings,
) -> BandTrack:
    low_hz, high_hz = (np.where(missing, np.nan, edge_hz) for edge_hz in edges_hz)
    frequency_hz, amplitude_hz = strongest_in(tones, low_hz, high_hz)
    # The pedalling filter would otherwise take a quarter of the power at 0.8 Hz.
    gain = np.maximum(low_pass_gain(frequency_hz, settings.pedalling_cutoff_hz), _LEAST_FILTER_GAIN)
    return BandTrack(frequency_hz, 60 * amplitude_hz / gain, low_hz, high_hz)


def _beat_cautions(sheet: _Sheet, nn: NNSeries, pieces: list[NNSeries], edge_s: float) -> Ints:
    times_s = sheet.times_s
    starts_s, ends_s = np.array([(piece.starts_s[0], piece.times_s[-1]) for piece in pieces]).T
    wide = nn.starts_s[1:] - nn.times_s[:-1] > _WIDEST_FILLED_S
    holes = Spans(nn.times_s[:-1][wide], nn.starts_s[1:][wide])
    tracked = np.isfinite(sheet.mean_hz) & ~holes.contains(times_s)
    inner = Spans(starts_s + edge_s, ends_s - edge_s).contains(times_s)
    altered_s = np.where(nn.corrected, nn.times_s - nn.starts_s, 0)
    altered_s[1:] += nn.starts_s[1:] - nn.times_s[:-1]
    before_s, after_s = (
        np.interp(times_s + reach_s, nn.times_s, np.cumsum(altered_s))
        for reach_s in (-_BRIDGED_REACH_S, _BRIDGED_REACH_S)
    )
    bridged = after_s - before_s > _BRIDGED_SHARE * 2 * _BRIDGED_REACH_S
    return np.where(tracked, Caution.EDGE * ~inner + Caution.BRIDGED * bridged, Caution.NO_BEATS)


def _breathing_cautions(
    breathing_hz: Floats, confidence: Floats, mean_hz: Floats, settings: Settings
) -> Ints:
    fastest_hz = np.minimum(mean_hz / 2, settings.breathing.pedalling_cutoff_hz)
    return (
        Caution.NO_BREATHING * np.isnan(breathing_hz)
        + Caution.UNSURE_BREATHING * (confidence < UNSURE_BELOW)
        + Caution.SLOW_BREATHING * (breathing_hz < settings.bands.hf_hz[0])
        + Caution.FAST_BREATHING * (breathing_hz > fastest_hz)
    )
