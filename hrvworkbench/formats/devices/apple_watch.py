"""An ECG from Apple Health's export. Its labels are translated, so only the values are used."""

import re
from dataclasses import replace

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.devices.sections import first_numbers
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.moments import find_moment
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.tables.dialect import ONE_COLUMN
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

# A rate in hertz, however that is spelt in a Latin or another script.
_RATE = re.compile(
    r"^[^\d\n]+[,;\t][ \"]*(\d{3})(?:\"?[.,;\t][ \"]*(\d+))? ?"
    r"(?:h[eé]r|hz|[^\W\da-z])",
    re.IGNORECASE | re.MULTILINE,
)
# The last line of the header. The micro sign may not have survived a change of code page.
_UNIT = re.compile(
    r"^[^\d\n]+[,;\t][ \"]*(?:\S{1,2}(?<![m,;\"])V|мкВ|mi[ck]rovolts?)[ \",;\t]*\n",
    re.IGNORECASE | re.MULTILINE,
)
_SAMPLES = re.compile(
    r"[\s,;\"]*(?:[ \"]*-?\d+(?:\"?[.,;\t][ \"]*\d+)?(?:[eE]-?\d+)?[ \",;\t]*\n+){3}"
)
_SPLIT_DECIMALS = re.compile(r"^[ \"]*(-?\d+)\"?[,;\t][ \"]*(\d+)[ \"]*$", re.MULTILINE)
_EMPTY_CELLS = re.compile(r"[ ,;\t]+(\"\")?$", re.MULTILINE)
_TIME_HEADING = re.compile(r"^\W*(m?s|m?sec|time)\b.*V", re.IGNORECASE | re.MULTILINE)
_USUAL_RATES_HZ = range(505, 520)
_HEADER_CHARACTERS = 2000


def is_watch_ecg(source: Source) -> bool:
    head = source.text_head[:_HEADER_CHARACTERS]
    if re.search(r"\bWatch\d+[.,]\d", head) and re.search(r"(?i)hertz|hz", head):
        return True
    # Other devices' tables may begin alike, and there 4,15 is a time and a sample.
    rate = _RATE.search(head)
    is_usual_rate = rate is not None and int(rate[1]) in _USUAL_RATES_HZ
    return is_usual_rate and not _TIME_HEADING.search(head) and _has_the_layout(source)


def _has_the_layout(source: Source) -> bool:
    head = source.text_head[:_HEADER_CHARACTERS]
    unit = _UNIT.search(head) if _RATE.search(head) else None
    return bool(unit and _SAMPLES.match(source.text_head, unit.end()))


def read_watch_ecg(source: Source, options: ReadOptions) -> Recording:
    if not _has_the_layout(source):
        raise InputError(
            f"{source.name} is an Apple Watch ECG that has been altered or cut short; "
            "export it from Health again."
        )
    text = source.text()
    header = text[: next(_UNIT.finditer(text)).end()]
    whole, fraction = _RATE.findall(text[:_HEADER_CHARACTERS])[0]
    rate_hz = float(f"{whole}.{fraction or 0}")
    check_rate(rate_hz, source.name)
    # A decimal comma is not quoted, so a spreadsheet may have split each sample into two cells.
    body = _SPLIT_DECIMALS.sub(r"\1.\2", _EMPTY_CELLS.sub("", text[len(header) :]))
    microvolts, notices = first_numbers(re.sub(r'(?m)^""$', "", body), ONE_COLUMN)
    signal = Signal.from_samples(microvolts, rate_hz, "Lead I", "uV")
    return replace(
        signal_recording(source.name, "Apple Watch ECG", [signal], ReadOptions(), lead_count=1),
        # The date of birth has no time of day, so the first moment is that of the recording.
        start=next(filter(None, map(find_moment, header.split("\n"))), None),
        notices=notices,
    )
