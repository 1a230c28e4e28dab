"""A report as plain data. The PDF, the workbook and the terminal each only draw one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from hrvworkbench.figures.figure import Figure
from hrvworkbench.model.catalogue.measure import Measure
from hrvworkbench.model.result import Result
from hrvworkbench.model.table import Table


class Medium(Enum):
    """Pages hold a choice of the results. The other two hold them all."""

    PAGES = auto()
    WORKBOOK = auto()
    TERMINAL = auto()


class Tone(Enum):
    PLAIN = auto()
    STRONG = auto()
    SMALL = auto()
    APPROVAL = auto()
    CAUTION = auto()


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = Tone.PLAIN
    lead: str = ""  # Its first words, which stand out: "Verdict:".

    @property
    def words(self) -> str:
        return f"{self.lead} {self.text}".strip()


@dataclass(frozen=True)
class Facts:
    by_label: dict[str, str]


@dataclass(frozen=True)
class TableBlock:
    """In a cell, what follows a line break is set small."""

    table: Table
    numbers_from: int | None = None  # From this column on, text stands for numbers.


@dataclass(frozen=True)
class MeasureLine:
    """With a value and a range for each column of its table."""

    measure: Measure
    values: tuple[float | None, ...]
    ranges: tuple[tuple[float, float] | None, ...]
    remark: str = ""  # Why a value is missing, or less sure.
    reference: str = ""


@dataclass(frozen=True)
class Measures:
    columns: tuple[str, ...]  # The names of the periods.
    by_heading: dict[str, list[MeasureLine]]
    # Facts about each column, by label, which stand above the measures.
    about: tuple[tuple[str, tuple[str, ...]], ...] = ()

    @property
    def has_references(self) -> bool:
        return any(line.reference for lines in self.by_heading.values() for line in lines)


@dataclass(frozen=True)
class Picture:
    figure: Figure
    width_share: float = 1.0
    height: int = 170


@dataclass(frozen=True)
class Pictures:
    items: tuple[Picture, ...]


Block = Paragraph | Facts | TableBlock | Measures | Pictures


@dataclass(frozen=True)
class Section:
    """It is kept together on one page."""

    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Report:
    title: str
    name: str  # The recording's.
    sources: tuple[Path, ...]  # Never to be written over.
    sections: tuple[Section, ...]  # The first says who, when, and how far to believe the rest.


Writer = Callable[[Result, Medium], Iterable[Section]]
_writers: list[tuple[int, Writer]] = []


def in_reports(place: int) -> Callable[[Writer], Writer]:
    """Put a function's sections into every report. Lower places come first.

    The function stands in any module of `reports.sections`, and needs no other mention.
    """

    def add(write: Writer) -> Writer:
        _writers.append((place, write))
        return write

    return add


def report_of(result: Result, medium: Medium) -> Report:
    _load_sections()
    writers = (write for _, write in sorted(_writers, key=lambda item: item[0]))
    sections = (item for write in writers for item in write(result, medium) if item.blocks)
    recording = result.recording
    return Report(recording.variability, recording.name, recording.sources, tuple(sections))


@cache
def _load_sections() -> None:
    package = import_module(f"{__package__}.sections")
    for module in iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
