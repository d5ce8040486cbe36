"""Measures the installed Python package: tiny calls with no service, and many groups beside a sweep on the service at SITEQ_URL.

    python bench/python.py calls
    python bench/python.py groups [COUNT]

COUNT is a multiple of 100 from 200, and by default 5000.
"""

from __future__ import annotations

import random
import statistics
import sys
import tempfile
import time
import uuid
from pathlib import Path
from typing import Any

import siteq

POINTS = 30
SAMPLED = 100
BAD_LATITUDES = ["95.2", "", "n/a", "north", "-1000"]


def calls() -> None:
    def milliseconds(far: int) -> float:
        start = time.perf_counter()
        siteq.solve([[at, at * at % far] for at in range(10)], max_centers=2, capacity=6)
        return 1000 * (time.perf_counter() - start)

    first, second, *later = map(milliseconds, range(7, 109))
    print("| First call | Second call | Median of 100 more |\n| ---: | ---: | ---: |")
    print(f"| {first:.0f} ms | {second:.1f} ms | {statistics.median(later):.1f} ms |")


def write_groups(path: Path, count: int) -> None:
    draw, lines = random.Random(1).random, ["region,stop,lat,lon"]
    bad = {at * count // len(BAD_LATITUDES): text for at, text in enumerate(BAD_LATITUDES)}
    for group in range(count):
        lat, lon = 35 + 20 * draw(), 5 + 20 * draw()
        for stop in range(POINTS):
            latitude = bad[group] if stop == 7 and group in bad else f"{lat + draw():.5f}"
            lines.append(f"R{group},S{stop},{latitude},{lon + draw():.5f}")
    path.write_text("\n".join(lines))


def sweep_of_sample(client: siteq.Client, stops: Any, count: int) -> tuple[float, list[dict[str, Any]]]:
    """Groups differ in how hard they are, so it sweeps many, with seeds to make up `count` jobs. It gives seconds and rows."""
    sample = [client.upload(stops[stops.region == f"R{at * count // SAMPLED + 1}"]) for at in range(SAMPLED)]
    start = time.perf_counter()
    batches = [client.submit_sweep(data, {"seed": range(count // SAMPLED)}, max_centers=3, capacity=12) for data in sample]
    rows = [row for batch in batches for row in batch.wait()]
    return time.perf_counter() - start, rows


def groups(count: int) -> None:
    import pandas

    with tempfile.TemporaryDirectory() as folder:
        write_groups(path := Path(folder, "stops.csv"), count)
        # With a label of its own, the batch is not taken for that of an earlier run.
        client, label, start = siteq.Client(), str(uuid.uuid4()), time.perf_counter()
        stops = pandas.read_csv(path, low_memory=False)
        batch = client.submit_many(stops, group_by="region", max_centers=3, capacity=12, skip_invalid=True, label=label)
        submitted = time.perf_counter()
        answers = batch.wait()
        solved = time.perf_counter()
        frame = answers.to_frame()
        end = time.perf_counter()
    good = [row for row in answers if row["outcome"] == "optimal"]
    assert (len(frame), len(answers.errors), len(good)) == (count * POINTS, len(BAD_LATITUDES), count - len(BAD_LATITUDES))

    sweep, rows = sweep_of_sample(client, stops, count)
    print(f"| {count:,} jobs | Seconds | Seconds in the solver |\n| --- | ---: | ---: |")
    print(f"| Groups | {end - start:.1f} | {sum(row['seconds'] for row in good):.1f} |")
    print(f"| Sweep | {sweep:.1f} | {sum(row['seconds'] for row in rows):.1f} |")
    print(f"\nThe groups took {(end - start) / sweep:.2f} times as long.")
    print(f"Reading and submitting them took {submitted - start:.1f} s, and to_frame {end - solved:.1f} s.")


if __name__ == "__main__":
    if sys.argv[1:] == ["calls"]:
        calls()
    elif sys.argv[1:2] == ["groups"]:
        groups(int(sys.argv[2]) if sys.argv[2:] else 5000)
    else:
        sys.exit(__doc__)
