"""Beat detection and pacing spikes on public recordings, and speed on a simulated day.

Run as `python tests/benchmarks/detection.py [SECTION ...]`. SleepECG and NeuroKit2 are measured
beside the program where they are installed.
"""

import argparse
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import numpy as np
import wfdb
from scipy import signal

import hrvworkbench as hw
from hrvworkbench.ecg import find_beats, ranked_leads, redetect, snap_to_peak
from hrvworkbench.model.arrays import Bools, Floats, nearest_index
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Span
from hrvworkbench.simulate.rhythm import intervals_following, resting_intervals
from hrvworkbench.simulate.waveforms import EcgShape, simulate_ecg

STANDARD = hw.preset("standard")
PACED = ("102", "104", "107", "217")
# DS2 of de Chazal et al. 2004, which was left out when the detector was tuned.
HELD_OUT = (100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210, 212, 213, 214, 219, 221, 222)
HELD_OUT += (228, 231, 232, 233, 234)


@dataclass(frozen=True)
class Record:
    name: str
    samples: Floats
    rate_hz: float
    times_s: Floats
    symbols: np.ndarray
    rhythms: frozenset[str] = frozenset()
    blocked_s: tuple[float, ...] = ()

    @property
    def ecg(self) -> Signal:
        return Signal.from_samples(self.samples, self.rate_hz)


@cache
def annotated(stem: Path, channel: int = 0, extension: str = "atr") -> Record:
    record, marks = wfdb.rdrecord(str(stem), channels=[channel]), wfdb.rdann(str(stem), extension)
    is_beat = np.isin(marks.symbol, list("NLRBAaJSVrFejnE/fQ?"))
    return Record(
        stem.name,
        record.p_signal[:, 0].astype(np.float32),
        record.fs,
        marks.sample[is_beat] / record.fs,
        np.array(marks.symbol)[is_beat],
        frozenset(note.strip("\0") for note in marks.aux_note),
        tuple(marks.sample[np.array(marks.symbol) == "x"] / record.fs),
    )


def mitdb(data: Path, channel: int = 0) -> list[Record]:
    return [annotated(path.with_suffix(""), channel) for path in sorted(data.glob("mitdb/*.atr"))]


def resampled(record: Record, rate_hz: int) -> Record:
    ratio = Fraction(rate_hz, round(record.rate_hz))
    samples = signal.resample_poly(record.samples, ratio.numerator, ratio.denominator)
    return replace(record, samples=samples, rate_hz=rate_hz)


def with_noise(record: Record, noise: Floats, snr_db: float) -> Record:
    """Signal power is the QRS height squared over 8, and noise power that within each second."""
    marks = np.round(record.times_s[5:305] * record.rate_hz).astype(int)
    height = np.median(np.ptp(record.samples[marks[:, None] + np.arange(-18, 19)], axis=1))
    power = noise[: 1800 * 360].reshape(-1, 360).var(axis=1).mean()
    gain = np.sqrt(height**2 / 8 / power / 10 ** (snr_db / 10))
    return replace(record, samples=record.samples + gain * noise[: len(record.samples)])


def exercise(noise: Floats) -> Record:
    """A simulated ramp to 200 bpm and recovery, with tall T waves."""
    ramp = intervals_following(
        lambda s: 60000 / np.interp(s, [0, 600, 700, 900], [60, 200, 200, 100]), 900
    )
    times_s = np.cumsum(ramp) / 1000
    samples = simulate_ecg(Beats.unlabelled(times_s), 360, EcgShape(t_wave_mv=0.6))
    return with_noise(Record("exercise", samples, 360, times_s, np.empty(0)), noise, 6)


def matched(times_s: Floats, others_s: Floats, tolerance_s: float = 0.15) -> Bools:
    """Which times have a partner among the others, one to one."""
    if not len(times_s) or not len(others_s):
        return np.zeros(len(times_s), bool)
    nearest = nearest_index(others_s, times_s)
    mutual = nearest_index(times_s, others_s)[nearest] == np.arange(len(times_s))
    return mutual & (np.abs(others_s[nearest] - times_s) <= tolerance_s)


def f1_pct(pairs: Iterable[tuple[Floats, Floats]], tolerance_s: float = 0.15) -> float:
    counts = [(matched(a, b, tolerance_s).sum(), len(a) + len(b)) for a, b in pairs]
    hits, total = np.sum(counts, axis=0)
    return 200 * hits / total


def detectors() -> dict[str, Callable[[Floats, float], Floats]]:
    found = {"ours": hw.detect_beats}
    if find_spec("sleepecg"):
        import sleepecg

        found["SleepECG"] = lambda ecg, rate: sleepecg.detect_heartbeats(ecg, rate) / rate
    if find_spec("neurokit2"):
        import neurokit2 as nk

        found["NeuroKit2"] = lambda ecg, rate: (
            nk.ecg_findpeaks(nk.ecg_clean(ecg, rate), rate)["ECG_R_Peaks"] / rate
        )
    return found


def cases(data: Path) -> Iterator[tuple[str, Iterable[Record]]]:
    first = mitdb(data)
    yield "MIT-BIH, first channel", first
    yield "  DS2 only", [record for record in first if int(record.name) in HELD_OUT]
    yield "  paced records only", [record for record in first if record.name in PACED]
    yield "  inverted", (replace(record, samples=-record.samples) for record in first)
    for rate_hz in (128, 250, 1000):
        yield f"  at {rate_hz} Hz", map(partial(resampled, rate_hz=rate_hz), first)
    yield "MIT-BIH, second channel", mitdb(data, 1)
    yield "Noise stress, 118e_6", [annotated(data / "noise" / "118e_6")]
    for kind in ("bw", "ma", "em"):
        noise = wfdb.rdrecord(str(data / "noise" / kind), channels=[1]).p_signal[:, 0]
        yield f"MIT-BIH + {kind}, 6 dB", map(partial(with_noise, noise=noise, snr_db=6), first)
        yield f"Exercise + {kind}, 6 dB", [exercise(noise)]


def report_detection(data: Path) -> None:
    """F1 in percent, and CPU seconds."""
    peers = detectors()
    for title, records in cases(data):
        pairs: dict[str, list[tuple[Floats, Floats]]] = {name: [] for name in peers}
        cpu_s = dict.fromkeys(peers, 0.0)
        for record in records:
            samples = record.samples.astype(float)
            for name, detector in peers.items():
                start_s = time.process_time()
                pairs[name].append((record.times_s, detector(samples, record.rate_hz)))
                cpu_s[name] += time.process_time() - start_s
        print(f"{title:26}", *(f"{n} {f1_pct(pairs[n]):.2f} ({cpu_s[n]:.2f} s) " for n in peers))


def report_pacing(data: Path) -> None:
    """Which records are said to be paced, in either lead."""
    for path in sorted([*data.glob("mitdb/*.atr"), *data.glob("qtdb/*.atr")]):
        leads = (annotated(path.with_suffix(""), channel).ecg for channel in (0, 1))
        shares = [find_beats(ecg, STANDARD).signs.paced.total_s / ecg.duration_s for ecg in leads]
        if any(shares) or path.stem in PACED:
            print(f"{path.stem}, paced {path.stem in PACED}:", *(f"{s:.0%}" for s in shares))


def marked_steps_ms(record: Record) -> tuple[Floats, Floats]:
    """Times and sizes of the successive differences between beats that are marked as sinus.

    The marks wander within the complex, so each is first slid onto the median complex.
    """
    sinus = np.isin(record.symbols, list("NLR"))
    band = signal.butter(2, [3, 30], "band", fs=record.rate_hz, output="sos")
    reach, slack = round(0.08 * record.rate_hz), round(0.06 * record.rate_hz)
    marks = np.round(record.times_s * record.rate_hz).astype(int)
    around = marks[:, None] + np.arange(-reach - slack, reach + slack + 1)
    rows = signal.sosfiltfilt(band, record.samples).take(around, mode="clip")
    typical = np.median(rows[sinus, slack:-slack], axis=0)
    shifts = [np.correlate(row, typical - typical.mean()).argmax() for row in rows]
    sinus[np.searchsorted(record.times_s, record.blocked_s).clip(0, len(sinus) - 1)] = False
    kept = np.convolve(sinus, np.ones(3), "valid") == 3
    return record.times_s[1:-1][kept], 1000 * np.diff(marks + shifts, 2)[kept] / record.rate_hz


def report_rmssd(data: Path) -> None:
    """RMSSD from the raw ECG with no edits, on the records in sinus rhythm."""
    errors = []
    for record in mitdb(data):
        is_sinus = np.isin(record.symbols, list("NLR")).mean() >= 0.9
        if not is_sinus or record.rhythms & {"(AFIB", "(AFL", "(BII"}:
            continue
        times_s, steps_ms = marked_steps_ms(record)
        result = hw.analyze(hw.from_ecg(record.samples, record.rate_hz), only=["time"])
        ours_ms, marked_ms = result.measures["rmssd_ms"], np.sqrt(np.mean(steps_ms**2))
        errors.append(abs(ours_ms / marked_ms - 1))
        if errors[-1] > 0.05:
            wild = np.abs(steps_ms) > 150
            print(
                f"{record.name}: {ours_ms:.1f} ms, marks {marked_ms:.1f} ms; without their "
                f"{wild.sum()} steps over 150 ms {np.sqrt(np.mean(steps_ms[~wild] ** 2)):.1f} ms; "
                f"those are at {np.unique(times_s[wild].round()).astype(int).tolist()} s"
            )
    agreeing = np.sum(np.array(errors) <= 0.05)
    print(f"{agreeing} of {len(errors)} within 5 %, median error {np.median(errors):.1%}")


def report_leads(data: Path) -> None:
    """The automatic lead on MIT-BIH; and, where nobody marked beats, how well leads agree."""
    pairs: dict[str, list[tuple[Floats, Floats]]] = {"best lead": [], "both leads": []}
    for first, second in zip(mitdb(data), mitdb(data, 1), strict=True):
        lead, other = ranked_leads([second.ecg, first.ecg], STANDARD.beats)
        pairs["best lead"].append((first.times_s, hw.detect_beats(lead.samples, lead.rate_hz)))
        both = find_beats(lead, STANDARD, others=[other])
        pairs["both leads"].append((first.times_s, both.times_s))
    for title, found in pairs.items():
        print(f"MIT-BIH, {title}, the second channel offered first: F1 {f1_pct(found):.2f}")
    spiked = [annotated(path.with_suffix("")) for path in sorted(data.glob("spikes/*.atr"))]
    found = [(item.times_s, hw.detect_beats(item.samples, item.rate_hz)) for item in spiked]
    print(f"With a spike between the beats: F1 {f1_pct(found):.2f}")
    devices = ["actiwave.edf", "biopac.acq", "faros.EDF", "ishne_holter.ecg", "opensignals.txt"]
    devices += ["atrial_fibrillation.mat", "watch_ecg_decimal_comma.csv"]
    paths = [*sorted(data.glob("breathing/*Signals.csv")), *(data / "devices" / n for n in devices)]
    for path in paths:
        recording = hw.read(path, rate_hz=128 if path.suffix == ".mat" else None)
        beats = find_beats(recording.ecg, STANDARD)
        leads_s = [find_beats(lead, STANDARD).times_s for lead in recording.leads]
        agreement = f"{f1_pct(combinations(leads_s, 2)):.2f}" if len(leads_s) > 1 else "-"
        print(
            f"{path.name}: {len(beats)} beats, {beats.noise.total_s:.0f} s of noise, "
            f"F1 between leads {agreement}"
        )


def report_animals(data: Path) -> None:
    for path in sorted(data.glob("animals/*.qrs")):
        record = annotated(path.with_suffix(""), extension="qrs")
        beats = find_beats(record.ecg, hw.preset(record.name.split("_")[0].lower()))
        print(
            f"{record.name}: F1 {f1_pct([(record.times_s, beats.times_s)], 0.025):.2f} within "
            f"25 ms, {np.count_nonzero(beats.labels)} of {len(beats)} beats not normal"
        )


def report_timing(data: Path) -> None:
    times_s = np.cumsum(resting_intervals(600)) / 1000
    for rate_hz in (100, 128, 250, 1000):
        found_s = hw.detect_beats(simulate_ecg(Beats.unlabelled(times_s), rate_hz), rate_hz)
        print(f"{rate_hz} Hz: SD of the timing error {1000 * np.std(found_s - times_s):.2f} ms")


def cpu_ms(job: Callable[[], object]) -> float:
    start_s = time.process_time()
    job()
    return 1000 * (time.process_time() - start_s)


def report_day(data: Path) -> None:
    """Finding and labelling a day in two leads: the MIT-BIH records end to end, and simulated."""
    hour = simulate_ecg(Beats.unlabelled(np.cumsum(resting_intervals(3610)) / 1000))[:900_000]
    noise = wfdb.rdrecord(str(data / "noise" / "em"), channels=[1]).p_signal[:, 0]
    clean = np.tile(hour.astype(np.float32), 24)
    noisy = clean.copy()
    noisy[: 8 * len(hour)] += np.resize(5 * signal.resample_poly(noise, 25, 36), 8 * len(hour))
    real = [
        np.concatenate([item.samples for item in mitdb(data, channel)], dtype=np.float32)
        for channel in (0, 1)
    ]
    days = {
        "MIT-BIH, 360 Hz": (real, 360),
        "simulated, 250 Hz, one lead noisy for 8 hours": ([noisy, -clean], 250),
        "simulated, 250 Hz": ([clean, -clean], 250),
    }
    for title, (leads, rate_hz) in days.items():
        ecg, other = (Signal.from_samples(lead, rate_hz) for lead in leads)
        job, calls_s = partial(find_beats, ecg, STANDARD, others=[other]), []
        taken_ms = min(cpu_ms(job) for _ in range(3))
        beats = job(progress=lambda _, log=calls_s: log.append(time.process_time()))
        tracemalloc.start()
        job()
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{title}: {taken_ms / 1000:.2f} s, {peak_mb:.0f} MB beside the samples, "
            f"at most {1000 * np.diff(calls_s).max():.0f} ms between progress reports"
        )
    jobs = {
        "snap_to_peak": partial(snap_to_peak, ecg, beats.times_s[5000], beats, STANDARD),
        "redetect, 10 s": partial(redetect, ecg, Span(5000, 5010), STANDARD),
        "ranking 3 leads": partial(ranked_leads, [ecg] * 3, STANDARD.beats),
    }
    print(*(f"{name}: {cpu_ms(job):.1f} ms" for name, job in jobs.items()), sep="\n")


SECTIONS = {
    "detection": report_detection,
    "pacing": report_pacing,
    "rmssd": report_rmssd,
    "leads": report_leads,
    "animals": report_animals,
    "timing": report_timing,
    "day": report_day,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}")
    warnings.simplefilter("ignore")
    for name in arguments.sections or SECTIONS:
        print(f"\n== {name}")
        SECTIONS[name](arguments.data)


if __name__ == "__main__":
    main()
