"""The scikit-learn estimator. This module is loaded only when the estimator is asked for."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

try:
    import numpy
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
    from sklearn.metrics import pairwise_distances
    from sklearn.utils import check_array, check_random_state, check_scalar, validation
except ImportError as error:
    raise ImportError("CapacitatedKMedoids needs scikit-learn 1.2 or later. siteq.solve works without it.") from error

from ._errors import InfeasibleError
from ._local import solve

#: The solver works these out as it needs them. Any other metric goes to it as a matrix.
SOLVER_METRICS = ("euclidean", "sqeuclidean", "manhattan", "cosine")
SEEDS = 2**31


class _InfeasibleParameters(InfeasibleError, ValueError):
    """scikit-learn's users expect a `ValueError` of parameters that do not suit the data."""


class CapacitatedKMedoids(ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """k-medoids with limits on the size of a cluster, outliers, and a proven bound. It needs Node, and no service.

    Parameters
    ----------
    n_clusters : int, default=8
    size_min, size_max : int, optional
        The fewest and the most samples in a cluster.
    metric : str or callable, default="euclidean"
        Any metric of `sklearn.metrics.pairwise_distances`, or "precomputed".
    outlier_penalty : float, optional
        The cost of leaving out a sample of weight 1.
    max_outliers : int, optional
        The most samples that may be left out. By default any number may with `outlier_penalty`, and none without.
    max_distance : float, optional
        No sample is further than this from its medoid.
    time_limit : float, default=60
        Seconds, after which the best clustering so far is kept.
    gap : float, default=1e-4
        The search stops once `gap_` is this small.
    threads : int, optional
        By default all cores.
    random_state : int or RandomState, optional
        The seed of the search. `None` is the seed 0.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        Each sample's cluster, or -1 for an outlier.
    medoid_indices_ : ndarray of shape (n_clusters,)
        In ascending order.
    cluster_centers_ : ndarray of shape (n_clusters, n_features)
        The medoids. `None` with "precomputed".
    inertia_ : float
        The weighted sum of the samples' distances to their medoids, and of the outliers' penalties.
    lower_bound_, gap_ : float
        No clustering has an inertia below `lower_bound_`. `gap_` is the share of `inertia_` that lies above it.
    result_ : Result
        The whole answer, with its sentence and its map.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        size_min: float | None = None,
        size_max: float | None = None,
        *,
        metric: str | Callable[[Any, Any], float] = "euclidean",
        outlier_penalty: float | None = None,
        max_outliers: int | None = None,
        max_distance: float | None = None,
        time_limit: float = 60,
        gap: float = 1e-4,
        threads: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.size_min = size_min
        self.size_max = size_max
        self.metric = metric
        self.outlier_penalty = outlier_penalty
        self.max_outliers = max_outliers
        self.max_distance = max_distance
        self.time_limit = time_limit
        self.gap = gap
        self.threads = threads
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None, sample_size: Any = None) -> CapacitatedKMedoids:
        """`sample_weight` multiplies a sample's distance and penalty. `sample_size` is what it counts toward its cluster's size.

        Ctrl-C leaves the estimator fitted with the best clustering so far, and then interrupts as usual.
        """
        X = self._validated(X, reset=True)
        check_scalar(self.n_clusters, "n_clusters", Integral, min_val=1)
        for name in ("size_min", "size_max"):
            check_scalar(getattr(self, name) or 0, name, Real, min_val=0)
        if len(X) < self.n_clusters:
            raise ValueError(f"n_samples={len(X)} should be >= n_clusters={self.n_clusters}.")
        if self.metric == "precomputed" and X.shape[0] != X.shape[1]:
            raise ValueError(f"Precomputed distances must be a square matrix, and X has the shape {X.shape}.")
        if self.size_min is not None and self.size_max is not None and self.size_min > self.size_max:
            raise ValueError(f"size_min={self.size_min} should be <= size_max={self.size_max}.")
        state = self.random_state
        try:
            result = solve(
                **self._data(X),
                weight=_amounts(sample_weight, "sample_weight", X),
                demand=_amounts(sample_size, "sample_size", X),
                min_centers=self.n_clusters,
                max_centers=self.n_clusters,
                min_load=self.size_min,
                capacity=self.size_max,
                outlier_penalty=self.outlier_penalty,
                max_outliers=self.max_outliers,
                max_distance=self.max_distance,
                time_limit=self.time_limit,
                gap=self.gap,
                threads=self.threads,
                seed=None if state is None else int(check_random_state(state).randint(SEEDS - 1)),
            )
        except InfeasibleError as error:
            refused = _InfeasibleParameters(str(error))
            refused.points = error.points
            raise refused from None
        medoids = sorted(center.site for center in result.centers)
        labels: dict[int | None, int] = {site: label for label, site in enumerate(medoids)}
        self.labels_ = numpy.array([labels.get(site, -1) for site in result.assignment], dtype=numpy.intp)
        self.medoid_indices_ = numpy.array(medoids, dtype=numpy.intp)
        self.cluster_centers_ = None if self.metric == "precomputed" else X[medoids]
        self.inertia_, self.lower_bound_, self.gap_ = result.objective, result.bound, result.gap
        self.result_ = result
        self._n_features_out = len(medoids)
        if result.stopped_by == "cancel":
            raise KeyboardInterrupt
        return self

    def transform(self, X: Any) -> Any:
        """Each sample's distance to each medoid. With "precomputed", `X` has its distances to the fitted samples."""
        return self._distances(X)

    def predict(self, X: Any) -> Any:
        """Each sample's nearest medoid, or -1 beyond `max_distance` or `outlier_penalty`.

        The limits on size are about the fitted samples, so this may differ from `labels_`.
        """
        distances = self._distances(X)
        reach = min(numpy.inf if limit is None else limit for limit in (self.max_distance, self.outlier_penalty))
        return numpy.where(distances.min(axis=1) > reach, -1, distances.argmin(axis=1))

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Minus the weighted sum of the distances to the nearest medoids, each at most `outlier_penalty`."""
        costs = numpy.minimum(self._distances(X).min(axis=1), numpy.inf if self.outlier_penalty is None else self.outlier_penalty)
        return -float(costs.sum() if sample_weight is None else costs @ _amounts(sample_weight, "sample_weight", costs))

    def _distances(self, X: Any) -> Any:
        validation.check_is_fitted(self, "labels_")
        X = self._validated(X, reset=False)
        if self.metric == "precomputed":
            return X[:, self.medoid_indices_]
        # scikit-learn's own Euclidean distance loses the digits of samples that are far from the origin.
        return pairwise_distances(X, self.cluster_centers_, metric="minkowski" if self.metric == "euclidean" else self.metric)

    def _data(self, X: Any) -> dict[str, Any]:
        if self.metric in SOLVER_METRICS:
            return {"points": X, "metric": self.metric}
        costs = X if self.metric == "precomputed" else pairwise_distances(X, metric=self.metric)
        # A matrix of 0 and 1 alone could also say who covers whom.
        return {"costs": costs, "cost_values": "distances" if numpy.isin(costs, (0, 1)).all() else None}

    def _validated(self, X: Any, reset: bool) -> Any:
        # It was a method before scikit-learn 1.6.
        validate = getattr(validation, "validate_data", None) or BaseEstimator._validate_data
        X = validate(self, X, reset=reset, dtype=numpy.float64)
        if self.metric == "precomputed":
            validation.check_non_negative(X, "CapacitatedKMedoids with precomputed distances")
        return X

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def _more_tags(self) -> dict[str, bool]:
        return dict.fromkeys(("pairwise", "requires_positive_X"), self.metric == "precomputed")


def _amounts(given: Any, name: str, X: Any) -> Any:
    if given is None:
        return None
    amounts = check_array(numpy.full(len(X), given) if numpy.isscalar(given) else given, ensure_2d=False, input_name=name)
    if amounts.shape != (len(X),):
        raise ValueError(f"{name} has the shape {amounts.shape}, and needs one number for each of {len(X)} samples.")
    if amounts.min() < 0 or amounts.max() == 0:
        raise ValueError(f"{name} must not be negative, and must have at least one non-zero value.")
    return amounts.astype(numpy.float64)
