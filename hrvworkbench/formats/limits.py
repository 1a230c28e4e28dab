"""Limits far above real use, beyond which a file is refused before it costs time or memory."""

from hrvworkbench.model.channel_kinds import ECG
from hrvworkbench.model.errors import InputError

MAX_DAYS = 31
MAX_DURATION_S = MAX_DAYS * 86400
MAX_RATE_HZ = 100_000
MIN_ECG_RATE_HZ = ECG.least_rate_hz
MAX_CHANNELS = 1024
MAX_WORKBOOK_CELLS = 20_000_000
MAX_TEXT_BYTES = 4 * 2**30
# For what is held in memory whole: the contents of archives and workbooks, XML, JSON, FIT, MATLAB.
MAX_UNPACKED_BYTES = 512 * 2**20


def check_duration(duration_s: float, name: str) -> None:
    if not duration_s <= MAX_DURATION_S:
        raise InputError(f"{name} spans more than {MAX_DAYS} days, which is the limit.")


def check_rate(rate_hz: float, name: str) -> None:
    if not 0 < rate_hz <= MAX_RATE_HZ:
        raise InputError(f"{name} cannot have a sampling rate of {rate_hz:g} Hz.")


def check_size(size_bytes: int, name: str, limit_bytes: int = MAX_UNPACKED_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            f"{name} holds more than {limit_bytes // 2**20} MB, the limit for its kind of file."
        )
