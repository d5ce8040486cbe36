"""Solves a problem with Python's standard library. It reads SITEQ_URL and SITEQ_API_KEY."""

import json
import os
import sys
import urllib.error
import urllib.request
import uuid
from typing import Optional

URL = os.environ.get("SITEQ_URL", "http://127.0.0.1:8080")


def call(path: str, body: Optional[dict] = None) -> dict:
    headers = {"Prefer": "wait=30"}
    if os.environ.get("SITEQ_API_KEY"):
        headers["Authorization"] = f"Bearer {os.environ['SITEQ_API_KEY']}"
    if body is not None:
        # Send the same key again with a retry, and the job is not made twice.
        headers.update({"Content-Type": "application/json", "Idempotency-Key": str(uuid.uuid4())})
    request = urllib.request.Request(URL + path, None if body is None else json.dumps(body).encode(), headers)
    try:
        with urllib.request.urlopen(request, timeout=60) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        sys.exit(json.load(error)["detail"])


points = [[0, 0], [1, 0], [9, 9], [9, 8], [40, 40]]  # From pandas: frame[["x", "y"]].values.tolist()
model = {"maxCenters": 2, "openingCost": 1, "capacity": 3, "outlierPenalty": 5}

job = call("/v1/jobs", {"data": {"points": points}, "model": model})
while job["status"] in ("queued", "running"):
    job = call(f"/v1/jobs/{job['id']}")
if job["status"] != "completed":
    sys.exit(f"The job is {job['status']}: {job['error']}")

result = job["result"]
print(result["outcome"], "cost", result["objective"], "outliers", result["outliers"])
