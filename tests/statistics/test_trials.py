"""Trials, agreement and designs, against statsmodels and pingouin."""

import json
import zipfile

import numpy as np
import pytest

from hrvworkbench.cli.dispatch import run as main
from hrvworkbench.figures.trials import plots_of
from hrvworkbench.reports.statistics import section_of
from hrvworkbench.statistics.comparison import compare
from hrvworkbench.statistics.dataset import load_table
from hrvworkbench.statistics.design import ComparisonRequest
from hrvworkbench.statistics.trial import analyse_trial

pd, pg = pytest.importorskip("pandas"), pytest.importorskip("pingouin")
smf = pytest.importorskip("statsmodels.formula.api")
pytestmark = pytest.mark.filterwarnings("ignore")
TRIAL = ("--by", "time", "--subject", "subject", "--group", "arm")


def study(sizes=(9, 14), visits=("pre", "post"), missed=3):
    random, rows = np.random.default_rng(len(sizes) + len(visits)), []
    for number, (arm, size) in enumerate(zip(("control", "treated", "x"), sizes, strict=False)):
        for person in range(size):
            level = random.normal(40, 7)
            for place, visit in enumerate(visits):
                value = level + random.normal(2 * number * place, 2 + place)
                rows.append((f"{arm}{person}", arm, visit, value, random.lognormal(6, 1)))
    frame = pd.DataFrame(rows, columns=["subject", "arm", "time", "y", "hf_ms2"])
    return frame.drop(index=range(1, 1 + 7 * missed, 7)).iloc[::-1]


@pytest.fixture
def said(tmp_path, capsys):
    def run(frame, command, *words):
        frame.to_csv(tmp_path / "table.csv", index=False)
        assert main([command, str(tmp_path / "table.csv"), *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def table_of(frame, tmp_path):
    frame.to_csv(tmp_path / "table.csv", index=False)
    return load_table(tmp_path / "table.csv")


def named(frame):
    return frame.rename(columns=lambda name: name.replace("-", "_").replace("%", ""))


DESIGNS = [((9, 14), ("pre", "post")), ((8, 13, 6), ("baseline", "6 weeks", "3 months"))]


@pytest.mark.parametrize(("sizes", "visits"), DESIGNS)
def test_the_anova_is_pingouins_with_unequal_groups_and_missed_visits(said, sizes, visits):
    frame = study(sizes, visits)
    found = said(frame, "compare", *TRIAL)["y"]
    group, time, both = named(pg.mixed_anova(frame, "y", "time", "subject", "arm")).itertuples()
    keys = "f_interaction", "df_effect", "df_error", "p_interaction", "effect_size"
    assert [found[key] for key in (*keys, "p_time", "p_group")] == pytest.approx(
        [both.F, both.DF1, both.DF2, both.p_unc, both.np2, time.p_unc, group.p_unc]
    )
    assert (found["conditions"], len(found["left_out"])) == (list(visits), 3)


def test_the_correction_for_sphericity_is_of_the_covariance_within_groups(said):
    from scipy.stats import f

    frame = study(*DESIGNS[1], missed=0)
    found = said(frame, "compare", *TRIAL)["y"]
    frame["y"] -= frame.groupby(["arm", "time"])["y"].transform("mean")
    epsilon = pg.epsilon(frame, "y", "time", "subject")
    degrees = epsilon * found["df_effect"], epsilon * found["df_error"]
    assert found["p_interaction_corrected"] == pytest.approx(f.sf(found["f_interaction"], *degrees))


@pytest.mark.parametrize(("sizes", "visits"), DESIGNS)
def test_the_mixed_model_is_that_of_statsmodels(said, sizes, visits):
    from scipy.stats import f

    frame = study(sizes, visits)
    fit = smf.mixedlm("y ~ arm * time", frame, groups="subject").fit()
    terms = [name for name in fit.fe_params.index if ":" in name]
    effects = fit.fe_params[terms].to_numpy()
    wald = effects @ np.linalg.solve(fit.cov_params().loc[terms, terms], effects) / len(terms)
    df = len(frame) - sum(sizes) - len(sizes) * (len(visits) - 1)
    # Its covariance is from the observed information, and ours from the expected.
    expected = pytest.approx(f.sf(wald, len(terms), df), rel=0.03)
    assert said(frame, "compare", *TRIAL)["y"]["p_mixed_model"] == expected


@pytest.mark.parametrize(("sizes", "visits"), DESIGNS)
def test_changes_and_adjusted_differences(said, sizes, visits):
    frame = study(sizes, visits)
    found = said(frame, "compare", *TRIAL)["y"]
    wide = frame.pivot(index=["subject", "arm"], columns="time", values="y").reset_index()
    assert len(found["differences"]) == (len(sizes) - 1) * (len(visits) - 1)

    def assert_agrees(row, key, formula, term, data):
        data = data.assign(first=data[visits[0]], later=data[row["visit"]])
        fit = smf.ols(formula, data.dropna(subset=["first", "later"])).fit()
        ours = [row[name] for name in (key, f"{key}_ci_low", f"{key}_ci_high", f"p_{key}", "n")]
        theirs = [fit.params[term], *fit.conf_int().loc[term], fit.pvalues[term], fit.nobs]
        assert ours == pytest.approx(theirs)

    for row in found["changes"]:
        own = wide[wide["arm"] == row["group"]]
        assert_agrees(row, "change", "I(later - first) ~ 1", "Intercept", own)
    for row in found["differences"]:
        term = f"arm[T.{row['groups'].removesuffix(' less control')}]"
        assert_agrees(row, "adjusted_difference", "later ~ arm + first", term, wide)
        assert_agrees(row, "difference_of_changes", "I(later - first) ~ arm", term, wide)


def test_false_discovery_rate_and_logarithms(said):
    from statsmodels.stats.multitest import multipletests

    frame = study().assign(z=lambda rows: np.sin(rows["y"] * 9))
    found = said(frame, "compare", "--by", "time", "--subject", "subject", "--log")
    expected = multipletests([item["p_t"] for item in found.values()], method="fdr_bh")[1]
    assert [item["p_t_fdr"] for item in found.values()] == pytest.approx(expected)
    assert [item["logarithm"] for item in found.values()] == [False, True, False]
    wide = frame.pivot(index="subject", columns="time", values="hf_ms2").dropna()
    test = named(pg.ttest(np.log(wide["post"]), np.log(wide["pre"]), paired=True))
    ratio = (wide["post"] / wide["pre"]).prod() ** (1 / len(wide))
    assert [found["hf_ms2"][key] for key in ("p_t", "ratio")] == pytest.approx(
        [test["p_val"].item(), ratio]
    )
    refused = said(frame, "compare", "--by", "time", "--log", "z")["z"]
    assert not refused["logarithm"]
    assert "values of zero or less" in refused["notes"][0]


@pytest.mark.parametrize("days", [("day 1", "day 2"), ("day 1", "day 2", "day 3")])
def test_agreement(said, days):
    from pingouin import options

    frame = study(visits=days)
    found = said(frame, "agree", "--by", "time")["y"]
    with pytest.MonkeyPatch.context() as patch:
        for key in [key for key in options if key.startswith("round.column.CI")]:
            patch.setitem(options, key, None)
        icc = named(pg.intraclass_corr(frame, "subject", "time", "y", nan_policy="omit"))
    keys = "icc", "icc_ci_low", "icc_ci_high", "icc_consistency"
    assert [found[key] for key in keys] == pytest.approx(
        [icc["ICC"][1], *icc["CI95"][1], icc["ICC"][2]]
    )
    wide = frame.pivot(index="subject", columns="time", values="y").dropna()
    differences, limits = wide["day 2"] - wide["day 1"], found["limits"][0]
    ends = differences.mean() + np.array([0, -1.96, 1.96]) * differences.std()
    assert [limits[key] for key in ("bias", "lower_limit", "upper_limit")] == pytest.approx(ends)
    trend = pg.corr(differences, wide["day 1"] + wide["day 2"])
    assert limits["p_proportional_bias"] == pytest.approx(named(trend)["p_val"].item())
    side_by_side = said(wide, "agree", "--columns", ",".join(days))["value"]
    assert side_by_side["icc"] == pytest.approx(found["icc"])


def test_repeated_subjects_are_not_counted_twice(said):
    frame = study((12, 12), missed=0)
    assert said(frame, "compare", "--by", "arm")["y"]["n"] == 24
    assert "this test does not fit" in said(frame, "compare", "--by", "time")["y"]["notes"][0]
    line = said(frame, "regress", "--x", "y", "--y", "hf_ms2")
    assert "48 points come from 24 subjects" in line["notes"][0]
    for fitting in (("--subject", "subject"), ("--each", "time")):
        assert "independent" not in str(said(frame, "regress", "--x", "y", "--y", "y", *fitting))
    assert said(frame, "compare", *TRIAL)["y"]["notes"] == []


def test_a_few_shared_codes_do_not_make_pairs(said):
    frame = study((12, 12), visits=("pre",), missed=0).assign(subject=[*range(12), *range(9, 21)])
    found = said(frame, "compare", "--by", "arm", "--subject", "subject")["y"]
    assert (found["analysis"], found["n"]) == ("Welch’s t-test", 24)
    assert "(9, 10, 11)" in found["notes"][0]


def test_groups_that_each_number_their_subjects_from_one(said):
    frame = study()
    renumbered = frame.assign(subject=frame["subject"].str.extract(r"(\d+)")[0])
    first, second = (said(item, "compare", *TRIAL)["y"] for item in (frame, renumbered))
    assert second["p_interaction"] == pytest.approx(first["p_interaction"])
    assert "different people" in second["notes"][0]


@pytest.mark.parametrize("step", [1, -1])
def test_a_fall_reads_as_a_fall_while_json_keeps_its_sign(said, tmp_path, step):
    frame = pd.DataFrame(
        {"subject": list("aabbcc"), "time": ["pre", "post"] * 3, "y": [90, 60, 80, 52, 99, 70]}
    )[::step]
    found = said(frame, "compare", "--by", "time", "--subject", "subject")["y"]
    assert (found["difference"], found["change"]) == (29 * step, -29)
    section = section_of(compare(table_of(frame, tmp_path), ComparisonRequest("time", "subject")))
    row = section.tables[0].records()[0]
    assert (row["change"], row["effect_size"]) == (-29, -29)
    assert "later less earlier: post less pre" in section.method


def test_rows_that_are_not_good_are_named_marked_and_left_out_on_request(said, tmp_path):
    frame = study(missed=0).assign(verdict="good")
    frame.loc[[1, 30], "verdict"] = ["check", "unusable"]
    assert "are included: 2" in said(frame, "compare", *TRIAL)["y"]["notes"][0]
    assert said(frame, "compare", *TRIAL, "--good-only")["y"]["n"] == 21
    trial = analyse_trial(table_of(frame, tmp_path), ComparisonRequest("time", group="arm"))
    means, changes = plots_of(trial, 0)
    expected = frame[frame["arm"] == "treated"].groupby("time")["y"].mean()[["pre", "post"]]
    assert means.curves[-1].y == pytest.approx(expected.to_numpy())
    by_row = frame["y"]
    marked = sorted([by_row[1] - by_row[0], by_row[31] - by_row[30]])
    assert sorted(changes.curves[-1].y) == pytest.approx(marked)


def test_the_workbooks_plot_of_the_interaction_names_the_visits(said, tmp_path):
    said(study(), "compare", *TRIAL, "-o", str(tmp_path / "trial.xlsx"))
    with zipfile.ZipFile(tmp_path / "trial.xlsx") as book:
        assert b"1 = pre, 2 = post" in book.read("xl/charts/chart1.xml")
