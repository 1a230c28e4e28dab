"""Which plots go with one measure of an analysis."""

from hrvworkbench.figures.figure import Figure
from hrvworkbench.figures.study import boxes, paired_lines
from hrvworkbench.figures.trials import bland_altman, changes, courses
from hrvworkbench.statistics.agreement import Agreement
from hrvworkbench.statistics.comparison import Comparison
from hrvworkbench.statistics.trial import Trial


def plots_of(analysis: Comparison | Trial | Agreement, place: int) -> list[Figure]:
    if isinstance(analysis, Trial):
        return [plot(analysis, analysis.measures[place]) for plot in (courses, changes)]
    if isinstance(analysis, Agreement):
        return bland_altman(analysis, analysis.measures[place])
    plots = (paired_lines, boxes) if analysis.paired else (boxes,)
    return [plot(analysis, analysis.measures[place]) for plot in plots]
