import pandas as pd
import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks

from fairopt import InputError
from fairopt.estimator import FairCorrelationClustering

PEOPLE = pd.DataFrame(
    {"x": [1, 1, 0, 0], "y": [0, 0.1, 1, 1.1], "gender": list("FFMM"), "home": list("pqpq")}, index=[8, 6, 4, 2]
)


@parametrize_with_checks([FairCorrelationClustering(work_limit=0.05, n_jobs=1)])
def test_it_passes_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


def test_columns_of_a_frame_may_hold_the_colors_and_the_rules():
    model = FairCorrelationClustering(theta=1 / 3, apart_by="home").fit(PEOPLE, sensitive_features="gender")
    assert model.labels_.tolist() == [0, 1, 1, 0]
    assert model.result_.assignment == {8: 0, 6: 1, 4: 1, 2: 0}
    assert FairCorrelationClustering(consensus=["home"]).fit_predict(PEOPLE).tolist() == [0, 1, 0, 1]


def test_colors_may_be_a_dict_by_the_index():
    colors = dict(PEOPLE["gender"].iloc[::-1])
    assert FairCorrelationClustering(theta=1 / 3).fit(PEOPLE[["x", "y"]], sensitive_features=colors).cost_ == 4


@pytest.mark.parametrize(
    ("parameters", "X", "cause"),
    [
        ({}, PEOPLE, "'gender', 'home' of X are not numbers"),
        ({"spread": "Home"}, PEOPLE, "no column 'Home'. Use one of 'x'"),
        ({"spread": "home"}, [[1], [2]], "Give X as a pandas frame"),
        ({"consensus": [7]}, PEOPLE, "positions from 0 to 3"),
    ],
)
def test_a_column_that_it_cannot_use_is_named(parameters, X, cause):
    with pytest.raises(InputError, match=cause):
        FairCorrelationClustering(**parameters).fit(X)


@pytest.mark.parametrize(("n_jobs", "threads"), [(None, None), (-1, None), (3, 3), (-2, 7)])
def test_n_jobs_sets_the_threads(monkeypatch, n_jobs, threads):
    def record(_, **options):
        raise LookupError(options["threads"])

    monkeypatch.setattr("fairopt.estimator.usable_cores", lambda: 8)
    monkeypatch.setattr("fairopt.estimator.solve", record)
    with pytest.raises(LookupError, match=str(threads)):
        FairCorrelationClustering(n_jobs=n_jobs).fit([[1], [2]])
