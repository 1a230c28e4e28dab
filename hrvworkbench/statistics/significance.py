"""Tests of a difference between conditions. Every p value is two-sided."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # Its submodules load on first use, which a batch never makes.

from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code

CONFIDENCE = 0.95
_FLOAT_NOISE = 1e-12


@dataclass(frozen=True)
class TwoSampleTest:
    """The first condition less the second."""

    difference: float
    ci_low: float
    ci_high: float
    t: float
    df: float
    p_t: float
    effect_size: float  # Cohen's dz if paired, else Hedges' g.
    rank_statistic: float  # Wilcoxon's lesser rank sum, or Mann-Whitney's U of the first.
    p_rank: float
    rank_effect_size: float  # The rank-biserial correlation.


@dataclass(frozen=True)
class OmnibusTest:
    f: float
    df_effect: int
    df_error: int
    p_f: float
    # Without the assumption of sphericity (Greenhouse-Geisser) or of equal variances (Welch).
    p_f_corrected: float | None
    effect_size: float  # Eta squared, partial if paired.
    rank_statistic: float  # Friedman's chi squared, or Kruskal-Wallis H.
    p_rank: float
    rank_effect_size: float  # Kendall's W, or epsilon squared.


def paired_test(first: Floats, second: Floats) -> TwoSampleTest:
    """The paired t-test and Wilcoxon's signed-rank test, which drops differences of zero."""
    differences, scale = first - second, max(abs(first).max(), abs(second).max())
    sd = differences.std(ddof=1)
    need_spread(sd, scale, "The difference is the same in every subject.")
    # 0.3 − 0.1 and 0.5 − 0.3 must tie.
    changes = np.round(differences / (scale * _FLOAT_NOISE))
    changes = changes[changes != 0]
    ranks = scipy.stats.rankdata(abs(changes))
    signed_rank = scipy.stats.wilcoxon(changes)
    return TwoSampleTest(
        *_t_test(differences.mean(), sd / np.sqrt(len(first)), len(first) - 1),
        float(differences.mean() / sd),
        float(signed_rank.statistic),
        float(signed_rank.pvalue),
        float(ranks @ np.sign(changes) / ranks.sum()),
    )


def independent_test(first: Floats, second: Floats) -> TwoSampleTest:
    """Welch's t-test and the Mann-Whitney test."""
    counts = np.array([len(first), len(second)])
    variances = np.array([first.var(ddof=1), second.var(ddof=1)])
    pooled_df = counts.sum() - 2
    pooled_sd = np.sqrt(variances @ (counts - 1) / pooled_df)
    need_spread(pooled_sd, abs(np.r_[first, second]).max(), "The values do not vary.")
    squared_errors, difference = variances / counts, first.mean() - second.mean()
    df = squared_errors.sum() ** 2 / np.sum(squared_errors**2 / (counts - 1))
    unbiased = scipy.special.poch((pooled_df - 1) / 2, 0.5) / np.sqrt(pooled_df / 2)  # Hedges 1981.
    rank_sum = scipy.stats.mannwhitneyu(first, second)
    return TwoSampleTest(
        *_t_test(difference, np.sqrt(squared_errors.sum()), df),
        float(unbiased * difference / pooled_sd),
        float(rank_sum.statistic),
        float(rank_sum.pvalue),
        float(2 * rank_sum.statistic / counts.prod() - 1),
    )


def _t_test(
    mean: float, error: float, df: float
) -> tuple[float, float, float, float, float, float]:
    reach, t = t_quantile(df) * error, float(mean / error)
    return float(mean), float(mean - reach), float(mean + reach), t, float(df), p_of_t(t, df)


def t_quantile(df: float) -> float:
    """The standard errors that a confidence interval reaches to either side."""
    return float(scipy.special.stdtrit(df, (1 + CONFIDENCE) / 2))


def p_of_t(t: float, df: float) -> float:
    return float(2 * scipy.special.stdtr(df, -abs(t)))


def repeated_measures_test(samples: Sequence[Floats]) -> OmnibusTest:
    """Repeated-measures ANOVA and Friedman's test. Every sample has the same subjects in order."""
    values = np.column_stack(samples)
    count, levels = values.shape
    within = values - values.mean(axis=1, keepdims=True)
    effects = within.mean(axis=0)
    residuals = within - effects
    need_spread(
        residuals.std(), abs(values).max(), "The differences are the same in every subject."
    )
    effect_sum, error_sum = count * np.sum(effects**2), np.sum(residuals**2)
    df_effect, df_error = levels - 1, (levels - 1) * (count - 1)
    f = float(effect_sum / df_effect / (error_sum / df_error))
    epsilon = error_sum**2 / (df_effect * np.sum((residuals.T @ residuals) ** 2))
    friedman = scipy.stats.friedmanchisquare(*samples)
    return OmnibusTest(
        f,
        df_effect,
        df_error,
        float(scipy.special.fdtrc(df_effect, df_error, f)),
        float(scipy.stats.f.sf(f, epsilon * df_effect, epsilon * df_error)),
        float(effect_sum / (effect_sum + error_sum)),
        float(friedman.statistic),
        float(friedman.pvalue),
        float(friedman.statistic / (count * df_effect)),
    )


def one_way_test(samples: Sequence[Floats]) -> OmnibusTest:
    """One-way ANOVA and the Kruskal-Wallis test."""
    values = np.concatenate(samples)
    counts, means = np.array([len(s) for s in samples]), np.array([s.mean() for s in samples])
    variances = np.array([sample.var(ddof=1) for sample in samples])
    need_spread(np.sqrt(variances.max()), abs(values).max(), "The values do not vary.")
    effect_sum, error_sum = counts @ (means - values.mean()) ** 2, (counts - 1) @ variances
    df_effect, df_error = len(samples) - 1, len(values) - len(samples)
    f = float(effect_sum / df_effect / (error_sum / df_error))
    each_varies = np.sqrt(variances.min()) > _FLOAT_NOISE * abs(values).max()
    kruskal = scipy.stats.kruskal(*samples)
    return OmnibusTest(
        f,
        df_effect,
        df_error,
        float(scipy.special.fdtrc(df_effect, df_error, f)),
        _welch_anova_p(counts, means, variances) if each_varies else None,
        float(effect_sum / (effect_sum + error_sum)),
        float(kruskal.statistic),
        float(kruskal.pvalue),
        float(kruskal.statistic / (len(values) - 1)),
    )


def _welch_anova_p(counts: Floats, means: Floats, variances: Floats) -> float:
    """Welch 1951. SciPy has it only from version 1.16."""
    levels, weights = len(counts), counts / variances
    spread = weights @ (means - np.average(means, weights=weights)) ** 2 / (levels - 1)
    imbalance = np.sum((1 - weights / weights.sum()) ** 2 / (counts - 1)) / (levels**2 - 1)
    f = spread / (1 + 2 * (levels - 2) * imbalance)
    return float(scipy.stats.f.sf(f, levels - 1, 1 / (3 * imbalance)))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's step-down adjustment (1979). A test that could not be made is not in the family."""
    family = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, place) in enumerate(family):
        adjusted[place] = highest = max(highest, min(p * (len(family) - rank), 1.0))
    return adjusted


def false_discovery(p_values: Sequence[float | None]) -> list[float | None]:
    """Benjamini and Hochberg's adjustment (1995)."""
    family = [p for p in p_values if p is not None]
    adjusted = iter(scipy.stats.false_discovery_control(np.nan_to_num(family, nan=1)).tolist())
    return [None if p is None else next(adjusted) for p in p_values]


def need_spread(sd: float, scale: float, reason: str) -> None:
    if sd <= 10 * _FLOAT_NOISE * scale:
        raise Unavailable(Code.NO_VARIATION.notice(reason))
