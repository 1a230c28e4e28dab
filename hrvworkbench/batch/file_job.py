"""A batch's work on one file."""

import logging
from pathlib import Path

from hrvworkbench.batch.outcome import Outcome, Row
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.errors import Cancelled, InputError
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.result import Result
from hrvworkbench.model.review import Review
from hrvworkbench.model.verdict import Verdict
from hrvworkbench.pipeline.by_recipe import measure_recording, open_recording
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.storage.checksums import checksums_of

_log = logging.getLogger(__name__)


def outcome_of(path: Path, recipe: Recipe, progress: Progress) -> Outcome:
    """Whatever goes wrong becomes this file's reason."""
    try:
        result = measure_recording(open_recording(path, recipe), recipe.for_file(path), progress)
        return _condensed(path, result, recipe)
    except AmbiguousInput as question:
        return Outcome(path, failure=str(question), question=question)
    except InputError as error:
        return Outcome(path, failure=str(error))
    except MemoryError:
        return Outcome(path, failure="There was not enough memory for this file.")
    except Cancelled:
        raise
    except Exception:
        _log.exception("The analysis of %s failed", path)
        return Outcome(path, failure="An error in the program stopped the analysis of this file.")


def _condensed(path: Path, result: Result, recipe: Recipe) -> Outcome:
    recording, common = result.recording, recipe.common_settings.as_dict()
    reviewed = recording.review != Review()
    return Outcome(
        path,
        rows=tuple(map(_row, (result, *result.periods))),
        cycles=result.tables.get("cycles"),
        read_as=": ".join(filter(None, (recording.format, recording.understood))),
        checksums=tuple(checksums_of(recording).items()),
        reviewed=reviewed,
        answered=bool(recipe.answers) and recording.options != recipe.options,
        notes=recording.review.notes,
        own_settings={k: v for k, v in result.settings.as_dict().items() if v != common[k]},
    )


def _row(result: Result) -> Row:
    cells = tuple(result.measures.get(key, result.missing.get(key)) for key in MEASURES)
    doubt = "" if result.verdict == Verdict.GOOD else result.judgement.words
    warnings = tuple(sentence for sentence in result.warnings if sentence != doubt)
    if result.recording.is_of_pulses:
        warnings += (f"{result.recording.variability}, which is not HRV.",)
    return Row(
        result.period, cells, warnings, result.verdict, doubt, result.ranges, result.cautions
    )
