"""Measure one file by a recipe."""

from dataclasses import replace
from pathlib import Path

from hrvworkbench.formats.question import AmbiguousInput
from hrvworkbench.model.earlier import Earlier
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.progress import Progress, no_progress
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.result import Result
from hrvworkbench.pipeline.opening import read
from hrvworkbench.pipeline.recipe import Recipe
from hrvworkbench.pipeline.run import analyze


def open_recording(path: Path, recipe: Recipe) -> Recording:
    """A folder's answers never overrule a file that knows its own rate or unit, nor a review."""
    options = recipe.options
    try:
        return read(
            path,
            options.channel,
            options.rate_hz,
            options.unit,
            review=recipe.use_reviews,
            part=options.part,
        )
    except AmbiguousInput as question:
        field, offered = question.field, [choice.value for choice in question.choices]
        # A part used to be named as a channel, and may be so in a folder's saved answers.
        fields = [field, *["channel"] * (field == "part")]
        for answer in (getattr(item, name) for item in recipe.answers for name in fields):
            fits = answer is not None and (field == "rate_hz" or answer in offered)
            if fits and getattr(options, field) is None:
                answered = replace(options, **{field: answer})
                return open_recording(path, replace(recipe, options=answered))
        raise


def measure_recording(
    recording: Recording, progress: Progress = no_progress, earlier: tuple[Earlier, ...] = ()
) -> Result:
    """One to which a recipe has been applied. Raises InputError where it has no beat."""
    result = analyze(recording, progress=progress, earlier=earlier)
    counts = [item.measures.get("beat_count") for item in (result, *result.periods)]
    if counts[0] is not None and max(filter(None, counts), default=0) < 2:
        where = "" if recording.review.selection is None else "the saved selection of "
        raise InputError(f"No beats found in {where}{recording.name}.")
    return result
