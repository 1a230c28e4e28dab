"""Settings for what a report holds."""

from dataclasses import dataclass

from hrvworkbench.model.catalogue import GROUPS
from hrvworkbench.model.settings.option import option


@dataclass(frozen=True)
class ReportSettings:
    """Report"""

    groups: tuple[str, ...] = option(
        ("summary", "time", "frequency", "poincare", "nonlinear"),
        "Analyses",
        "The groups of measures that are computed when none are named.",
        choices={key: group.title for key, group in GROUPS.items()},
    )
