"""What a practitioner would write for covering problems, on native HiGHS with one thread. It needs highspy, numpy and scipy.

It reads a request with its `seconds`, and prints a measurement. It knows the goal radius, the goal coverage with given sites,
and set covering as listed pairs. The clock leaves out reading the request.
"""
import json
import resource
import sys
import time
from typing import Any

import highspy
import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

GAP = 1e-4
INF = highspy.kHighsInf
request = json.load(sys.stdin)
data, model, limit, start = request["data"], request["model"], request["seconds"], time.perf_counter()
k = model.get("maxCenters")


def elapsed() -> float:
    return time.perf_counter() - start


def mip(cost: Any, rows: Any, lower: Any, upper: Any, whole: int, **options: int) -> tuple[float, float, Any, str]:
    """The first `whole` columns are binary."""
    highs, lp, matrix = highspy.Highs(), highspy.HighsLp(), sparse.csc_matrix(rows)
    for name, value in dict(output_flag=False, threads=1, time_limit=max(0.01, limit - elapsed()), **options).items():
        highs.setOptionValue(name, value)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = np.asarray(cost, float), np.zeros(len(cost)), np.ones(len(cost))
    lp.row_lower_, lp.row_upper_ = np.asarray(lower, float), np.asarray(upper, float)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data.astype(float)
    lp.integrality_ = [highspy.HighsVarType(int(column < whole)) for column in range(len(cost))]
    highs.passModel(lp)
    highs.run()
    info = highs.getInfo()
    values = np.array(highs.getSolution().col_value)
    return info.objective_function_value, info.mip_dual_bound, values, highs.getModelStatus().name


def coords(places: list[Any]) -> Any:
    return np.array([place["coords"] if isinstance(place, dict) else place for place in places], float)


def radius() -> tuple[float, float]:
    """Bisection over set covering problems on a growing subset of the points."""
    table = np.array(data["costs"], float) if "costs" in data else coords(data["points"])

    def between(points: Any, sites: Any) -> Any:
        return table[np.ix_(points, sites)] if "costs" in data else cdist(table[points], table[sites])

    everyone, subset = np.arange(len(table)), [0]
    nearest = between(everyone, [0])[:, 0]
    for _ in range(k):
        best = nearest.max()
        subset.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, between(everyone, subset[-1:])[:, 0])
    low, d = best / 2, between(subset, everyone)
    while low < best * (1 - GAP) and elapsed() < limit:
        r = (low + best) / 2
        while True:
            _, sites = np.unique(np.packbits(d <= r, axis=0), axis=1, return_index=True)
            rows = np.vstack([d[:, sites] <= r, np.ones(len(sites))])
            limits = [1] * len(d) + [0], [INF] * len(d) + [k]
            *_, y, status = mip(np.ones(len(sites)), rows, *limits, len(sites), mip_max_improving_sols=1)
            if status == "kInfeasible":
                low = d[d > r].min()
                break
            if status == "kTimeLimit":
                return best, low
            to = between(everyone, sites[y > 0.5])
            far, owner = to.min(1), to.argmin(1)
            best = min(best, far.max())
            if best <= r:
                break
            missed = [int(np.where(owner == center, far, 0).argmax()) for center in set(owner[far > r])]
            d = np.vstack([d, between(missed, everyone)])
    return best, min(low, best)


def coverage() -> tuple[float, float]:
    """Points that the same sites reach are merged."""
    points, sites = coords(data["points"]), coords(data["sites"])
    bits = np.vstack([np.packbits(cdist(part, sites) <= model["maxDistance"], axis=1) for part in np.array_split(points, 20)])
    kinds, kind = np.unique(np.ascontiguousarray(bits).view(f"V{bits.shape[1]}").ravel(), return_inverse=True)
    reach = np.unpackbits(kinds.view(np.uint8).reshape(len(kinds), -1), axis=1)[:, :len(sites)]
    weight, (n, m) = np.bincount(kind, [point["weight"] for point in data["points"]]), reach.shape
    rows = sparse.bmat([[sparse.csr_matrix(reach), sparse.eye(n)], [np.ones((1, m)), None]])
    return mip(np.r_[np.zeros(m), weight], rows, [1] * n + [0], [INF] * n + [k], m)[:2]


def cost() -> tuple[float, float]:
    opening = np.array([site["openingCost"] for site in data["sites"]], float)
    points, sites, _ = np.array(data["pairs"]).T
    n = len(data["points"])
    rows = sparse.coo_matrix((np.ones(len(points)), (points, sites)), (n, len(opening)))
    return mip(opening, rows, [1] * n, [INF] * n, len(opening))[:2]


found, proved = {"radius": radius, "coverage": coverage, "cost": cost}[model.get("goal", "cost")]()
objective, bound = float(found) if np.isfinite(found) else None, max(float(proved), 0)
proven = objective is not None and bound >= objective * (1 - 1.001 * GAP)
peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
measured = {"objective": objective, "value": objective, "bound": bound, "proven": proven}
print(json.dumps({**measured, "seconds": elapsed(), "peakBytes": peak}))
