"""One random problem gives one objective, whether by the command, by an upload, as JSON or from memory."""

from __future__ import annotations

import json
import math
import os
import random
import subprocess
import tempfile
import unittest
import urllib.error
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Union
from urllib.parse import urlencode

import numpy
import pandas

import siteq
from siteq._options import camel_case

from .service import ENVIRONMENT, ROOT, client, read, warned, write_csv

Columns = dict[str, list[Any]]
#: An objective, "infeasible" or "refused".
Answer = Union[float, str]

PROBLEMS = int(os.environ.get("PROBLEMS", 48))
#: Whether there are points, whether there are sites, and the layout of the costs.
SHAPES = [(True, sites, None) for sites in (False, True)] + [
    (points, sites, layout) for points in (True, False) for sites in (True, False) for layout in ("matrix", "long")
]


@dataclass
class Problem:
    #: As a request has it. The tables are made from the same values, and never by reading.
    data: dict[str, Any] = field(default_factory=dict)
    model: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Columns] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)


def places(rng: random.Random, prefix: str, count: int, axes: tuple[str, ...]) -> tuple[list[dict[str, Any]], Columns]:
    table: Columns = {"id": [f"{prefix}{at}" for at in range(count)]}
    table |= {axis: [round(rng.uniform(40, 50), 3) for _ in range(count)] for axis in axes}
    rows = [dict(zip(table, row)) for row in zip(*table.values())]
    return [{"id": row["id"], "coords": [row["x"], row["y"]]} if "x" in axes else row for row in rows], table


def amounts(rng: random.Random, problem: Problem) -> Columns:
    """Gives the points demands and weights: under those names, under others, or both from one column."""
    columns: Columns = {}
    for name, other in (("demand", "pallets"), ("weight", "people")):
        if rng.random() < 0.6:
            column = rng.choice([name, other, *columns])
            values = columns.setdefault(column, [rng.choice([0, 1, 2, 3, 4.5]) for _ in problem.data["points"]])
            if column != name or "points" not in problem.tables:
                problem.choices[name] = column
            for point, value in zip(problem.data["points"], values):
                point[name] = value
    return columns


def add_costs(rng: random.Random, problem: Problem, layout: str, beside: Columns) -> None:
    points, sites = ([place["id"] for place in problem.data[side]] for side in ("points", "sites"))
    costs = [[rng.randint(2, 900) / 10 for _ in sites] for _ in points]
    # Each point and each site keeps a pair, or a long table would not name it.
    problem.data["costs"] = [
        [None if point and site and rng.random() < 0.15 else cost for site, cost in enumerate(row)]
        for point, row in enumerate(costs)
    ]
    rows, columns = (rng.sample(range(len(ids)), len(ids)) for ids in (points, sites))
    if layout == "matrix":
        table = {"customer": [points[row] for row in rows]}
        table |= {sites[column]: [problem.data["costs"][row][column] for row in rows] for column in columns}
    else:
        pairs = [(row, column) for row in rows for column in columns if problem.data["costs"][row][column] is not None]
        rows = [row for row, _ in pairs]
        table = {"from_id": [points[row] for row in rows], "to_id": [sites[column] for _, column in pairs]}
        table["distance"] = [problem.data["costs"][row][column] for row, column in pairs]
    problem.tables["costs"] = table | {name: [values[row] for row in rows] for name, values in beside.items()}


def random_model(rng: random.Random, reach: float) -> dict[str, Any]:
    offered = {
        "capacity": rng.choice([6, 10, 20, 20, 20, 20, 20, -1]),
        "opening_cost": rng.randint(1, 40),
        "outlier_penalty": rng.randint(5, 200),
        "max_outliers": rng.randint(1, 2),
        "min_load": 1,
        "max_distance": reach,
        "min_coverage": 0.7,
        "goal": rng.choice(["coverage", "centers", "radius"]),
    }
    return {"max_centers": rng.randint(1, 3), **{name: value for name, value in offered.items() if rng.random() < 0.3}}


def random_problem(seed: int) -> Problem:
    rng, problem = random.Random(seed), Problem()
    has_points, has_sites, layout = SHAPES[seed % len(SHAPES)]
    axes = () if layout and rng.random() < 0.5 else rng.choice([("lat", "lon"), ("x", "y")])
    problem.data["points"], points = places(rng, "p", rng.randint(4, 9), axes if has_points else ())
    if has_points:
        problem.tables["points"] = points
    own = amounts(rng, problem)
    points |= own
    if has_sites or layout:
        problem.data["sites"], sites = places(rng, "s", rng.randint(2, 4), axes if has_points and has_sites else ())
    if has_sites:
        problem.tables["sites"] = sites
        offered: Columns = {"capacity": [None, 8, 15], "opening_cost": [None, 5, 30], "min_load": [None, 2]}
        for name, values in {**offered, "required": [False, False, False, True]}.items():
            if rng.random() < 0.4:
                sites[name] = [rng.choice(values) for _ in sites["id"]]
                for site, value in zip(problem.data["sites"], sites[name]):
                    site |= {} if value is None else {camel_case(name): value}
    if layout:
        add_costs(rng, problem, layout, {} if has_points else own)
    elif rng.random() < 0.5:
        distance = {"unit": "mi"} if "lat" in axes else {"metric": rng.choice(["manhattan", "sqeuclidean"])}
        problem.choices |= distance
        problem.data |= distance
    problem.model = random_model(rng, 70 if layout else 600 if "lat" in axes else 9)
    return problem


def answer_of(result: dict[str, Any]) -> Answer:
    assert result["outcome"] in ("optimal", "infeasible"), result
    answer: Answer = "infeasible" if result["objective"] is None else result["objective"]
    return answer


def by_command(problem: Problem, files: dict[str, Path]) -> Answer:
    flags: dict[str, Any] = {part: path for part, path in files.items() if part != "points"}
    flags |= {**problem.choices, **problem.model}
    words = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
    command = ["node", f"{ROOT}/dist/cli/main.js", "solve", *([str(files["points"])] if "points" in files else []), *words]
    ended = subprocess.run([*command, "--gap=0", "--threads=1", "--json"], env=ENVIRONMENT, capture_output=True, text=True)
    return "refused" if ended.returncode == 2 else answer_of(json.loads(ended.stdout))


def by_api(problem: Problem, files: dict[str, Path] | None) -> Answer:
    try:
        data = problem.data
        if files:
            head = '--=\r\nContent-Disposition: form-data; name="{}"; filename="a.csv"\r\n\r\n'
            form = "".join(f"{head.format(part.replace('points', 'file'))}{path.read_text()}\r\n" for part, path in files.items())
            path = f"/v1/datasets?{urlencode(problem.choices)}"
            data = read(path, f"{form}--=--\r\n".encode(), 'multipart/form-data; boundary="="')["id"]
        model = {camel_case(name): value for name, value in problem.model.items()}
        return answer_of(read("/v1/jobs", json.dumps({"data": data, "model": model, "solver": {"gap": 0}}).encode())["result"])
    except urllib.error.HTTPError as error:
        with error:
            assert error.code == 422, error.read()
        return "refused"


def from_memory(**given: Any) -> Answer:
    try:
        with warned():
            return answer_of(client().solve(**given, gap=0).json)
    except siteq.InfeasibleError:
        return "infeasible"
    except siteq.InputError:
        return "refused"


def as_frames(problem: Problem) -> dict[str, Any]:
    frames = {part: pandas.DataFrame(table) for part, table in problem.tables.items()}
    return {part: frame if "from_id" in frame else frame.set_index(frame.columns[0]) for part, frame in frames.items()}


def as_arrays(problem: Problem) -> dict[str, Any]:
    """With no names: each field is a list of values."""
    given: dict[str, Any] = {name: problem.data.get(name) for name in ("costs", "metric", "unit")}
    for side, fields in (("points", ("demand", "weight")), ("sites", ("capacity", "opening_cost", "min_load", "required"))):
        rows = problem.data.get(side, [])
        own: dict[str, Any] = {name: [row.get(camel_case(name)) for row in rows] for name in fields}
        own = {name: values for name, values in own.items() if any(value is not None for value in values)}
        if side in problem.tables:
            given[side] = numpy.array([[row["lat"], row["lon"]] if "lat" in row else row.get("coords", []) for row in rows])
            own |= {"lat": 0, "lon": 1} if "lat" in rows[0] else {}
        given |= own if side == "points" else {"site_columns": own}
    return given


class Agreement(unittest.TestCase):
    def test_every_way_in_gives_the_same_objective(self) -> None:
        solved = 0
        for seed in range(PROBLEMS):
            problem = random_problem(seed)
            with self.subTest(seed=seed, choices=problem.choices), tempfile.TemporaryDirectory() as folder:
                files = {part: write_csv(Path(folder, f"{part}.csv"), table) for part, table in problem.tables.items()}
                expected = by_api(problem, None)
                answers = {
                    "command": by_command(problem, files),
                    "upload": by_api(problem, files),
                    "dicts": from_memory(**problem.tables, **problem.choices, **problem.model),
                    "frames": from_memory(**as_frames(problem), **problem.choices, **problem.model),
                    "arrays": from_memory(**as_arrays(problem), **problem.model),
                }
                self.assertEqual({way: own for way, own in answers.items() if not are_alike(own, expected)}, {}, expected)
                solved += not isinstance(expected, str)
        self.assertGreater(solved, 0.7 * PROBLEMS)


def are_alike(first: Answer, second: Answer) -> bool:
    return first == second if isinstance(first, str) or isinstance(second, str) else math.isclose(first, second, rel_tol=1e-9)
