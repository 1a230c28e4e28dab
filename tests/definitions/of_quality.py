"""What became of the beats."""

from dataclasses import replace

import numpy as np
import pytest

import hrvworkbench as hw
from hrvworkbench.model.beats import Beats, Label, LabelSource
from hrvworkbench.model.edits import Edits
from hrvworkbench.model.spans import Spans
from tests.definitions.cases import case
from tests.measuring import settings_with


def _labelled_seconds():
    labels = np.zeros(201, np.int8)
    labels[[20, 40]], labels[60] = Label.VENTRICULAR, Label.SUPRAVENTRICULAR
    return Beats(np.arange(201.0), labels, LabelSource.FILE)


@case("quality")
def three_ectopic_beats_an_edit_and_ten_seconds_of_noise():
    beats = replace(_labelled_seconds(), noise=Spans.of([(100.5, 110.5)]))
    edits = Edits(relabelled=((150.0, Label.VENTRICULAR),), reviewed_s=(20.0, 21.0, 150.0))
    result = hw.analyze(hw.Recording(beats=beats).reviewed(edits=edits), settings_with(), [])
    # Each of the four beats costs two intervals, and the noise touches eleven.
    return result.measures, {
        "duration_s": 200,
        "beat_count": 201,
        "nn_count": 200 - 8 - 11,
        "ventricular_count": 3,
        "supraventricular_count": 1,
        "edited_count": 1,
        "reviewed_count": 2,
        "noise_s": 10,
        "excluded_s": 19,
        "excluded_pct": 9.5,
        "removed_count": 8,
        "replaced_count": 0,
        "corrected_count": 8,
        "corrected_pct": 100 * 8 / (200 - 11),
        "doubtful_count": 0,
    }


@case("quality")
def the_same_beats_replaced():
    settings = settings_with({"correction.method": "spline"})
    measures = hw.analyze(hw.Recording(beats=_labelled_seconds()), settings, []).measures
    return measures, {"removed_count": 0, "replaced_count": 6, "corrected_pct": pytest.approx(3)}
