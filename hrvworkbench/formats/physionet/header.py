"""The WFDB header file, after header(5) of the WFDB Applications Guide."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from hrvworkbench.formats.limits import MAX_CHANNELS, check_rate
from hrvworkbench.formats.source import Source
from hrvworkbench.model.clock import UNDATED
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_RECORD = re.compile(
    rf"(?P<name>[^\s/]+)(?:/(?P<segments>\d{{1,6}}))?\s+(?P<signals>\d{{1,6}})"
    rf"(?:\s+(?P<rate>{_NUMBER})(?:/\S*)?(?:\s+(?P<frames>\d{{1,15}})(?:\s+(?P<start>.*))?)?)?"
)
_SIGNAL = re.compile(
    r"(?P<file>\S+)\s+(?P<format>\d{1,3})(?:x(?P<per_frame>\d{1,5}))?(?::(?P<skew>\d{1,9}))?"
    rf"(?:\+(?P<offset>\d{{1,12}}))?(?:\s+(?P<gain>{_NUMBER})(?:\((?P<baseline>-?\d{{1,12}})\))?"
    r"(?:/(?P<unit>\S*))?(?:\s+\d+(?:\s+(?P<zero>-?\d{1,12})(?:\s+(?P<first>-?\d{1,12})"
    r"(?:\s+-?\d+(?:\s+\d+)?)?)?)?)?(?:\s+(?P<name>.*))?)?"
)
_SEGMENT = re.compile(r"(\S+)\s+(\d{1,15})")
_START = re.compile(r"(?:(?:(\d\d?):)?(\d\d?):)?(\d\d?(?:\.\d*)?)(?:\s+(\d\d?)/(\d\d?)/(\d{1,4}))?")
_DEFAULT_RATE_HZ = 250.0
_DEFAULT_GAIN = 200.0


@dataclass(frozen=True)
class SignalLine:
    file: str
    format: int
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: int
    first_value: int
    unit: str
    name: str


@dataclass(frozen=True)
class Header:
    path: Path
    rate_hz: float
    frames: int  # 0 where the header does not say.
    signals: tuple[SignalLine, ...]
    segments: tuple[tuple[str, int], ...]  # Record name and frames.
    start: datetime | None
    notices: tuple[Notice, ...]


def is_header(source: Source) -> bool:
    lines = _lines(source.text_head[:4096])
    record = _RECORD.fullmatch(lines[0]) if lines else None
    if record is None:
        return False
    if source.path.suffix.lower() == ".hea":
        return True
    return len(lines) > 1 and bool(re.match(r"\S+\.(dat|mat)\s+\d", lines[1], re.IGNORECASE))


def read_header(path: Path) -> Header:
    first, *rest = _lines(Source(path).text()) or [""]
    record = _RECORD.fullmatch(first)
    damaged = InputError(f"{path.name} is a damaged WFDB header.")
    if record is None or int(record["signals"]) > MAX_CHANNELS:
        raise damaged
    pattern = _SEGMENT if record["segments"] else _SIGNAL
    count = int(record["segments"] or record["signals"])
    matches = [match for line in rest[:count] if (match := pattern.fullmatch(line))]
    if len(matches) < count:
        raise damaged
    rate_hz = float(record["rate"] or 0) or _DEFAULT_RATE_HZ
    check_rate(rate_hz, path.name)
    start, notices = _start(record["start"] or "")
    return Header(
        path,
        rate_hz,
        int(record["frames"] or 0),
        () if record["segments"] else tuple(map(_signal_line, matches)),
        tuple((match[1], int(match[2])) for match in matches) if record["segments"] else (),
        start,
        notices,
    )


def _lines(text: str) -> list[str]:
    stripped = (line.strip() for line in text.split("\n"))
    return [line for line in stripped if line and not line.startswith("#")]


def _signal_line(match: re.Match[str]) -> SignalLine:
    zero = int(match["zero"] or 0)
    return SignalLine(
        file=match["file"],
        format=int(match["format"]),
        per_frame=int(match["per_frame"] or 1) or 1,
        skew=int(match["skew"] or 0),
        offset=int(match["offset"] or 0),
        gain=float(match["gain"] or 0) or _DEFAULT_GAIN,
        baseline=int(match["baseline"] or zero),
        first_value=int(match["first"] or zero),
        unit="mV" if match["unit"] is None else match["unit"],
        name=match["name"] or "",
    )


def _start(text: str) -> tuple[datetime | None, tuple[Notice, ...]]:
    if not text.strip(" 0:/"):
        return None, ()
    notices = (
        Code.CLOCK_NOT_USED.notice(f"The header's start, {text}, is not a valid date and time."),
    )
    match = _START.match(text)
    if match is None:
        return None, notices
    hours, minutes, seconds = (float(part or 0) for part in match.groups()[:3])
    time_of_day = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    day, month, year = (int(part or 0) for part in match.groups()[3:])
    try:
        return datetime(year, month, day) + time_of_day, ()
    except (ValueError, OverflowError):
        undated = not text[match.end(3) :].strip(" 0/")
        return UNDATED + time_of_day, () if undated else notices
