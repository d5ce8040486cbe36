"""The textbook model of a network, in native HiGHS on one thread. It needs highspy, numpy and scipy.

It reads the problem as bench/network/peer.ts writes it, and prints a measurement. The clock leaves out building the model.
"""
import json
import resource
import sys
import time
from typing import Any

import highspy
import numpy as np
from scipy import sparse


def build(problem: dict[str, Any]) -> Any:
    """The columns are x, point by point, and then y. Every point is served."""
    cost = np.array(problem["costs"], dtype=float)
    points, sites = cost.shape
    each_site = sparse.identity(sites)
    blocks = [[sparse.kron(sparse.identity(points), np.ones((1, sites))), None]]
    lower, upper = [np.ones(points)], [np.ones(points)]

    def limit(on_x: Any, on_y: Any, least: float, most: float) -> None:
        blocks.append([on_x, sparse.csr_matrix(on_y)])
        lower.append(np.full(on_y.shape[0], least))
        upper.append(np.full(on_y.shape[0], most))

    limit(sparse.identity(points * sites), -sparse.kron(np.ones((points, 1)), each_site), -np.inf, 0)
    for kind in problem["kinds"]:
        loads = sparse.kron(np.array([kind["demand"]]), each_site)
        limit(loads, -sparse.diags(np.array(kind["capacity"], dtype=float)), -np.inf, 0)
        if any(kind["minLoad"]):
            limit(loads, -sparse.diags(np.array(kind["minLoad"], dtype=float)), 0, np.inf)
    for row in problem["siteRows"]:
        limit(None, np.array([row["values"]], dtype=float), row["least"], row["most"])

    matrix = sparse.bmat(blocks, format="csc")
    matrix.eliminate_zeros()
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.offset_ = problem["constant"]
    model.col_cost_ = np.concatenate([np.nan_to_num(cost).ravel(), problem["openingCost"]])
    model.col_lower_ = np.zeros(matrix.shape[1])
    model.col_upper_ = np.concatenate([~np.isnan(cost).ravel(), np.ones(sites)])
    model.row_lower_, model.row_upper_ = np.concatenate(lower), np.concatenate(upper)
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    whole = np.concatenate([np.repeat(np.logical_not(problem["maySplit"]), sites), np.ones(sites)])
    model.integrality_ = [highspy.HighsVarType(int(flag)) for flag in whole]
    return model


def main() -> None:
    problem = json.load(sys.stdin)
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": float(problem["seconds"]), "mip_rel_gap": problem["gap"]}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(build(problem))
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    info = highs.getInfo()
    objective = info.objective_function_value if np.isfinite(info.objective_function_value) else None
    bound = max(0.0, info.mip_dual_bound)
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    found = {"objective": objective, "value": objective, "bound": bound, "proven": proven}
    print(json.dumps({**found, "seconds": seconds, "peakBytes": peak}))


main()
