"""What the lines above a table state about its start and its sampling rate."""

import re
from collections.abc import Sequence
from datetime import datetime

from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.tables.numbers import parse_number
from hrvworkbench.model.clock import UNDATED

_NUMBER = r"(?P<number>[1-9][ ']\d{3}(?!\d)|\d{1,6}(?:[.,]\d+)?(?:e[-+]?\d\d?)?)"
_RATE_WORDS = (
    r"sampl\w*[ _]?(?:rate|freq\w*)|samples per second|abtast\w+|[eé]chantillonnage|muestreo"
    r"|campionamento|amostragem|дискретизации|\bfs\b"
)
# In order of how surely each gives the sampling rate.
_RATES = (
    re.compile(rf"(?:{_RATE_WORDS})\W*(?:k?hz)?\W*{_NUMBER}\s*(?:khz)?"),
    re.compile(rf"{_NUMBER}\s*(?P<period>msec/sample)"),
    re.compile(rf"sampl\w*[ _]?(?P<period>interval|period)\W*{_NUMBER}\s*(?:ms|s\b|sec)"),
    re.compile(rf"{_NUMBER}\s*samples/s"),
    # Neither the end of a band, nor the mains.
    re.compile(rf"(?<![\d.–-])(?<!\d,)(?<![–-] )(?<!to )(?![56]0\s*h){_NUMBER}\s*k?(?:hz|hertz)"),
)
_CLAUSE_END = re.compile(r"[,;] +(?=[^\W\d]{3})")
_ABOUT_SOMETHING_ELSE = re.compile(
    r"filt|notch|pass|mains|cut|band|[lh]pf?\b|resampl|interpol|resp|accel|gyro|\b(acc|ppg|eda)\b"
)
_NOT_THE_START = re.compile(
    r"birth|dob|geb|naiss|nacim|export|creat|generat|print|saved|modif|durat|dauer|length|end|stop"
)


def stated_rate_hz(lines: Sequence[str]) -> float | None:
    """None where the lines state several rates, and do not say which is the ECG's."""
    clauses = [clause for line in lines for clause in _CLAUSE_END.split(line.casefold())]
    clauses = [clause for clause in clauses if not _ABOUT_SOMETHING_ELSE.search(clause)]
    for pattern in _RATES:
        if matches := list(filter(None, map(pattern.search, clauses))):
            of_ecg = [match for match in matches if re.search("ecg|ekg", match.string)]
            rates_hz = set(map(_rate_hz, of_ecg or matches))
            return rates_hz.pop() if len(rates_hz) == 1 else None
    return None


def _rate_hz(match: re.Match[str]) -> float | None:
    text, is_period = match["number"], "period" in match.groupdict()
    if not is_period and "khz" not in match[0] and re.fullmatch(r"[1-9][,.]\d{3}", text):
        return None  # 1.000 Hz suits a German ECG and an English heart rate alike.
    number = parse_number(text)
    if not number:
        return None
    if is_period:
        return (1000 if "ms" in match[0] else 1) / number
    return number * (1000 if "khz" in match[0] else 1)


def stated_start(lines: Sequence[str]) -> datetime | None:
    """A date with a time, or a time on a line that calls it the start."""
    for line in lines:
        moment = None if _NOT_THE_START.search(line.casefold()) else find_moment(line)
        if moment and (moment.year != UNDATED.year or re.search(r"(?i)start|begin|\d/\d", line)):
            return moment
    return None
