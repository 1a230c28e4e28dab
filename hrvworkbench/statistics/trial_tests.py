"""The tests of a trial, on values that are subjects × visits, with NaN for a missed visit."""

from dataclasses import dataclass

import numpy as np
import scipy

from hrvworkbench.model.arrays import Floats, Ints
from hrvworkbench.model.errors import Unavailable
from hrvworkbench.model.notices import Code
from hrvworkbench.statistics.significance import need_spread, p_of_t, t_quantile


@dataclass(frozen=True)
class Estimate:
    value: float
    ci_low: float
    ci_high: float
    p: float

    @classmethod
    def of(cls, value: float, error: float, df: float) -> "Estimate":
        reach = t_quantile(df) * error
        p = p_of_t(value / error, df) if error else float(value == 0)
        return cls(float(value), float(value - reach), float(value + reach), p)

    @classmethod
    def of_mean(cls, values: Floats) -> "Estimate | None":
        if len(values) < 2:
            return None
        return cls.of(values.mean(), values.std(ddof=1) / np.sqrt(len(values)), len(values) - 1)


@dataclass(frozen=True)
class MixedAnova:
    f_interaction: float
    df_effect: int
    df_error: int
    p_interaction: float
    p_interaction_corrected: float  # Greenhouse-Geisser.
    effect_size: float  # Partial eta squared.
    p_time: float
    p_group: float


def mixed_anova(values: Floats, groups: Ints) -> MixedAnova:
    """Of subjects who have every visit. Groups are numbered from 0, and none is empty."""
    (count, visits), sizes = values.shape, np.bincount(groups)
    levels = values.mean(axis=1, keepdims=True)
    courses = _group_means(values - levels, groups)
    residuals = values - levels - courses[groups]
    need_spread(residuals.std(), abs(values).max(), "The change is the same in every subject.")
    common = sizes @ courses / count
    effect_sum, error_sum = np.sum(sizes @ (courses - common) ** 2), np.sum(residuals**2)
    df_effect, df_error = (len(sizes) - 1) * (visits - 1), (count - len(sizes)) * (visits - 1)
    f = float(effect_sum / df_effect / (error_sum / df_error))
    f_time = count * np.sum(common**2) / (visits - 1) / (error_sum / df_error)
    epsilon = error_sum**2 / ((visits - 1) * np.sum((residuals.T @ residuals) ** 2))
    between = scipy.stats.f_oneway(*(levels[groups == n, 0] for n in range(len(sizes))))
    return MixedAnova(
        f,
        df_effect,
        df_error,
        float(scipy.stats.f.sf(f, df_effect, df_error)),
        float(scipy.stats.f.sf(f, epsilon * df_effect, epsilon * df_error)),
        float(effect_sum / (effect_sum + error_sum)),
        float(scipy.stats.f.sf(f_time, visits - 1, df_error)),
        float(between.pvalue),
    )


def _group_means(values: Floats, groups: Ints) -> Floats:
    return np.array([values[groups == n].mean(axis=0) for n in range(groups.max() + 1)])


def mixed_model_p(values: Floats, groups: Ints) -> float:
    """The interaction from every visit that was kept: a random intercept, by REML.

    Wald's F has the degrees of freedom within subjects, so complete data give the ANOVA's p.
    """
    who, when = np.nonzero(~np.isnan(values))
    group_count, visits = groups.max() + 1, values.shape[1]
    cells = np.eye(group_count * visits)[groups[who] * visits + when]
    df_error = len(who) - len(set(who)) - group_count * (visits - 1)
    if not cells.any(axis=0).all() or df_error < 1:
        raise Unavailable(Code.TOO_LITTLE_DATA.notice("Every group needs values at every visit."))
    data, counts = np.c_[cells, values[who, when]], np.bincount(who)
    own_means = (
        np.column_stack([np.bincount(who, item) for item in data.T])[who] / counts[who, None]
    )

    def fitted(log_ratio: float) -> tuple[float, Floats, Floats]:
        """−2 log likelihood, the cells' means and their covariance."""
        spreads = 1 + counts * np.exp(log_ratio)
        whitened = data - (1 - spreads[who, None] ** -0.5) * own_means
        x, y = whitened[:, :-1], whitened[:, -1]
        means, df = np.linalg.solve(x.T @ x, x.T @ y), len(y) - x.shape[1]
        variance = max(np.sum((y - x @ means) ** 2) / df, 1e-300)
        cost = df * np.log(variance) + np.log(spreads).sum() + np.linalg.slogdet(x.T @ x)[1]
        return cost, means, variance * np.linalg.inv(x.T @ x)

    best = scipy.optimize.minimize_scalar(lambda ratio: fitted(ratio)[0], bounds=(-15, 15))
    _, means, covariance = fitted(best.x)
    contrasts = np.kron(np.diff(np.eye(group_count), axis=0), np.diff(np.eye(visits), axis=0))
    effects = contrasts @ means
    f = effects @ np.linalg.solve(contrasts @ covariance @ contrasts.T, effects) / len(effects)
    return float(scipy.stats.f.sf(f, len(effects), df_error))


def group_effects(outcome: Floats, groups: Ints, baseline: Floats | None = None) -> list[Estimate]:
    """Each group less group 0, by least squares; with `baseline`, adjusted for it (ANCOVA)."""
    members = np.eye(groups.max() + 1)[groups][:, 1:]
    x = np.column_stack([members, np.ones(len(groups)), *([] if baseline is None else [baseline])])
    df = len(outcome) - x.shape[1]
    if df < 1 or np.linalg.matrix_rank(x) < x.shape[1]:
        raise Unavailable(
            Code.TOO_LITTLE_DATA.notice(
                "There are too few subjects, or their first values do not vary."
            )
        )
    inverse = np.linalg.pinv(x)
    effects = inverse @ outcome
    errors = np.sqrt(np.sum((outcome - x @ effects) ** 2) / df * np.sum(inverse**2, axis=1))
    return [Estimate.of(effects[n], errors[n], df) for n in range(members.shape[1])]
