"""Network design: rules by id and by column, from memory and from files, and results with divided points."""

from __future__ import annotations

import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import pandas

import siteq

from .service import ROOT, client, read, write_csv

Columns = dict[str, list[Any]]

TOWNS: Columns = {"id": ["Ash", "Bay", "Cove"], "x": [0, 4, 10], "y": [0, 0, 0], "demand": [4, 4, 4]}
YARDS: Columns = {"id": ["West", "Mid", "East"], "x": [0, 5, 10], "y": [0, 0, 0]}
POINTS: Columns = {
    **TOWNS,
    "orders": [1, 2, 3],
    "split": [True, None, False],
    "current site": ["West", None, "Mid"],
    "fixed site": [None, None, "East"],
}
SITES: Columns = {
    **YARDS,
    "max orders": [5, None, 7],
    "min orders": [None, 1, None],
    "unit cost": [1, 2, 3],
    "closing cost": [9, None, None],
    "excluded": [False, True, False],
    "region": ["A", "A", "B"],
}
WRITE_WORKBOOK = """
import write from "write-excel-file/node";
await write(Object.entries(JSON.parse(process.argv[2])).map(([sheet, data]) => ({ sheet, data }))).toFile(process.argv[1]);
"""


def stored(dataset: siteq.Dataset) -> dict[str, Any]:
    data = read(f"/v1/datasets/{dataset.id}?include=data")["data"]
    return {"points": data["points"], "sites": data["sites"], "model": dataset.request.get("model")}


class Network(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_rules_name_places_by_id(self) -> None:
        fixed: list[Any] = [{"Ash": "East"}, [("Ash", "East")], pandas.Series({"Ash": "East", "Bay": None})]
        for own in fixed:
            result = client().solve(TOWNS, sites=YARDS, excluded_sites=["Mid"], fixed_assignments=own)
            self.assertEqual((result.assignment, result.objective), ([2, 0, 2], 14))
        result = client().solve(TOWNS, sites=YARDS, groups=[{"sites": ["West", "Mid"], "max": 1}])
        self.assertEqual([center.id for center in result.centers], ["West", "East"])

    def test_a_wrong_rule_names_its_keyword(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            ({"excluded_sites": ["west"]}, "excluded_sites: no site has the id 'west'. Did you mean 'West'"),
            ({"fixed_assignments": {"West": "Ash"}}, "fixed_assignments: no point has the id 'West'"),
            ({"fixed_assignments": ["Ash", "West"]}, "fixed_assignments needs each point's site"),
            ({"groups": {"sites": ["West"]}}, "groups needs a list of dicts"),
            ({"groups": [{"sites": ["West"], "maxx": 1}]}, "Did you mean 'max'"),
            ({"groups": [{"name": "A", "max": 1}]}, "needs sites"),
            ({"capacities": {"orders": float("nan")}}, r"capacities\['orders'\] is nan"),
            ({"site_columns": {"groups": ["id"]}}, "needs limits for each column"),
            ({"current_site": ["West", "Nowhere", None]}, 'no site has the id "Nowhere"'),
        ]
        for options, message in cases:
            with self.subTest(message), self.assertRaisesRegex(siteq.InputError, message):
                client().submit(TOWNS, sites=YARDS, **options)

    def test_tables_have_the_columns_of_files(self) -> None:
        groups: dict[str, Any] = {"region": {"min": 1, "max": 2}}
        choices: dict[str, Any] = {"demands": ["orders"], "site_columns": {"groups": groups}}
        files = write_csv(self.folder / "points.csv", POINTS), write_csv(self.folder / "sites.csv", SITES)
        expected = stored(client().upload(files[0], sites=files[1], **choices))
        self.assertEqual(
            (expected["points"][0], expected["sites"][0], expected["model"]),
            (
                {"id": "Ash", "coords": [0, 0], "demand": 4, "demands": {"orders": 1}, "split": True, "currentSite": 0},
                {"id": "West", "coords": [0, 0], "capacities": {"orders": 5}, "unitCost": 1, "closingCost": 9},
                {
                    "groups": [{"name": name, "sites": own, **groups["region"]} for name, own in (("A", [0, 1]), ("B", [2]))],
                    "excludedSites": [1],
                    "fixedAssignments": [[2, 2]],
                },
            ),
        )

        def packed(table: Columns) -> Columns:
            return {"coords": list(zip(table["x"], table["y"])), **{name: table[name] for name in table if name not in "xy"}}

        frames = [pandas.DataFrame(table).set_index("id") for table in (POINTS, SITES)]
        self.assertEqual(stored(client().upload(frames[0], sites=frames[1], **choices)), expected)
        self.assertEqual(stored(client().upload(packed(POINTS), sites=packed(SITES), **choices)), expected)
        by_position: dict[str, Any] = {"id": 0, "capacities": {"orders": 3}, "min_loads": {"orders": 4}, "unit_cost": 5}
        bare = client().upload(
            list(zip(*POINTS.values())),
            sites=list(zip(*SITES.values())),
            id=0,
            demand=3,
            demands={"orders": 4},
            split=5,
            current_site=6,
            fixed_site=7,
            site_columns={**by_position, "closing_cost": 6, "excluded": 7, "groups": {8: groups["region"]}},
        )
        self.assertEqual(stored(bare), expected)

    def test_a_workbook_s_settings_hold_and_keywords_add_to_them(self) -> None:
        sheets = {
            **{name: [list(table), *zip(*table.values())] for name, table in (("Customers", POINTS), ("Sites", SITES))},
            "Groups": [["column", "max"], ["region", 1]],
            "Settings": [["demands", "orders"], ["rate", 2], ["orders capacity", 6]],
        }
        path = self.folder / "network.xlsx"
        subprocess.run(["node", "--input-type=module", "-e", WRITE_WORKBOOK, path, json.dumps(sheets)], cwd=ROOT, check=True)
        result = client().solve(path)
        self.assertEqual(result.assignment, [0, 0, 2])
        costs = {kind: cost for kind, cost in (result.cost_detail or {}).items() if cost}
        self.assertEqual(costs, {"transport": 8, "handling": 5})
        self.assertEqual(result.centers_frame().load_orders.tolist(), [3, 3])
        today = result.summary and result.summary.today
        self.assertEqual(today, {"opened": 1, "closed": 1, "moved_points": 1, "moved_weight": 1})

        dataset = client().upload(path)
        fixed = {"Cove": None, "Ash": "West"}
        job = client().submit(dataset, rate=3, groups=[{"name": "A", "max": 2}], fixed_assignments=fixed)
        self.assertEqual(
            [job.json["model"][name] for name in ("rate", "capacities", "groups", "fixedAssignments")],
            [3, {"orders": 6}, [{"name": "A", "sites": [0, 1], "max": 2}], [[0, 0]]],
        )
        rows = client().sweep(dataset, {"excluded_sites": [None, ["West"]], "volume_scale": [1, 1.1]})
        self.assertEqual([row["excluded_sites"] for row in rows], [["Mid"]] * 2 + [["Mid", "West"]] * 2)
        self.assertEqual([row["cost_closing"] for row in rows], [0, 0, 9, 9])
        self.assertEqual(client().batch(rows.batch_id).rows(), rows)

    def test_a_frame_has_a_row_for_each_part(self) -> None:
        towns = pandas.DataFrame(TOWNS).set_index("id")
        sites = {**YARDS, "capacity": [4, 3, 4]}
        result = client().solve(towns, sites=sites, split_demand=True, outlier_penalty=20, gap=0)
        self.assertEqual({point: list(shares) for point, shares in result.splits.items()}, {1: [1, None]})
        frame = result.to_frame()
        self.assertEqual(frame.index.tolist(), ["Ash", "Bay", "Bay", "Cove"])
        self.assertEqual(frame.center.tolist(), ["West", "Mid", None, "East"])
        self.assertEqual(frame.share.round(6).tolist(), [1, 0.75, 0.25, 1])
        self.assertEqual(frame.distance.fillna(-1).tolist(), [0, 1, -1, 0])
        self.assertNotIn("share", client().solve(towns, sites=YARDS).to_frame())

    def test_every_rule_can_be_swept(self) -> None:
        grid: dict[str, list[Any]] = {
            "groups": [[{"sites": ["West", "Mid"], "max": 1}]],
            "fixed_assignments": [[("Ash", "East")]],
            "capacities": [{"orders": 4}, {"orders": 2}],
            "split_demand": [False],
        }
        rows = client().sweep(TOWNS, grid, sites=YARDS, demands={"orders": [1, 2, 3]})
        self.assertEqual([{name: row[name] for name in grid} for row in rows][0], {name: grid[name][0] for name in grid})
        self.assertEqual([row["objective"] for row in rows], [11, None])
