"""How far the searches along roads must go, so that every job of a call has the pairs that it may use."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ._values import is_list, is_number, listed, plain


def reach_of(options: Mapping[str, Any], grid: Mapping[str, Any]) -> float | None:
    """`None` if some job has no limit. A value that is no number is left for the service to refuse."""

    def values(name: str) -> list[Any]:
        given = listed(grid[name]) if is_list(grid.get(name)) else [grid.get(name, options.get(name))]
        return [plain(value) for value in given]

    limits = values("max_distance")
    factors = [1 if factor is None else factor for factor in values("circuity")]
    if not limits or not factors or not all(is_number(value) and value > 0 for value in limits + factors):
        return None
    reach = float(max(limits) / min(factors))
    return reach if math.isfinite(reach) else None
