"""Recomputes a certificate's bound from the request alone: python3 verify.py request.json result.json"""

import json
import sys
from itertools import accumulate
from math import asin, cos, dist, hypot, inf, radians, sin
from pathlib import Path

request, result = (json.loads(Path(path).read_bytes()) for path in sys.argv[1:3])
data, u, price = request["data"], result["certificate"]["multipliers"], result["certificate"].get("coveragePrice", 0)
model = {name: value for name, value in request.get("model", {}).items() if value is not None}
points = [{"coords": p} if isinstance(p, list) else p for p in data.get("points", [{}] * len(u))]
places = data.get("sites", [{}] * len(data["costs"][0]) if "costs" in data else points)
sites = [{"coords": s} if isinstance(s, list) else s for s in places]
KNOWN = """id coords lat lon demand weight capacity minLoad openingCost required requiredSites goal maxCenters minCenters
outlierPenalty maxOutliers maxDistance minCoverage"""
if unknown := {name for item in (model, *points, *sites) for name in item} - set(KNOWN.split()):
    sys.exit(f"This recipe does not know {', '.join(sorted(unknown))}. Use siteq verify.")
listed, weights = {(i, j): d for i, j, d in data.get("pairs", [])}, [p.get("weight", 1) for p in points]


def distance(i: int, j: int) -> float | None:
    if "costs" in data or "pairs" in data:
        return data["costs"][i][j] if "costs" in data else listed.get((i, j))
    a, b = (p.get("coords") or [p["lon"], p["lat"]] for p in (points[i], sites[j]))
    if (metric := data.get("metric", "haversine" if "lat" in points[0] else "euclidean")) == "haversine":
        x1, y1, x2, y2 = map(radians, a + b)
        arc = asin(min(1, sin((y2 - y1) / 2) ** 2 + cos(y1) * cos(y2) * sin((x2 - x1) / 2) ** 2) ** 0.5)
        return 2 * arc * 6371.0088 / (1.609344 if data.get("unit") == "mi" else 1)
    if metric == "cosine":
        return dist([x / hypot(*a) for x in a], [x / hypot(*b) for x in b]) ** 2 / 2
    return sum(abs(x - y) for x, y in zip(a, b)) if metric == "manhattan" else dist(a, b) ** (1 + (metric == "sqeuclidean"))


def gain(j: int) -> float:
    site, reach, earned, load = {**model, **sites[j]}, model.get("maxDistance", inf) * (1 + 1e-12), 0.0, 0.0
    least, most = site.get("minLoad", 0) * (1 - 1e-12), site.get("capacity", inf)
    allowed = [(i, d) for i in range(len(u)) if (d := distance(i, j)) is not None and d <= reach]
    items = [(u[i] - weights[i] * d, points[i].get("demand", 1)) for i, d in allowed]
    for profit, demand in sorted(items, key=lambda item: -item[0] / (item[1] or 1)):
        share = min(1, max(0, (most if profit > 0 else least) - load) / demand) if demand else profit > 0
        earned, load = earned + share * profit, load + share * demand
    return earned - site.get("openingCost", 0) if min(load, most) >= least * (1 - 1e-12) else -inf


forced = {j for j, site in enumerate(sites) if site.get("required")} | set(model.get("requiredSites", []))
others = enumerate(sorted((gain(j) for j in range(len(sites)) if j not in forced), reverse=True), len(forced))
opened = [g for rank, g in others if rank < model.get("minCenters", 0) or g > 0 and rank < model.get("maxCenters", inf)]
spare = sum(weights) * (1 - model.get("minCoverage", 0) * (1 - 1e-12))
q = model.get("maxOutliers", len(u) if {"outlierPenalty", "minCoverage"} & set(model) else 0)
q = min(q, sum(weight <= spare * (1 + 1e-12) for weight in accumulate(sorted(weights))))
outliers = sorted((max(0, ui - (model.get("outlierPenalty", 0) + price) * w) for ui, w in zip(u, weights)), reverse=True)
bound = sum(u) - sum(map(gain, forced)) - sum(opened) - sum(outliers[:q]) - price * spare
print(f"No solution costs less than {bound}")
sys.exit(0 if price >= 0 and result["certificate"]["bound"] <= max(0, bound) * (1 + 1e-9) else "The certificate claims more")
