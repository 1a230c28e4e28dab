"""Refuse a name that cannot be saved under, before the long part begins."""

from collections.abc import Sequence
from pathlib import Path

from hrvworkbench.model.errors import InputError
from hrvworkbench.storage.outputs import check_replaceable


def check_output(target: Path | None, suffixes: Sequence[str] = (), *inputs: Path | None) -> None:
    """Without `suffixes`, any will do."""
    if target is None:
        return
    if suffixes and target.suffix.lower() not in suffixes:
        *others, last = suffixes
        endings = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"The name {target.name} must end in {endings}.")
    if target.is_dir():
        raise InputError(f"{target} is a folder; give the name of a file.")
    if not target.parent.is_dir():
        raise InputError(f"The folder {target.parent} does not exist.")
    check_replaceable(target, filter(None, inputs))
