"""Every keyword has its effect, draws a warning or is refused, with every combination of points, sites and costs."""

from __future__ import annotations

import inspect
import itertools
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas

import siteq
from siteq._data import input_of
from siteq._options import SECTIONS, camel_case, snake_case

from .service import client, read, warned, write_csv

Columns = dict[str, list[Any]]

# Each table has a second column for each use, under a name that the reader does not take by itself.
PLACES: Columns = {"lat": [48.1, 49.2, 50.3], "lon": [11.1, 12.2, 10.3], "p": [41.5, 42.5, 44.5], "q": [3.5, 5.5, 4.5]}
POINTS: Columns = {"id": ["a", "b", "c"], "other": ["c", "a", "b"], **PLACES, "flag": [1, 0, 0], "yard": ["t", "t", "s"]}
SITES: Columns = {"id": ["s", "t", "u"], "other": ["u", "s", "t"], **PLACES, "flag": [1, 0, 0]}
MATRIX: Columns = {"customer": ["a", "b", "c"], "s": [1, 2, 3], "t": [6, 5, 4], "u": [7, 9, 8]}
COVERS: Columns = {"customer": ["a", "b", "c"], "s": [1, 0, 1], "t": [0, 1, 1], "u": [0, 1, 0]}
LONG: Columns = {
    "from": ["a", "b", "c"],
    "to": ["s", "t", "u"],
    "distance": [1, 2, 3],
    "other": ["c", "a", "b"],
    "another": ["u", "s", "t"],
    "p": [4, 5, 7],
}

#: The values to try for each keyword about the data. A new keyword must be added here, or to SETTINGS, RULES or OTHERS.
DATA: dict[str, list[Any]] = {
    "sites": [[[0, 0]]],
    "costs": [[[2], [3], [4]]],
    "pairs": [[(0, 0, 5), (1, 0, 6), (2, 0, 7)]],
    "roads": [{"wkt": ["LINESTRING (11.1 48.1, 12.2 49.2, 10.3 50.3)"]}],
    "travel": ["foot"],
    "locations": [PLACES],
    "location_key": ["p"],
    "site_grid": [100],
    "metric": ["manhattan"],
    "unit": ["mi"],
    "id": ["other", ["x", "y", "z"]],
    "lat": ["p", [1.5, 20.5, 3.5]],
    "lon": ["q", 0],
    "coords": [["p", "q"], [1]],
    "demand": ["p", [4, 5, 6]],
    "weight": ["p", [4, 5, 6]],
    "demands": [["p"], {"orders": [4, 5, 6]}],
    "split": ["flag", [True, False, None]],
    "current_site": ["yard", [0, 1, None]],
    "fixed_site": ["other"],
    "neighbours": ["yard"],
    "link": [[("a", "c")]],
    "site_columns": [
        *({name: "p"} for name in ("lat", "capacity", "min_load", "opening_cost", "unit_cost", "closing_cost")),
        *({name: {"q": "p"}} for name in ("capacities", "min_loads")),
        {"excluded": "flag"},
        {"groups": {"flag": {"max": 1}}},
        *({name: choice} for name, choice in [("id", "other"), ("lon", "q"), ("coords", ["p", "q"]), ("required", "flag")]),
    ],
    "cost_point": ["other"],
    "cost_site": ["another"],
    "cost_column": ["p"],
    "cost_rows": ["sites"],
    "cost_values": ["covers"],
    "skip_incomplete": [True],
    "keep_columns": [True],
    "strict": [True],
    "file_options": [{"header": "no"}, {"sites.sheet": "2"}, {"costs.header": "no"}, {"axes": "lon,lat"}, {"groups_sheet": "2"}],
}
#: These only act on a fault in the input, so they are tried on one that has it.
ON_A_FAULT = {
    "skip_incomplete": {"x": [0, None, 2], "y": [0, 1, 2]},
    "strict": {"x": [11.57, 13.41, 9.99], "y": [48.14, 52.52, 53.55]},
}
#: Settings that can go in one request, none of them a default.
SETTINGS: list[dict[str, Any]] = [
    {
        "goal": "radius",
        "max_centers": 2,
        "min_centers": 1,
        "required_sites": [0],
        "capacity": 9,
        "min_load": 1,
        "opening_cost": 2,
        "outlier_penalty": 3,
        "max_outliers": 1,
        "min_coverage": 0.5,
        "max_distance": 900,
        "split_demand": True,
        "budget": 50,
        "rate": 2,
        "min_charge": 1,
        "circuity": 1.2,
        "move_cost": 3,
        "volume_scale": 1.1,
        "time_limit": 7,
        "gap": 0.5,
        "node_limit": 4,
        "seed": 5,
        "warm_start": {"centers": [0]},
        "label": "all",
        "priority": 2,
        "metadata": {"run_id": [7]},
        "retention_seconds": 900,
    },
    {"method": "branch", "cuts": [], "branch_priority": ["x", "z", "y"]},
    {"certificate": True},
]
#: These need a further demand or name places, so each has the value that it gives the job.
RULES: dict[str, tuple[Any, Any]] = {
    "capacities": ({"p": 900}, {"p": 900}),
    "min_loads": ({"p": 1}, {"p": 1}),
    "excluded_sites": (["b"], [1]),
    "groups": ([{"sites": ["a", "c"], "min": 1}], [{"sites": [0, 2], "min": 1}]),
    "fixed_assignments": ({"b": "c"}, [[1, 2]]),
}
#: `contiguous` needs neighbours, and test_territories.py tests it.
OTHERS = {"contiguous", "require", "idempotency_key", "webhook"}


def combinations(folder: str) -> Iterator[tuple[str, dict[str, Any]]]:
    def file(name: str, table: Columns) -> Path:
        return write_csv(Path(folder, f"{name}.csv"), table)

    bare = list(zip(PLACES["lat"], PLACES["lon"]))
    points = {"no": None, "table": pandas.DataFrame(POINTS), "bare": bare, "file": file("points", POINTS)}
    sites = {"no": None, "table": SITES, "bare": bare, "file": file("sites", SITES)}
    costs: dict[str, dict[str, Any]] = {
        "no": {},
        "labelled": {"costs": pandas.DataFrame(MATRIX).set_index("customer")},
        "bare": {"costs": [[1, 2, 3], [6, 5, 4], [7, 9, 8]]},
        "long": {"costs": LONG},
        "covering": {"costs": file("covers", COVERS)},
        "paired": {"pairs": [(0, 0, 1), (1, 1, 2), (2, 2, 3)]},
    }
    for own in itertools.product(points, sites, costs):
        parts = {"points": points[own[0]], "sites": sites[own[1]], **costs[own[2]]}
        if own[0] == "bare" and own[1] in ("table", "file"):
            parts |= {"lat": 0, "lon": 1}
        if own[1] == "bare" and own[0] in ("table", "file"):
            parts["site_columns"] = {"lat": 0, "lon": 1}
        yield "{} points, {} sites, {} costs".format(*own), {name: part for name, part in parts.items() if part is not None}


def outcome(**given: Any) -> tuple[Any, list[str]] | None:
    """The data without the notes on it, and the warnings. `None` is a refusal."""
    try:
        with warned() as told:
            dataset = client().upload(**given)
    except siteq.InputError:
        return None
    data = read(f"/v1/datasets/{dataset.id}?include=data")["data"]
    no_columns = [note for note in dataset.notes if "no columns to keep" in note]
    return {**data, "source": data.get("source", {}).get("columns"), "request": dataset.request}, told + no_columns


class NothingIgnored(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name

    def test_every_keyword_is_in_the_table(self) -> None:
        self.assertEqual(set(DATA), set(siteq.DataOptions.__annotations__))
        self.assertEqual({*DATA, *itertools.chain(*SETTINGS), *RULES, *OTHERS}, set(siteq.Options.__annotations__))

    def test_every_field_of_a_request_is_a_keyword(self) -> None:
        schemas = read("/openapi.json")["components"]["schemas"]
        offered = {(section, name) for section in ("model", "solver") for name in schemas[section.title()]["properties"]}
        self.assertEqual({(section, camel_case(name)) for name, section in SECTIONS.items()}, offered)
        others = {snake_case(name) for name in schemas["JobRequest"]["properties"]} - {"data", "model", "solver"}
        self.assertLessEqual(others, set(siteq.Options.__annotations__))

    def test_every_field_of_a_batch_is_a_keyword(self) -> None:
        fields = {snake_case(name) for name in read("/openapi.json")["components"]["schemas"]["BatchRequest"]["properties"]}
        own = fields - {"data", "model", "solver", "jobs", "sweep", *siteq.Options.__annotations__}
        self.assertEqual(own, {"reuse", "skip_invalid"})
        calls: list[Any] = [siteq.sweep, client().sweep, client().submit_sweep, client().solve_many, client().submit_many]
        for call in calls:
            self.assertLessEqual(own, set(inspect.signature(call).parameters))

    def test_every_parameter_of_an_upload_can_be_passed(self) -> None:
        # These are about the form of a file, so they have no keyword of their own.
        of_files = {"name", "sheet", "encoding", "decimal", "header", "axes", "sites.skip_incomplete"}
        of_files |= {"settings_sheet", "groups_sheet", "sites.location_key", "max_distance"}
        files: dict[str, Any] = dict.fromkeys(("sites", "costs"), write_csv(Path(self.folder, "a.csv"), POINTS))
        for parameter in query_of("/v1/datasets", "post"):
            name = snake_case(parameter)
            part, _, own = name.rpartition(".")
            given: dict[str, Any] = {name: "a"}
            if own in of_files or name in of_files or part == "locations":
                given = {"file_options": given}
            elif part == "sites":
                self.assertTrue(any(own in value for value in DATA["site_columns"]), name)
                given = {"site_columns": {own: "a"}}
            self.assertLessEqual(set(given), set(DATA))
            self.assertEqual(input_of(files["sites"], {**files, **given}).query, {parameter: "a"})

    def test_every_filter_of_a_list_is_a_keyword(self) -> None:
        lists: dict[str, Any] = {"jobs": client().jobs, "batches": client().batches, "datasets": client().datasets}
        lists["batches/{id}/results"] = siteq.Batch.rows
        for path, method in lists.items():
            filters = {snake_case(name) for name in query_of(f"/v1/{path}", "get")} - {"limit", "cursor", "format"}
            self.assertEqual(set(inspect.signature(method).parameters) - {"self"}, filters)

    def test_keywords_about_the_data(self) -> None:
        changed, read_count = set(), 0
        for title, parts in combinations(self.folder):
            before = outcome(**parts)
            if before is None:
                # Bare rows have no ids that a long table could name.
                self.assertRegex(title, "^no points, .*(no|paired) costs|bare (points|sites).*long costs")
                continue
            read_count += 1
            for name, values in DATA.items():
                for value in [] if name in ON_A_FAULT else values:
                    after = outcome(**{**parts, name: {**parts.get(name, {}), **value} if name == "site_columns" else value})
                    with self.subTest(title, keyword=name, value=value):
                        self.assertTrue(after is None or after[0] != before[0] or set(after[1]) - set(before[1]), after)
                    if after is not None and after[0] != before[0]:
                        changed.add(name)
            with self.subTest(title, keyword="strict"):
                self.assertEqual(outcome(**parts, strict=True) is None, bool(before[1]))
        self.assertGreater(read_count, 75)
        # A link is refused where there are no neighbours. test_roads.py has the inputs that the others need.
        self.assertEqual(changed, set(DATA) - set(ON_A_FAULT) - {"link", "travel", "locations", "location_key"})

    def test_keywords_that_act_on_a_fault(self) -> None:
        for name, points in ON_A_FAULT.items():
            self.assertNotEqual(outcome(points=points) is None, outcome(points=points, **{name: DATA[name][0]}) is None)

    def test_a_dataset_refuses_every_keyword_about_the_data(self) -> None:
        dataset = client().upload(POINTS)
        for name, values in DATA.items():
            with self.subTest(name), self.assertRaisesRegex(siteq.InputError, f"Give {name} to upload"):
                client().submit(dataset, **{name: values[0]})

    def test_settings_reach_the_job(self) -> None:
        for (title, parts), settings in zip(combinations(self.folder), itertools.cycle(SETTINGS)):
            if outcome(**parts) is None:
                continue
            for own in [SETTINGS[0]] if settings is SETTINGS[0] else [SETTINGS[0], settings]:
                with self.subTest(title), warned():
                    job = client().submit(**parts, **own)
                    job.cancel()
                    sections = {name: job.json[SECTIONS[name]] if name in SECTIONS else job.json for name in own}
                    self.assertEqual({name: section[camel_case(name)] for name, section in sections.items()}, own)

    def test_rules_reach_the_job(self) -> None:
        for points in (POINTS, write_csv(Path(self.folder, "points.csv"), POINTS)):
            job = client().submit(points, demands="p", **{name: given for name, (given, _) in RULES.items()})
            self.assertEqual([job.json["model"][camel_case(name)] for name in RULES], [sent for _, sent in RULES.values()])

    def test_limits_on_a_further_demand_reach_the_data(self) -> None:
        for name in ("capacities", "min_loads"):
            dataset = client().upload(POINTS, sites=SITES, demands={"orders": "q"}, site_columns={name: {"orders": "p"}})
            site = read(f"/v1/datasets/{dataset.id}?include=data")["data"]["sites"][0]
            self.assertEqual(site[camel_case(name)], {"orders": 41.5})

    def test_the_other_keywords(self) -> None:
        job = client().submit(POINTS, require=["c"], required_sites=[0], idempotency_key="others")
        self.assertEqual(job.json["model"]["requiredSites"], [0, 2])
        with self.assertRaises(siteq.SiteqError):
            client().submit(POINTS, idempotency_key="others")
        with self.assertRaises(siteq.InputError) as caught:
            client().submit(POINTS, webhook={"url": "not a URL"})
        self.assertEqual(caught.exception.errors[0]["pointer"], "/webhook/url")

    def test_a_keyword_that_the_grid_replaces_draws_a_warning(self) -> None:
        with self.assertWarnsRegex(siteq.SiteqWarning, "max_centers= has no effect"):
            client().sweep(POINTS, {"max_centers": [1]}, max_centers=2)


def query_of(path: str, method: str) -> list[str]:
    return [own["name"] for own in read("/openapi.json")["paths"][path][method]["parameters"] if own["in"] == "query"]
