"""The three ways in which work stops on purpose."""

from enum import StrEnum
from typing import TypeVar

from hrvworkbench.model.notices import Notice

Choice = TypeVar("Choice", bound=StrEnum)


class InputError(Exception):
    """A file, setting or argument cannot be used. The message is one plain sentence.

    Examples
    --------
    >>> try:
    ...     hw.from_intervals([])
    ... except hw.InputError as error:
    ...     print(error)
    The intervals must be one list of numbers, and not an empty one.
    """


class Unavailable(Exception):
    """The data cannot give a measure. The notice is the reason shown in its place."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice)
        self.notice = notice


class Cancelled(Exception):
    """The user stopped the work."""


def one_of(choices: type[Choice], given: object, what: str) -> Choice:
    """The member that a caller has named by its word."""
    if given not in list(choices):
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {given!r}.")
    return choices(str(given))
