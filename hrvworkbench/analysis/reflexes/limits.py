"""Each test against its limits.

Ewing's, as in World J Diabetes 2018;9:1; E:I by age, as in World J Diabetes 2015;6:80; the rise in
rate, as in Sheldon et al. 2015, doi:10.1016/j.hrthm.2015.03.029.
"""

# The lowest normal and the highest abnormal value, with the decimals to which they are stated.
_EWING = {
    "deep_breathing_bpm": (15, 10, 0),
    "valsalva_ratio": (1.21, 1.10, 2),
    "standing_30_15_ratio": (1.04, 1.00, 2),
}
# From the age of 20, by fives.
_LOWEST_EI = (1.17, 1.15, 1.13, 1.12, 1.10, 1.08, 1.07, 1.06, 1.04, 1.03, 1.02)
_ADULT_RISE_BPM, _YOUNG_RISE_BPM = 30, 40


def against_limits(key: str, value: float, age_years: float) -> tuple[str, str]:
    """Where the value lies, and the limits in words."""
    if key in _EWING:
        normal, abnormal, decimals = _EWING[key]
        stated = round(value, decimals)
        words = "Normal" if stated >= normal else "Abnormal" if stated <= abnormal else "Borderline"
        return words, f"Normal from {normal:.{decimals}f}, abnormal to {abnormal:.{decimals}f}"
    if key == "ei_ratio":
        if not 20 <= age_years < 20 + 5 * len(_LOWEST_EI):
            return "", "Needs an age from 20 to 74"
        lowest = _LOWEST_EI[int(age_years - 20) // 5]
        words = "Normal" if round(value, 2) >= lowest else "Abnormal"
        return words, f"Normal from {lowest:.2f} at this age"
    limit_bpm = _YOUNG_RISE_BPM if 0 < age_years < 20 else _ADULT_RISE_BPM
    return "Normal" if round(value) < limit_bpm else "High", f"Normal under {limit_bpm}"
