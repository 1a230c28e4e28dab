"""The three ways in which work stops on purpose."""

from hrvworkbench.model.notices import Notice


class InputError(Exception):
    """A file, setting or argument cannot be used. The message is one plain sentence."""


class Unavailable(Exception):
    """The data cannot give a measure. The notice is the reason shown in its place."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice)
        self.notice = notice


class Cancelled(Exception):
    """The user stopped the work."""
