"""HRV Workbench: heart rate variability from ECG and RR files.

The names in `__all__` are the public API. They load on first use, so that the window can appear
before the numerical libraries have been imported.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hrvworkbench.model.version import VERSION

if TYPE_CHECKING:
    from hrvworkbench.model.catalogue import MEASURES
    from hrvworkbench.model.errors import InputError
    from hrvworkbench.model.examination import Examination, Subject
    from hrvworkbench.model.notices import Notice
    from hrvworkbench.model.periods import Period
    from hrvworkbench.model.recording import Recording
    from hrvworkbench.model.result import Result
    from hrvworkbench.model.settings import Settings
    from hrvworkbench.model.settings.presets import preset
    from hrvworkbench.pipeline.beats import detect_beats
    from hrvworkbench.pipeline.opening import from_ecg, from_intervals, from_pulse, read
    from hrvworkbench.pipeline.run import analyze

__version__ = VERSION
__all__ = [
    "MEASURES",
    "Examination",
    "InputError",
    "Notice",
    "Period",
    "Recording",
    "Result",
    "Settings",
    "Subject",
    "analyze",
    "detect_beats",
    "from_ecg",
    "from_intervals",
    "from_pulse",
    "preset",
    "read",
]
_HOMES = {
    "MEASURES": "model.catalogue",
    "Examination": "model.examination",
    "InputError": "model.errors",
    "Notice": "model.notices",
    "Period": "model.periods",
    "Recording": "model.recording",
    "Result": "model.result",
    "Settings": "model.settings",
    "Subject": "model.examination",
    "analyze": "pipeline.run",
    "detect_beats": "pipeline.beats",
    "from_ecg": "pipeline.opening",
    "from_intervals": "pipeline.opening",
    "from_pulse": "pipeline.opening",
    "preset": "model.settings.presets",
    "read": "pipeline.opening",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
