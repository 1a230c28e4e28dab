"""Published values of healthy people, each for the recordings that it was measured on.

Voss et al. 2015, doi:10.1371/journal.pone.0118308; Tegegne et al. 2020, Eur J Prev Cardiol 27:2191;
Nunan et al. 2010, doi:10.1111/j.1540-8159.2010.02841.x; Task Force 1996, Circulation 93:1043.
"""

from bisect import bisect_right
from dataclasses import dataclass
from math import exp, log, sqrt
from statistics import NormalDist, fmean

from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code

_NORMAL = NormalDist()
_USUAL_Z, _Z_98 = _NORMAL.inv_cdf(0.975), _NORMAL.inv_cdf(0.98)
# fmt: off
# Mean and SD in ms, by decade from 25 to 74.
_FIVE_MINUTES = {
    ("sdnn", "female"): ((48.7, 19.0), (45.4, 20.5), (36.9, 13.8), (30.6, 12.4), (27.8, 11.8)),
    ("sdnn", "male"): ((50.0, 20.9), (44.6, 16.8), (36.8, 14.6), (32.8, 14.7), (29.6, 13.2)),
    ("rmssd", "female"): ((42.9, 22.8), (35.4, 18.5), (26.3, 13.6), (21.4, 11.9), (19.1, 11.8)),
    ("rmssd", "male"): ((39.7, 19.9), (32.0, 16.5), (23.0, 10.9), (19.9, 11.1), (19.1, 10.7)),
}
# RMSSD's median, 2nd and 98th percentile in ms, from each of these ages.
_STRIP_AGES = (13, *range(15, 80, 5))
_TEN_SECONDS = {
    "female": (
        (66.5, 17.4, 232.2), (60.7, 12.4, 225.9), (52.1, 11.3, 205.5), (47.5, 11.5, 180.7),
        (42.3, 11.5, 161.0), (37.9, 10.8, 141.9), (33.9, 9.7, 123.7), (29.2, 8.3, 109.5),
        (26.6, 7.5, 96.3), (22.5, 6.7, 83.6), (20.5, 5.5, 79.3), (17.8, 5.0, 83.0),
        (18.3, 5.0, 115.8), (16.1, 3.5, 106.2),
    ),
    "male": (
        (67.4, 12.8, 213.0), (59.9, 9.8, 213.2), (47.6, 9.6, 174.0), (42.3, 10.1, 172.7),
        (36.9, 10.2, 140.8), (32.8, 8.6, 123.8), (29.0, 8.1, 105.5), (26.0, 7.1, 95.5),
        (23.7, 6.7, 87.5), (21.0, 5.5, 89.5), (19.1, 4.8, 86.6), (17.7, 4.9, 110.5),
        (16.0, 4.7, 161.9), (14.9, 3.7, 130.3),
    ),
}
# fmt: on
_ADULTS = {"hr": (926, 90), "sdnn": (50, 16), "rmssd": (42, 15)}  # For "hr", mean NN.
_DAY = {"sdnn": (141, 39), "rmssd": (27, 12), "sdann": (127, 35), "triangular": (37, 15)}
_PEOPLE = {"female": "women", "male": "men", "unknown": "people"}
_ADULT_YEARS = 18


@dataclass(frozen=True)
class Norm:
    """Log-normal, with a spread of its own to each side of the median."""

    median: float
    log_sd_below: float
    log_sd_above: float
    people: str
    # Its spread is that of studies' means, and single people differ more.
    is_of_means: bool = False

    @classmethod
    def of(cls, mean: float, sd: float, people: str) -> "Norm":
        variance = log(1 + (sd / mean) ** 2)
        return cls(mean * exp(-variance / 2), sqrt(variance), sqrt(variance), people)

    def z(self, value: float) -> float:
        distance = log(max(value, 1e-3) / self.median)
        return distance / (self.log_sd_above if distance > 0 else self.log_sd_below)

    def percentile(self, value: float) -> float:
        return 100 * _NORMAL.cdf(self.z(value))

    @property
    def usual(self) -> tuple[float, float]:
        """Where 95 % of them lie."""
        reaches = -self.log_sd_below * _USUAL_Z, self.log_sd_above * _USUAL_Z
        return self.median * exp(reaches[0]), self.median * exp(reaches[1])


def resting_norm(stem: str, age_years: float, sex: str) -> Norm:
    """For five minutes lying at rest. An age of 0 is not known."""
    if not age_years or (stem == "hr" and age_years >= _ADULT_YEARS):
        norm = Norm.of(*_ADULTS[stem], "studies of adults (Nunan 2010)")
        median = 60000 / norm.median if stem == "hr" else norm.median
        return Norm(median, norm.log_sd_below, norm.log_sd_above, norm.people, True)
    if not 25 <= age_years < 75:
        raise Unavailable(Code.NO_NORM.notice("The norms for five minutes are of ages 25 to 74."))
    decade = int(age_years - 25) // 10
    cells = [_FIVE_MINUTES[stem, own][decade] for own in _sexes(sex)]
    people = f"{_PEOPLE[sex]} aged {25 + 10 * decade} to {34 + 10 * decade} (Voss 2015)"
    mean, sd = map(fmean, zip(*cells, strict=True))
    return Norm.of(mean, sd, people)


def strip_norm(stem: str, age_years: float, sex: str) -> Norm:
    """For a ten-second ECG."""
    if stem != "rmssd":
        raise Unavailable(Code.NO_NORM.notice("Only RMSSD has a norm for ten seconds."))
    if age_years < _STRIP_AGES[0]:
        raise Unavailable(
            Code.NO_NORM.notice(
                f"The norm for ten seconds needs an age of {_STRIP_AGES[0]} or more."
            )
        )
    place = bisect_right(_STRIP_AGES, age_years) - 1
    median, low, high = map(fmean, zip(*(_TEN_SECONDS[s][place] for s in _sexes(sex)), strict=True))
    upto = f"to {_STRIP_AGES[place + 1] - 1}" if place + 1 < len(_STRIP_AGES) else "and over"
    people = f"{_PEOPLE[sex]} aged {_STRIP_AGES[place]} {upto} (Tegegne 2020)"
    return Norm(median, log(median / low) / _Z_98, log(high / median) / _Z_98, people)


def day_norm(stem: str, age_years: float, sex: str) -> Norm:
    if stem not in _DAY:
        raise Unavailable(Code.NO_NORM.notice("There is no norm for a day's heart rate."))
    if age_years and not 40 <= age_years < 70:
        raise Unavailable(Code.NO_NORM.notice("The norms for a day are of ages 40 to 69."))
    return Norm.of(*_DAY[stem], "middle-aged adults over a day (Task Force 1996)")


def _sexes(sex: str) -> tuple[str, ...]:
    return ("female", "male") if sex == "unknown" else (sex,)
