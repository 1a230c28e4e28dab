"""A batch's work on one file."""

import logging
from pathlib import Path

from hrvworkbench.batch.outcome import Outcome, Row
from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.errors import Cancelled, InputError
from hrvworkbench.model.notices import Code
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.result import Result
from hrvworkbench.model.review import Review
from hrvworkbench.pipeline.by_recipe import measure_recording, open_recording
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.pipeline.run import as_earlier
from hrvworkbench.storage.checksums import checksums_of

_log = logging.getLogger(__name__)


def outcome_of(path: Path, recipe: Recipe, progress: Progress) -> Outcome:
    """Whatever goes wrong becomes this file's reason."""
    try:
        opened = open_recording(path, recipe)
        result = measure_recording(recipe.for_file(path).applied_to(opened), progress)
        return _condensed(path, result, recipe, reviewed=opened.review != Review())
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


def _condensed(path: Path, result: Result, recipe: Recipe, reviewed: bool) -> Outcome:
    recording, common = result.recording, recipe.common_settings.as_dict()
    return Outcome(
        path,
        rows=tuple(map(_row, (result, *result.periods))),
        cycles=result.tables.get("cycles"),
        compared=as_earlier(result) if "summary" in result.groups else None,
        read_as=": ".join(filter(None, (recording.format, recording.understood))),
        checksums=tuple(checksums_of(recording).items()),
        reviewed=reviewed,
        answered=bool(recipe.answers) and recording.options != recipe.options,
        notes=recording.review.notes,
        own_settings={k: v for k, v in result.settings.as_dict().items() if v != common[k]},
    )


def _row(result: Result) -> Row:
    cells = tuple(result.measures.get(key, result.reasons.get(key)) for key in MEASURES)
    warnings = (*result.recording.notices, *result.warning_notices)
    if result.recording.is_of_pulses:
        warnings += (Code.FROM_PULSES.notice(f"{result.recording.variability}, which is not HRV."),)
    return Row(
        result.period, cells, result.judgement, warnings, result.ranges, result.caution_notices
    )
