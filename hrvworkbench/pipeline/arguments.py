"""Mistakes in calling the API, each named before it can give a wrong number."""

from collections.abc import Mapping
from math import isnan
from numbers import Real
from os import PathLike

from hrvworkbench.model.errors import InputError
from hrvworkbench.model.periods import Period
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings


def checked_settings(settings: object) -> Settings | None:
    if settings is None or isinstance(settings, Settings):
        return settings
    if isinstance(settings, str):
        raise InputError(f'The settings are a name; pass preset("{settings}") instead.')
    if isinstance(settings, Mapping):
        raise InputError("The settings are a dictionary; pass preset(changes=…) instead.")
    raise InputError(
        f"The settings are of the type {type(settings).__name__}; make them with preset(), and "
        "name groups with only=."
    )


def check_recording(recording: object) -> None:
    if isinstance(recording, str | PathLike):
        raise InputError("The recording is a file's name; open it with read() first.")
    if not isinstance(recording, Recording):
        raise InputError(
            f"The recording is of the type {type(recording).__name__}; make one with read(), "
            "from_intervals() or from_ecg()."
        )
    review = recording.review
    checked_settings(review.settings)
    for period in review.periods or ():
        if not isinstance(period, Period):
            raise InputError("Each period must be a Period(name, start_s, end_s).")
        _check_ends(f"The period {period.name}", period.start_s, period.end_s)
    if review.selection is not None:
        _check_ends("The selection", *review.selection)


def _check_ends(what: str, start_s: object, end_s: object) -> None:
    if (
        not isinstance(start_s, Real)
        or not isinstance(end_s, Real)
        or isnan(start_s)
        or isnan(end_s)
    ):
        raise InputError(f"{what} must start and end at a number of seconds.")
    if end_s < start_s:
        raise InputError(
            f"{what} ends at {float(end_s):g} s, before it starts at {float(start_s):g} s."
        )
