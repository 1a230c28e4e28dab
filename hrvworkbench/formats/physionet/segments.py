"""Multi-segment WFDB records: a run of ordinary records, with gaps between some of them."""

from collections import defaultdict

import numpy as np

from hrvworkbench.formats.binary import with_gaps
from hrvworkbench.formats.channels import in_millivolts
from hrvworkbench.formats.limits import check_duration
from hrvworkbench.formats.physionet.header import Header, read_header
from hrvworkbench.formats.physionet.samples import StoredSignals, open_signals
from hrvworkbench.formats.source import beside
from hrvworkbench.model.notices import Code
from hrvworkbench.model.signals import Signal
from hrvworkbench.model.spans import Spans

_GAP = "~"


def open_segments(header: Header) -> tuple[StoredSignals, Spans]:
    """Each signal joined across the segments by its name, and the stretches without any."""
    total_frames = sum(frames for _, frames in header.segments)
    check_duration(total_frames / header.rate_hz, header.path.name)
    joined = StoredSignals([], [], [])
    parts: dict[tuple[str, int, float], list[tuple[int, int, Signal]]] = defaultdict(list)
    gaps, first = [], 0
    for name, frames in header.segments:
        path = None if name == _GAP else beside(header.path, f"{name}.hea")
        if path is None:
            gaps.append((first / header.rate_hz, (first + frames) / header.rate_hz))
            if name != _GAP:
                joined.notices.append(
                    Code.FILE_DAMAGED.notice(
                        f"The segment {name} is missing, and was left as a gap."
                    )
                )
        else:
            stored = open_signals(read_header(path))
            joined.files.extend([path, *stored.files])
            joined.notices.extend(stored.notices)
            names = [signal.name for signal in stored.signals]
            for index, signal in enumerate(stored.signals):
                key = signal.name, names[:index].count(signal.name), signal.rate_hz
                parts[key].append((first, frames, in_millivolts(signal)))
        first += frames
    for (name, _, rate_hz), pieces in parts.items():
        per_frame = round(rate_hz / header.rate_hz)
        fetch = with_gaps(
            np.array([first * per_frame for first, _, _ in pieces]),
            np.array([min(frames * per_frame, signal.length) for _, frames, signal in pieces]),
            [signal.fetch for _, _, signal in pieces],
        )
        unit = pieces[0][2].unit
        joined.signals.append(Signal(name, rate_hz, total_frames * per_frame, fetch, unit))
    return joined, Spans.of(gaps)
