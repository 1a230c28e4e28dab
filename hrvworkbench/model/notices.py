"""What the program has to say beside its numbers. People read the sentence, and code the code."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, unique


class Scope(StrEnum):
    """What a notice is about."""

    FILE = "file"
    PERIOD = "period"
    MEASURE = "measure"
    STUDY = "study"


class Weight(StrEnum):
    """From lightest to heaviest. The last two are the verdicts that they bring about."""

    NOTE = "note"
    MISSING = "missing"
    CAUTION = "caution"
    CHECK = "check"
    UNUSABLE = "unusable"

    @property
    def rank(self) -> int:
        return list(Weight).index(self)


@unique
class Code(Enum):
    """Each value says what the code means, for the manual. A released code is never renamed."""

    # Reading a file.
    FILE_DAMAGED = "The file is cut short or damaged, or a part of it is absent."
    UNREADABLE_VALUES = "Some cells are blank or are not numbers."
    PART_NOT_READ = "A sheet, block or set of beats in the file was left out."
    CHANNEL_NOT_FOUND = "The channel that was asked for is absent or empty."
    UNIT_IN_DOUBT = "The values disagree with their unit, or with another column."
    RATE_IN_DOUBT = "The sampling rate disagrees with the file's clock or with the user's."
    CLOCK_NOT_USED = "The file's times were not understood, or do not fit."
    CLOCK_RESTARTS = "The recording was stopped and resumed."
    LABELS_NOT_UNDERSTOOD = "Some of the beats' labels are unknown."
    NOT_BEAT_BY_BEAT = "The intervals were resampled, held or repeated by the device."
    REVIEW_NOT_USED = "A saved review is damaged, or is of other data."
    # Periods.
    PERIOD_OUTSIDE = "The period lies outside the recording or the analysed stretch."
    PERIOD_CUT_SHORT = "The recording holds only a part of the period."
    EVENT_LEFT_OUT = "A row of a table of events lacks its start or its end, or is too brief."
    NO_PERIODS_MADE = "The protocol, or a column of conditions, gave no periods."
    # Data quality.
    NO_BEATS = "There are no beats, or no usable ones."
    NO_SINGLE_BEATS = "The file holds averaged heart rate."
    SEVERAL_PEOPLE = "The stretch holds the beats of more than one person."
    SIGNAL_SPOILT = "Movement or poor contact spoils too much of the signal."
    WRONG_SPECIES = "The heart rate or the limits do not fit the preset's species."
    FIBRILLATION = "The rhythm looks like atrial fibrillation."
    IRREGULAR_RHYTHM = "The rhythm is so irregular that it may not be sinus."
    PACED = "The beats follow pacemaker spikes, or the rate is fixed."
    SPIKES = "Sharp spikes between the beats were not counted."
    PAUSES = "The ECG has pauses."
    COARSE_SAMPLING = "The sampling rate is too low for exact beat times."
    DATA_LOST = "Gaps, noise or removed beats leave too little, or leave doubt."
    DOUBTFUL_BEATS = "The value depends on beats that may or may not be normal."
    MANY_REPLACED = "Many intervals were replaced by estimates."
    UNUSABLE_DATA = "The data quality is too poor for this to be said."
    # Measures.
    TOO_LITTLE_DATA = "The stretch is too short, or has too few beats."
    TOO_MUCH_DATA = "The stretch is too long for this analysis."
    NO_VARIATION = "The values do not vary."
    UNDEFINED = "The measure has no value for these data."
    NONE_FOUND = "There is no such event, so there is nothing to measure."
    NOT_CLASSIFIED = "The kinds of the beats are not known."
    TIMING_ONLY = "It was judged without an ECG."
    FROM_PULSES = "The beats were timed by their pulses."
    NOT_RECORDED = "The file lacks the signal or the fact that this needs."
    NOT_GIVEN = "It needs a fact about the examination, such as the age."
    DETAIL_IN_DOUBT = "A fact that was given disagrees with the recording."
    SETTING_UNSUITED = "A setting prevents the measure, or biases it."
    OUTSIDE_BAND = "Breathing lies outside the band or the range."
    BREATHING_UNCLEAR = "The breathing cannot be made out, or is not at the pace."
    NOT_APPLICABLE = "The measure does not apply to this recording."
    PROGRAM_ERROR = "An error in the program stopped the calculation."
    # Norms, earlier recordings and tests.
    NO_NORM = "No norm is held for this measure, length, signal, age or setting."
    NOT_AT_REST = "The stretch is not one of rest, or not in the norm's posture."
    NORM_APPROXIMATE = "The norm may not fit: it is of studies' means, or rest is assumed."
    NO_EARLIER_RECORDING = "There are too few earlier recordings."
    UNLIKE_RECORDINGS = "Earlier recordings of another length, posture or signal were left out."
    NO_TEST = "No period is of this kind of test."
    TEST_IRREGULAR = "The test was shorter than usual, or its strain is not marked."
    # Exercise.
    NO_EXERCISE = "No exercise, or no such phase of it, was found."
    EXERCISE_UNSUITED = "The exercise is not of the form that this measure needs."
    POOR_FIT = "The data do not follow the curve or the line."
    # Studies.
    ROWS_LEFT_OUT = "Rows or subjects were left out."
    ROWS_CHOSEN = "Only some rows of the table were used."
    ROWS_AVERAGED = "Several rows were averaged."
    POOR_ROWS = "Some rows are of poor data quality."
    ORDER_ASSUMED = "The order of the sessions is assumed, or is not known."
    DESIGN_IN_DOUBT = "The subjects or groups do not suit the chosen test."
    MEASURED_UNLIKE = "The rows were not all measured alike."

    @property
    def key(self) -> str:
        return self.name.lower()

    def notice(self, sentence: str) -> "Notice":
        """Whoever passes it on gives it its scope and weight."""
        return Notice(self, sentence)


@dataclass(frozen=True, slots=True)
class Notice:
    """One thing that is said about a file, a period, some measures or a study.

    Parameters
    ----------
    code
        What is said, for programs. `code.key` is its released name.
    sentence
        What is said, for people. It may be reworded in any release.
    scope
        "file", "period", "measure" or "study".
    weight
        "note", "missing", "caution", or the verdict that it brings about: "check" or "unusable".
    measures
        The keys of which it is said, where the scope is "measure".
    advice
        What to do next, beside a verdict.

    Examples
    --------
    >>> result = hw.analyze(hw.from_intervals([800, 820, 840, 820] * 10), only=[])
    >>> print(result.notices[0].code.key, result.notices[0].weight)
    too_little_data check
    """

    code: Code
    sentence: str
    scope: Scope = Scope.PERIOD
    weight: Weight = Weight.CAUTION
    measures: tuple[str, ...] = ()
    advice: str = ""
    # The sentence without how much was found, which is all that periods may differ in.
    general: str = ""

    def __str__(self) -> str:
        return self.sentence

    def as_json(self) -> dict[str, object]:
        """As it stands in JSON reports."""
        return {
            "code": self.code.key,
            "scope": self.scope.value,
            "weight": self.weight.value,
            "sentence": self.sentence,
            **({"advice": self.advice} if self.advice else {}),
            **({"measures": list(self.measures)} if self.measures else {}),
        }


def sentences_of(notices: Iterable[Notice]) -> list[str]:
    """Each once, in their order."""
    return list(dict.fromkeys(notice.sentence for notice in notices))


def paragraph_of(notices: Iterable[Notice]) -> str:
    return " ".join(sentences_of(notices))


def cut_short(file_name: str) -> Notice:
    return Code.FILE_DAMAGED.notice(f"{file_name} is cut short; what it holds was read.")


def counted(count: int, noun: str) -> str:
    """As "1 gap" and "1,200 gaps"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], separator: str = ", ", most: int = 12) -> str:
    """The first few, as "A, B and 3 more"."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return separator.join(names[:most]) + more
