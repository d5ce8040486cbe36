"""`CapacitatedKMedoids`, against scikit-learn's own checks and against enumeration."""

from __future__ import annotations

import itertools
import re
import unittest
import warnings
from typing import Any
from unittest import mock

try:
    import numpy
    import pandas
    from sklearn.base import clone
    from sklearn.metrics import pairwise_distances
    from sklearn.model_selection import GridSearchCV
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.utils.estimator_checks import check_estimator
    from sklearn.utils.validation import validate_data  # noqa: F401
except ImportError:
    raise unittest.SkipTest("It needs scikit-learn 1.6 or later.") from None

import siteq
from siteq import CapacitatedKMedoids

from .service import ROOT, TOWNS

#: The checks that each metric fails, and why. docs/python.md gives the same reasons.
EXCEPTIONS = {
    "euclidean": {
        "check_sample_weight_equivalence_on_dense_data": "It shuffles the samples, and the clusters are numbered by position.",
    },
    "precomputed": {"check_clustering": "It passes coordinates, whatever the metric."},
}
X = numpy.array([[1, 2], [1.5, 1], [2, 2.2], [3, 1.1], [9, 9], [8, 7.5], [30, 1]])
WEIGHTS = numpy.array([1, 2, 1, 3, 1, 2, 1])


def least_inertia(distances: Any, sizes: range, penalty: float = numpy.inf) -> float:
    """For two clusters. A sample's third choice is to be left out."""
    labels = numpy.array(list(itertools.product(range(3), repeat=len(X))))
    labels = labels[numpy.isin((labels == 0).sum(axis=1), sizes) & numpy.isin((labels == 1).sum(axis=1), sizes)]
    choices = (numpy.c_[distances[:, pair], [penalty] * len(X)] for pair in itertools.combinations(range(len(X)), 2))
    return min(float((costs[range(len(X)), labels] @ WEIGHTS).min()) for costs in choices)


class Estimator(unittest.TestCase):
    def test_the_checks_of_scikit_learn(self) -> None:
        for metric, exceptions in EXCEPTIONS.items():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                outcomes = check_estimator(CapacitatedKMedoids(metric=metric), on_fail=None)
            failed = {own["check_name"]: own["exception"] for own in outcomes if own["status"] == "failed"}
            self.assertEqual(set(failed), set(exceptions), failed)
            self.assertGreater(sum(own["status"] == "passed" for own in outcomes), 45)

    def test_the_manual(self) -> None:
        manual = (ROOT / "docs/python.md").read_text()
        self.assertEqual(re.findall(r"\| `(check_\w+)` \|", manual), [name for own in EXCEPTIONS.values() for name in own])
        names: dict[str, Any] = {"siteq": siteq, "towns": pandas.read_csv(TOWNS)}
        exec(re.findall(r"(?s)```py\n(.*?)```", manual)[0], names)
        sizes = numpy.bincount(names["labels"] + 1)[1:]
        self.assertEqual([15 <= size <= 22 for size in sizes], [True] * 4)

    def test_it_finds_the_least_inertia_under_each_metric(self) -> None:
        limits: list[tuple[dict[str, Any], range, float]] = [
            ({"size_max": 4}, range(5), numpy.inf),
            ({"size_min": 3, "outlier_penalty": 4}, range(3, 8), 4),
        ]
        metrics: list[Any] = ["euclidean", "sqeuclidean", "manhattan", "cosine", "chebyshev", lambda a, b: abs(a[0] - b[0])]
        for metric, (given, sizes, penalty) in itertools.product(metrics, limits):
            distances = pairwise_distances(X, metric=metric)
            for data, own in ((X, metric), (distances, "precomputed")):
                with self.subTest(metric=metric, own=own, **given):
                    fitted = CapacitatedKMedoids(2, metric=own, gap=0, **given).fit(data, sample_weight=WEIGHTS)
                    to_medoids = numpy.c_[fitted.transform(data), [penalty] * len(X)]
                    self.assertAlmostEqual(fitted.inertia_, least_inertia(distances, sizes, penalty))
                    self.assertAlmostEqual(fitted.inertia_, to_medoids[range(len(X)), fitted.labels_] @ WEIGHTS)
                    self.assertAlmostEqual(fitted.inertia_, fitted.lower_bound_ or 0)
                    self.assertTrue(all((fitted.labels_ == label).sum() in sizes for label in range(2)))

    def test_a_weight_counts_as_repeated_samples(self) -> None:
        weighted = CapacitatedKMedoids(2, size_max=7).fit(X, sample_weight=WEIGHTS, sample_size=WEIGHTS)
        repeated = CapacitatedKMedoids(2, size_max=7).fit(X.repeat(WEIGHTS, axis=0))
        self.assertAlmostEqual(weighted.inertia_, repeated.inertia_)
        self.assertEqual(weighted.predict(X).tolist(), repeated.predict(X).tolist())

    def test_a_sample_of_no_weight_goes_to_its_nearest_medoid(self) -> None:
        fitted = CapacitatedKMedoids(2).fit(X[:6], sample_weight=[1, 0, 1, 0, 1, 0])
        self.assertEqual(fitted.labels_.tolist(), [0, 0, 0, 0, 1, 1])

    def test_outliers(self) -> None:
        limits: list[dict[str, Any]] = [{"outlier_penalty": 5}, {"max_outliers": 1, "max_distance": 5}]
        for given in limits:
            fitted: Any = CapacitatedKMedoids(2, **given)
            self.assertEqual(fitted.fit_predict(X).tolist(), [0, 0, 0, 0, 1, 1, -1])
            self.assertEqual(fitted.predict([[8, 8], [0, 0], [50, 50]]).tolist(), [1, 0, -1])
            self.assertEqual(fitted.cluster_centers_.tolist(), X[fitted.medoid_indices_].tolist())

    def test_a_matrix_of_zeros_and_ones_holds_distances(self) -> None:
        fitted = CapacitatedKMedoids(1, metric="precomputed").fit([[0, 1, 1], [1, 0, 0], [1, 0, 0]])
        self.assertEqual((fitted.inertia_, fitted.cluster_centers_), (1, None))

    def test_every_parameter_reaches_the_solver(self) -> None:
        given = {"size_min": 1, "size_max": 6, "outlier_penalty": 9, "max_outliers": 2, "max_distance": 8, "time_limit": 7}
        own: dict[str, Any] = {**given, "n_clusters": 2, "metric": "manhattan", "gap": 0.5, "threads": 1, "random_state": 3}
        self.assertEqual(set(own), set(CapacitatedKMedoids().get_params()))
        for name, value in own.items():
            with mock.patch("siteq._estimator.solve", wraps=siteq.solve) as solve:
                for estimator in (CapacitatedKMedoids(3), CapacitatedKMedoids(3).set_params(**{name: value})):
                    clone(estimator).fit(X)
            self.assertEqual(len(set(map(repr, solve.call_args_list))), 2, name)

    def test_pipelines_and_searches(self) -> None:
        pipeline = make_pipeline(StandardScaler(), CapacitatedKMedoids(2, size_max=4)).set_output(transform="pandas")
        self.assertEqual(sorted(numpy.bincount(pipeline.fit_predict(X))), [3, 4])
        self.assertEqual(list(pipeline.transform(X)), ["capacitatedkmedoids0", "capacitatedkmedoids1"])
        search = GridSearchCV(CapacitatedKMedoids(metric="precomputed"), {"n_clusters": [1, 3]}, cv=3, error_score="raise")
        self.assertEqual(search.fit(pairwise_distances(X)).best_params_, {"n_clusters": 3})

    def test_refusals_are_value_errors_that_name_the_cause(self) -> None:
        cases: dict[str, dict[str, Any]] = {
            "n_samples=7 should be >= n_clusters=8": {},
            "capacity": {"n_clusters": 2, "size_max": 3},
            "size_min=4 should be <= size_max=3": {"n_clusters": 2, "size_min": 4, "size_max": 3},
            "size_max": {"n_clusters": 2, "size_max": -1},
            "square": {"n_clusters": 2, "metric": "precomputed"},
            "metric": {"n_clusters": 2, "metric": "crow"},
        }
        for message, given in cases.items():
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                CapacitatedKMedoids(**given).fit(X)
