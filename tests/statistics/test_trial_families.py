"""Which p values a trial adjusts and how, and what it does with too few subjects."""

import numpy as np
import pytest
from scipy import stats

from hrvworkbench.model.errors import InputError
from hrvworkbench.statistics.design import ComparisonRequest
from hrvworkbench.statistics.trial import analyse_trial
from hrvworkbench.statistics.trial_tests import Estimate, group_effects, mixed_anova, mixed_model_p
from tests.limits import refusal
from tests.statistics.tables import notes_of, table_of

VISITS = "week 1", "week 2", "week 3"
GROUPS = np.repeat([0, 1], 6)
NAN = np.nan


def values_of(effect, seed):
    noise = np.random.default_rng(seed).normal(0, [0.3, 0.5, 2], (12, 3))
    return 5 * np.sin(np.arange(12))[:, None] + noise + effect * np.outer(GROUPS, [0, 1, 2])


def trial_of(*measures, groups=GROUPS, visits=VISITS, **more):
    """Each measure is subjects × visits."""
    rows = [
        [f"s{who}", "ab"[group], visit, *(item[who][when] for item in measures)]
        for who, group in enumerate(groups)
        for when, visit in enumerate(visits)
    ]
    keys = ["subject", "arm", "time", *(f"y{number}" for number in range(len(measures)))]
    return analyse_trial(table_of(keys, rows), ComparisonRequest("time", group="arm", **more))


def test_holm_and_the_false_discovery_rate_adjust_the_p_that_is_corrected_for_sphericity():
    *measures, empty = trial_of(*map(values_of, (3, 2, 1.2), range(3)), np.ones((12, 3))).measures
    measures.sort(key=lambda item: item.anova.p_interaction_corrected)
    p = np.array([item.anova.p_interaction_corrected for item in measures])
    assert all(p > [1.2 * item.anova.p_interaction for item in measures])
    holm, fdr = np.maximum.accumulate(p * [3, 2, 1]), stats.false_discovery_control(p)
    assert holm[1] > 1.1 * fdr[1]
    assert [item.p_holm for item in measures] == pytest.approx(holm, rel=1e-9, abs=0)
    assert [item.p_fdr for item in measures] == pytest.approx(fdr, rel=1e-9, abs=0)
    assert (empty.p_holm, empty.p_fdr) == (None, None)
    assert str(empty.reason) == "The change is the same in every subject."


def test_with_complete_data_the_mixed_model_is_the_anova_and_is_not_reported():
    values = values_of(1, 0)
    assert mixed_model_p(values, GROUPS) == pytest.approx(mixed_anova(values, GROUPS).p_interaction)
    assert trial_of(values).measures[0].p_mixed_model is None


def test_with_two_visits_each_effect_is_a_t_test():
    values = values_of(1, 0)[:, ::2]
    anova, changes, levels = mixed_anova(values, GROUPS), np.diff(values)[:, 0], values.sum(axis=1)
    assert anova.p_interaction == pytest.approx(stats.ttest_ind(changes[:6], changes[6:]).pvalue)
    assert anova.p_group == pytest.approx(stats.ttest_ind(levels[:6], levels[6:]).pvalue)
    assert anova.p_time == pytest.approx(stats.ttest_ind(changes[:6], -changes[6:]).pvalue)


def test_the_mixed_model_needs_every_cell_and_a_degree_of_freedom():
    values, groups = np.array([[1, 2], [3, 5], [2, 7], [4, NAN]]), np.array([0, 0, 1, 1])
    assert 0 < mixed_model_p(values, groups) < 1
    assert refusal(mixed_model_p, values[1:], groups[1:])
    lacking = values_of(1, 0)
    lacking[6:, 2] = NAN
    assert refusal(mixed_model_p, lacking, GROUPS)


def test_an_effect_needs_a_degree_of_freedom_and_a_baseline_that_varies():
    outcome, groups = np.array([1.0, 3, 7, 8, 12]), np.array([0, 0, 1, 1, 1])
    assert group_effects(outcome[:3], groups[:3])[0].value == pytest.approx(5)
    assert refusal(group_effects, outcome[1:3], groups[1:3])
    assert refusal(group_effects, outcome, groups, np.ones(5))


def test_a_mean_needs_two_values_and_without_spread_is_certain():
    assert Estimate.of_mean(np.array([1.0])) is None
    assert Estimate.of_mean(np.array([1.0, 3])).ci_high == pytest.approx(2 + 12.7062, abs=1e-4)
    assert [Estimate.of_mean(np.full(3, value)).p for value in (-1, 0, 1)] == [0, 1, 0]


def small(last):
    values = [[1, 2], [1, 5], [1, 9], last]
    trial = trial_of(values, groups=[0, 0, 1, 1], visits=VISITS[:2])
    return trial, trial.measures[0]


def test_two_in_each_group_are_enough_and_an_even_baseline_is_not_adjusted_for():
    trial, item = small([1, 11])
    (difference,) = item.differences
    assert (difference.of_changes.value, difference.adjusted) == (pytest.approx(6.5), None)
    means = [(change.group, change.first_mean, change.later_mean) for change in item.changes]
    assert means == [("a", 1, 3.5), ("b", 1, 10)]
    assert (item.anova.df_error, item.complete_count, trial.notes) == (2, 4, ())


def test_one_in_a_group_gives_a_reason():
    trial, item = small([1, None])
    assert (str(item.reason), item.differences) == ("Needs 2 in b with every visit; found 1.", ())
    assert (item.complete_count, trial.left_out(item)) == (3, ["s3"])
    assert "not a number" in str(small([1, "lost"])[1].reason)


def test_a_visit_that_a_group_missed_costs_the_later_ones_nothing():
    values = values_of(1, 0)
    values[6:, 1] = NAN
    (item,) = trial_of(values).measures
    assert [difference.visit for difference in item.differences] == ["week 3"]
    assert (item.changes[1].count, item.changes[1].first_mean) == (0, None)


def test_the_first_visit_is_named_where_the_names_do_not_tell():
    trial = trial_of(values_of(1, 0), visits=("red", "green", "blue"))
    assert "red was taken as the first visit" in notes_of(trial)


ROWS = [[who, arm, time, 1] for who, arm in zip("pqrs", "aabb", strict=True) for time in VISITS]


def test_a_group_need_be_written_only_once_and_whoever_has_none_is_named():
    rows = [*ROWS, ["p", None, "week 1", 2], ["t", None, "week 1", 2], [None, "a", "week 1", 2]]
    trial = analyse_trial(
        table_of("subject arm time y", rows), ComparisonRequest("time", group="arm")
    )
    assert " arm: t." in notes_of(trial)
    assert (trial.subjects, trial.measures[0].values[0, 0]) == (tuple("pqrs"), 1.5)


@pytest.mark.parametrize(
    ("keys", "group", "count", "words"),
    [
        ("who arm time y", "arm", 12, "name the column of subjects"),
        ("subject arm time y", None, 12, "name the column of subjects"),
        ("subject arm time y", "time", 12, "of their own"),
        ("subject arm time y", "arm", 6, "needs two groups"),
    ],
)
def test_a_trial_needs_subjects_and_two_groups(keys, group, count, words):
    with pytest.raises(InputError, match=words):
        analyse_trial(table_of(keys, ROWS[:count]), ComparisonRequest("time", group=group))
