"""Libraries that only some formats need, loaded on first use."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from hrvworkbench.model.errors import Cancelled, InputError


def library(module: str, name: str, kind: str) -> Any:
    """`name` is the file's, and `kind` its format in words, as "an XDF file"."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{name} is {kind}, which needs the library {module}; install the extra “all”."
        ) from error


@contextmanager
def parsing(name: str, kind: str) -> Iterator[None]:
    """On damaged bytes, a library raises whatever its own parts do."""
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{name} is {kind} that is cut short or damaged.") from error
