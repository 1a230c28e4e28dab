"""Dates and times of day, as devices in different countries write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.clock import UNDATED

DAY_S = 86400
# Counts of seconds since 1970 that fall in the years 2001 to 2096.
UNIX_RANGE_S = (1e9, 4e9)
COMPUTER_ZONE = "clock times in this computer's time zone"

_MONTHS = (
    "jan|ene|gen", "feb|f[eé]v", "m[aä]r|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ckut]t", "nov", "d[eéi][cz]",
)  # fmt: skip
_DATE = (
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d{4}|\d\d-[^\W\d]{3}-\d\d"
    r"|\d{1,4}\. \d\d?\. \d{1,4}\.?|\d{4}[年년] ?\d\d?[月월] ?\d\d?[日일]"
    r"|[^\W\d]{3,9}\.? \d\d?,? \d{4}"
)
# After a date, a time may be written 10.15.02, as in Finland and Denmark.
_TIME = (
    r"(?P<first>\d{1,4})(?(date)(?::|\.(?=\d\d\.\d\d))|:)(?P<second>\d\d?)"
    r"(?:(?::|(?<=\.\d\d)\.)(?P<third>\d\d?))?(?:[.,:](?P<fraction>\d{1,9}))?"
    r"(?: ?(?P<half>[AaPp])\.?[Mm]\.?)?(?: ?(?:Z|UTC|[A-Z]{2,3}T))?"
    r"(?: ?(?P<zone>[-+]\d\d(?::?\d\d)?))?"
)
_STAMP = re.compile(rf"(?:(?P<date>{_DATE})(?:[T/_,]|,? +))?{_TIME}")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?")
_DATE_ONLY = re.compile(_DATE)
_MONTH_WORD = re.compile(
    r"jan(uary?|vier|v)?|ene(ro)?|gen(naio)?|feb(ruary?|rero|braio)?|f[eé]v(r|rier)?|mrt|mrz"
    r"|m[aä]r(ch|z|s|zo)?|a[pbv]r(il|ile)?|ma[yi]o?|mag(gio)?|mei|jun(e|i|io)?|juin|giu(gno)?"
    r"|jul(y|i|io)?|juil(let)?|lug(lio)?|aug(ust)?|ao[uû]t|ago(sto)?|sep(t|ti?emb(er|re))?"
    r"|set(tembre)?|o[ckt]t([ou]b(er|re))?|nov(i?emb(er|re))?|d[eéi][cz](i?emb(er|re))?"
)
_TIME_OF_DAY = re.compile(r"[T ,_]+(\d\d?):(\d\d)(?::[\d.]+)?(?: ?([AaPp])[Mm])?.*")
_ORDERS = ("dmy", "mdy", "ymd")
_WRAPPING = " \t\"'[]"


def is_stamp(text: str) -> bool:
    return (":" in text or text.count(".") > 1) and bool(_STAMP.fullmatch(text.strip(_WRAPPING)))


def is_date(text: str) -> bool:
    return bool(_DATE_ONLY.fullmatch(text.strip(_WRAPPING)))


def find_date(text: str) -> str:
    """The first date in a text, as it is written; empty if there is none."""
    match = _DATE_ONLY.search(text)
    return match[0] if match else ""


def find_moment(text: str) -> datetime | None:
    """The first time of day in a text, on its date if that has one reading, else undated."""
    match = _STAMP.search(text)
    if match is None:
        return None
    seconds = _seconds(match, hours_first=True)
    if seconds >= DAY_S:
        return None
    date = find_date(text)
    return ((parse_date(date) if date else None) or UNDATED) + timedelta(seconds=seconds)


def from_unix(seconds: float) -> datetime | None:
    """The file does not say where it was recorded, so the computer's own zone stands in."""
    return datetime.fromtimestamp(seconds) if 0 < seconds < UNIX_RANGE_S[1] else None


def later(start: datetime | None, seconds: float) -> datetime | None:
    with suppress(OverflowError, ValueError):
        return start and start + timedelta(seconds=seconds)
    return None


@lru_cache(maxsize=64)
def parse_date(text: str) -> datetime | None:
    """None for a date that is invalid, or that reads differently in Britain and America."""
    numbers = [int(part) for part in re.findall(r"\d+", text)]
    if word := re.search(r"[^\W\d]{3,}", text):
        numbers.insert(1, _month_begun(word[0]))
    day, month, year = numbers[::-1] if numbers[0] > 31 else numbers
    if not word and numbers[0] <= 31:
        if month > 12:
            day, month = month, day
        elif "." not in text and day <= 12 and day != month:
            return None
    if year < 100:
        year += 1900 if year >= 85 else 2000
    try:
        return datetime(year, month, day) if 1900 < year < 2200 else None
    except ValueError:
        return None


def _month_begun(word: str) -> int:
    return next((n for n, names in enumerate(_MONTHS, 1) if re.match(names, word.lower())), 0)


def month_named(word: str) -> int:
    """From 1; or 0 for any other word."""
    return _month_begun(word) if _MONTH_WORD.fullmatch(word.lower()) else 0


def possible_dates(text: str) -> dict[str, float]:
    """The day that a label names, counted as `toordinal` does, under "dmy", "mdy" and "ymd"."""
    share = 0.0
    if time := _TIME_OF_DAY.search(text):
        hours = int(time[1]) % 12 + 12 * (time[3] in "Pp") if time[3] else int(time[1])
        share, text = (hours + int(time[2]) / 60) / 24, text.replace(time[0], " ")
    text = re.sub(r"(?<!\d)((?:19|20)\d\d)([01]\d)([0-3]\d)(?!\d)", r"\1-\2-\3", text)
    text = re.sub(r"(?<!\d)([0-3]\d)([0-3]\d)((?:19|20)\d\d)(?!\d)", r"\1-\2-\3", text)
    numbers = [int(part) for part in re.findall(r"\d+", text)][-3:]
    month = next(filter(None, map(month_named, re.findall(r"[^\W\d_]{3,}", text))), 0)
    if month and len(numbers) == 2:
        first, last = numbers
        orders = dict.fromkeys(
            _ORDERS, (first, month, last) if first > 31 else (last, month, first)
        )
    elif month and len(numbers) == 1 and numbers[0] > 1900:
        orders = dict.fromkeys(_ORDERS, (numbers[0], month, 1))
    elif len(numbers) == 3:
        a, b, c = numbers
        orders = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
        orders = dict.fromkeys(_ORDERS, (a, b, c)) if a > 31 else orders
        if "/" in text and a <= 31:  # Whoever puts the year first writes all of it.
            del orders["ymd"]
    elif len(numbers) == 2 and max(numbers) > 1900:
        orders = dict.fromkeys(_ORDERS, (max(numbers), min(numbers), 1))
    elif re.search(r"\d[/]\d|\d\.\d+\.", text) or (month and len(numbers) == 1):
        a, b = (numbers[0], month) if month else numbers
        orders = {"dmy": (2000, b, a), "mdy": (2000, b, a) if month else (2000, a, b)}
    else:
        return {}
    days = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            days[order] = datetime(year + 2000 * (year < 100), month, day).toordinal() + share
    return days


def stamp_seconds(texts: Sequence[str], first: str) -> Floats:
    """Seconds since the midnight before the stamp `first`; NaN where a text is no stamp.

    Without a usable date each day starts again at 0.
    """
    origin = _STAMP.fullmatch(first.strip(_WRAPPING))
    day = parse_date(origin["date"]) if origin and origin["date"] else None
    if day and all(map(_ISO.fullmatch, texts)):
        with suppress(ValueError):
            return (np.array(texts, "M8[us]") - np.datetime64(day)) / np.timedelta64(1, "s")
    zone_s = _zone_s(origin) if origin else 0
    seconds = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        if match := _STAMP.fullmatch(text.strip(_WRAPPING)):
            date = parse_date(match["date"]) if day and match["date"] else None
            # The same day of another month is the next day, written in an unexpected order.
            days = (date - day).days if date and day and date.day != day.day else 0
            seconds[index] = days * DAY_S + _seconds(match) - _zone_s(match) + zone_s
    return seconds


def stamp_midnight(first: str) -> datetime | None:
    """The moment from which `stamp_seconds` counts; None where stamps are elapsed time."""
    match = _STAMP.fullmatch(first.strip(_WRAPPING))
    if match is None:
        return None
    if match["date"]:
        return parse_date(match["date"]) or UNDATED
    return UNDATED if match["third"] and 60 <= _seconds(match) < DAY_S else None


def _seconds(match: re.Match[str], hours_first: bool = False) -> float:
    first, second = int(match["first"]), int(match["second"])
    fraction = float(f"0.{match['fraction'] or 0}")
    if match["third"] is None and not (hours_first or match["date"] or match["half"]):
        return 60 * first + second + fraction
    if match["half"]:
        first = first % 12 + (12 if match["half"] in "Pp" else 0)
    return 3600 * first + 60 * second + int(match["third"] or 0) + fraction


def _zone_s(match: re.Match[str]) -> int:
    zone = match["zone"]
    if not zone:
        return 0
    return int(f"{zone[0]}1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0))
