"""WAV files, as Hexoskin, AliveCor and sound-card recorders write them. The scale is unknown."""

import struct
from dataclasses import replace

from hrvworkbench.formats.binary import interleaved
from hrvworkbench.formats.channels import is_ecg_name, is_pulse_name, signal_recording
from hrvworkbench.formats.limits import MAX_CHANNELS, check_rate
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.source import Source
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import cut_short
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

_KINDS = {
    (1, 8): "u1",
    (1, 16): "<i2",
    (1, 24): "<i3",
    (1, 32): "<i4",
    (3, 32): "<f4",
    (3, 64): "<f8",
}
_EXTENSIBLE, _MOST_CHUNKS = 0xFFFE, 100


def is_wav(source: Source) -> bool:
    return source.head[:4] == b"RIFF" and source.head[8:12] == b"WAVE"


def read_wav(source: Source, options: ReadOptions) -> Recording:
    with parsing(source.name, "a WAV file"):
        chunks: dict[bytes, tuple[int, int]] = {}
        position = 12
        while b"data" not in chunks and len(chunks) < _MOST_CHUNKS:
            name, size = struct.unpack_from("<4sI", source.head, position)
            chunks[name], position = (position + 8, size), position + 8 + size + size % 2
        first, (offset, size) = chunks[b"fmt "][0], chunks[b"data"]
        code, count, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", source.head, first)
        code = struct.unpack_from("<H", source.head, first + 24)[0] if code == _EXTENSIBLE else code
    if (code, bits) not in _KINDS or not 0 < count <= MAX_CHANNELS:
        raise InputError(f"{source.name} is a compressed WAV file; save it as PCM.")
    check_rate(rate_hz, source.name)
    fetches, length = interleaved(source, offset, _KINDS[code, bits], count, size or None)
    # Only the file's name can say what it holds.
    stem = source.path.stem.replace("_", " ")
    name = "ECG" if is_ecg_name(stem) else "PPG" if is_pulse_name(stem) else "Channel"
    names = [name] if count == 1 else [f"{name} {number + 1}" for number in range(count)]
    signals = [Signal(n, float(rate_hz), length, f) for n, f in zip(names, fetches, strict=True)]
    recording = signal_recording(source.name, "WAV", signals, options)
    is_cut = 0 < size < 0xFFFFFFFF and offset + size > source.size
    cut = (cut_short(source.name),) if is_cut else ()
    return replace(recording, notices=(*recording.notices, *cut))
