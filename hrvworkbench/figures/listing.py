"""The list from which the window, the PDF and the workbook take the figures of each group."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import TypeVar

from hrvworkbench.figures.figure import Figure
from hrvworkbench.model.result import Result

Maker = TypeVar("Maker", bound=Callable[..., Figure])
# In the order in which their figures are shown. Any other module here comes after these.
_MODULES = (
    "strips", "tachogram", "histograms", "spectra", "nonlinear", "rhythm", "trends", "maps",
    "exercise", "breathing", "training", "clinical",
)  # fmt: skip


@dataclass(frozen=True)
class Listed:
    group: str
    make: Callable[[Result], Figure]
    pdf_size: tuple[float, int] | None
    in_workbook: bool
    placed_by_tab: bool


_entries: list[Listed] = []


def listed(
    group: str,
    pdf_size: tuple[float, int] | None = (0.5, 200),
    in_workbook: bool = True,
    placed_by_tab: bool = False,
) -> Callable[[Maker], Maker]:
    """Show a function's figure of a result in its group's tab, the PDF and the workbook.

    `pdf_size` is its share of the page's width and its height, or None to leave it out there.
    With `placed_by_tab` the tab makes room for it itself, as for a plot that can be dragged on.
    """

    def add(make: Maker) -> Maker:
        _entries.append(Listed(group, make, pdf_size, in_workbook, placed_by_tab))
        return make

    return add


def figures_for(group: str) -> list[Listed]:
    _load()
    return sorted((entry for entry in _entries if entry.group == group), key=_place_of_module)


def _place_of_module(entry: Listed) -> int:
    """So that the order does not depend on what was imported first."""
    module = getattr(entry.make, "func", entry.make).__module__.rpartition(".")[2]
    return _MODULES.index(module) if module in _MODULES else len(_MODULES)


@cache
def _load() -> None:
    for module in iter_modules([str(Path(__file__).parent)]):
        if module.name not in ("study", "trials"):  # Not of one recording, and slow to load.
            import_module(f"{__package__}.{module.name}")
