"""Recomputes a certificate's bound from the request alone: python3 verify.py request.json result.json"""

import json
import sys
from math import asin, cos, dist, inf, radians, sin
from pathlib import Path

request, result = (json.loads(Path(path).read_bytes()) for path in sys.argv[1:3])
data, u = request["data"], result["certificate"]["multipliers"]
model = {name: value for name, value in request.get("model", {}).items() if value is not None}
points = [{"coords": p} if isinstance(p, list) else p for p in data.get("points", [{}] * len(u))]
places = data.get("sites", [{}] * len(data["costs"][0]) if "costs" in data else points)
sites = [{"coords": s} if isinstance(s, list) else s for s in places]
listed = {(i, j): d for i, j, d in data.get("pairs", [])}


def distance(i: int, j: int) -> float | None:
    if "costs" in data or "pairs" in data:
        return data["costs"][i][j] if "costs" in data else listed.get((i, j))
    a, b = (p.get("coords") or [p["lon"], p["lat"]] for p in (points[i], sites[j]))
    if (metric := data.get("metric", "haversine" if "lat" in points[0] else "euclidean")) == "haversine":
        x1, y1, x2, y2 = map(radians, a + b)
        return 2 * 6371.0088 * asin(min(1, sin((y2 - y1) / 2) ** 2 + cos(y1) * cos(y2) * sin((x2 - x1) / 2) ** 2) ** 0.5)
    if metric == "manhattan":
        return sum(abs(x - y) for x, y in zip(a, b))
    return dist(a, b) ** 2 if metric == "sqeuclidean" else dist(a, b)


def gain(j: int) -> float:
    allowed = [(i, d) for i in range(len(u)) if (d := distance(i, j)) is not None and d <= model.get("maxDistance", inf)]
    items = [(u[i] - points[i].get("weight", 1) * d, points[i].get("demand", 1)) for i, d in allowed]
    earned, left = 0.0, sites[j].get("capacity", model.get("capacity", inf))
    for profit, demand in sorted((item for item in items if item[0] > 0), key=lambda item: item[1] / item[0]):
        earned += profit if demand <= left else profit * left / demand
        left = max(0, left - demand)
    return earned - sites[j].get("openingCost", model.get("openingCost", 0))


required = [gain(j) for j, site in enumerate(sites) if site.get("required")]
others = sorted((max(0, gain(j)) for j, site in enumerate(sites) if not site.get("required")), reverse=True)
outliers = sorted((max(0, ui - model.get("outlierPenalty", 0) * p.get("weight", 1)) for ui, p in zip(u, points)), reverse=True)
k, q = model.get("maxCenters", len(sites)), model.get("maxOutliers", len(u) if "outlierPenalty" in model else 0)
bound = sum(u) - sum(required) - sum(others[: k - len(required)]) - sum(outliers[:q])
print(f"No solution costs less than {bound}")
sys.exit(0 if result["certificate"]["bound"] <= max(0, bound) * (1 + 1e-9) else "The certificate claims more than that")
