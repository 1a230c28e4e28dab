"""Times and durations as people read them."""

import re
from datetime import datetime, timedelta
from math import ceil

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.spans import Span

# The day of a start of which only the time is known.
UNDATED = datetime(1900, 1, 1)
_TIME_OF_DAY = re.compile(
    r"(?P<time>([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?)(,? *day *(?P<day>\d\d?))?", re.I
)


def format_elapsed(time_s: float, decimals: int = 0) -> str:
    """h:mm:ss, with hours running on past a day."""
    ticks = round(abs(time_s) * 10**decimals)
    seconds, fraction = divmod(ticks, 10**decimals)
    sign = "-" if time_s < 0 and ticks else ""
    text = f"{sign}{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    return f"{text}.{fraction:0{decimals}d}" if decimals else text


def parse_elapsed(text: str) -> float:
    """Seconds from h:mm:ss, m:ss or plain seconds."""
    if not re.fullmatch(r"(\d+:){0,2}\d+([.,]\d+)?", text.strip()):
        raise InputError(f"“{text}” is not a time such as 0:05:30.")
    parts = text.replace(",", ".").split(":")
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))


def format_time(time_s: float, start: datetime | None, decimals: int = 0) -> str:
    """The time of day where the recording's start is known, else the time elapsed."""
    if start is None:
        return format_elapsed(time_s, decimals)
    day_s = round(seconds_after_midnight(start) + time_s, decimals) % 86400
    return format_elapsed(day_s, decimals).zfill(9 + decimals if decimals else 8)


def seconds_after_midnight(moment: datetime) -> float:
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return (moment - midnight) / timedelta(seconds=1)


def whole_hours(span: Span, start: datetime | None) -> list[Span]:
    """The hours of the clock, or else of the recording, that a stretch touches."""
    offset_s = seconds_after_midnight(start) if start else 0.0
    first_s = (span.start_s + offset_s) // 3600 * 3600 - offset_s
    count = ceil((span.end_s - first_s) / 3600)
    return [Span(first_s + 3600 * number, first_s + 3600 * (number + 1)) for number in range(count)]


def parse_time(text: str, start: datetime | None, near_s: float) -> float:
    """The reverse of `format_time`. A time of day means that of the day closest to `near_s`.

    It may end in the number of the recording's day, as "06:30 day 2". After a plus sign, or where
    the start is not known, the time is that elapsed.
    """
    if start is None or text.strip().startswith("+"):
        return parse_elapsed(text.strip().removeprefix("+"))
    match = _TIME_OF_DAY.fullmatch(text.strip())
    if match is None:
        raise InputError(
            f"“{text}” is neither a time of day, such as 22:05:30, nor one from the start, such "
            "as +0:05:30."
        )
    time_s = parse_elapsed(match["time"] + (":00" if match["time"].count(":") == 1 else ""))
    time_s -= seconds_after_midnight(start)
    return time_s + 86400 * (
        int(match["day"]) - 1 if match["day"] else round((near_s - time_s) / 86400)
    )


def format_duration(duration_s: float) -> str:
    """A length in its two largest units: "45 s", "5 min 3 s", "22 h 10 min"."""
    seconds = round(duration_s)
    if seconds < 60:
        return f"{seconds} s"
    if seconds < 3600:
        (large, small), units = divmod(seconds, 60), ("min", "s")
    else:
        (large, small), units = divmod(round(seconds / 60), 60), ("h", "min")
    return f"{large} {units[0]} {small} {units[1]}" if small else f"{large} {units[0]}"
