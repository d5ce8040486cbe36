"""Batches of different problems, and what the service keeps of work."""

from __future__ import annotations

import datetime
import json
import tempfile
import unittest
from pathlib import Path
from typing import Any

import pandas

import siteq

from .service import client, read, warned
from .test_work import ENDLESS, ENDLESS_POINTS, LINE

# The regions take turns, ids repeat between them, and the region "west" has a latitude that cannot be.
STOPS = pandas.DataFrame(
    {
        "region": ["north", "south", "west"] * 3,
        "id": ["=a"] * 3 + ["b"] * 3 + ["c"] * 3,
        "lat": [50.1, 40.1, 45.1, 50.2, 40.9, 145.2, 50.9, 40.2, 45.3],
        "lon": 8.5,
        "note": list("rstuvwxyz"),
    },
    index=range(90, 0, -10),
)
CENTERS = ["b", "c", None] * 3
DEPOTS = pandas.DataFrame({"id": ["N1", "N2", "S1"], "region": ["north", "north", "south"], "lat": [50.2, 52, 40], "lon": 8.5})
GOOD = STOPS[STOPS.region != "west"]


def cells(column: Any) -> list[Any]:
    return [None if pandas.isna(cell) else cell for cell in column]


class Groups(unittest.TestCase):
    def solve(self, table: Any, **options: Any) -> siteq.Answers:
        with warned() as self.told:
            return client().solve_many(table, **{"group_by": "region", "max_centers": 1, "skip_invalid": True, **options})

    def test_a_frame_comes_back_with_its_answers(self) -> None:
        answers = self.solve(STOPS)
        frame = answers.to_frame()
        pandas.testing.assert_frame_equal(frame[list(STOPS)], STOPS)
        self.assertEqual(list(frame)[5:], ["center", "distance", "outlier", "site", "outcome", "error"])
        self.assertEqual((cells(frame.center), cells(frame.outcome)), (CENTERS, ["optimal", "optimal", "failed"] * 3))
        alone = client().solve(STOPS[STOPS.region == "south"], max_centers=1)
        self.assertEqual(frame.distance[STOPS.region == "south"].tolist(), alone.to_frame().distance.tolist())
        self.assertEqual(answers.result(1).objective, alone.objective)
        self.assertEqual(answers.problems_frame().problem.tolist(), ["north", "south", "west"])
        self.assertEqual(list(answers.errors), ["west"])
        self.assertRegex(answers.errors["west"], r"\(row 40\).*145\.2")
        self.assertEqual(cells(frame.error)[:3], [None, None, answers.errors["west"]])
        self.assertEqual(len(self.told), 1)
        self.assertIn(f"1 of the 3 problems. `errors` has each reason.\n'west': {answers.errors['west']}", self.told[0])

    def test_other_tables_and_files(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            STOPS.to_csv(path := Path(folder, "stops.csv"), index=False)
            for table in (path, STOPS.to_dict("list"), STOPS.to_dict("records"), STOPS.set_index("region")):
                answers = self.solve(table)
                frame = answers.to_frame().reset_index()
                self.assertEqual((cells(frame.center), list(answers.errors)), (CENTERS, ["west"]))
                self.assertEqual(frame[["region", "id"]].values.tolist(), STOPS[["region", "id"]].values.tolist())
            self.assertEqual(self.solve(path).to_frame().row.tolist(), list(range(2, 11)))

    def test_groups_keep_their_own_values_and_rows_their_own_names(self) -> None:
        table = pandas.DataFrame({"day": [7, 7, 7, 8, 8, None], "shift": "late", "x": [0, 1, 9, 5, None, 1], "y": 0})
        answers = self.solve(table, group_by=["day", "shift"])
        self.assertEqual(list(answers.errors), [(8, "late"), (None, "late")])
        self.assertEqual(cells(answers.to_frame().center), [1, 1, 1, None, None, None])
        frame = self.solve(table[:5], group_by="day", skip_incomplete=True).to_frame()
        self.assertEqual((cells(frame.center), frame.outcome[4]), ([1, 1, 1, 3, None], "skipped"))

    def test_sites_are_grouped_too_and_an_id_counts_where_it_is(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            ({}, "N1"),
            ({"require": iter(["N2"])}, "N2"),
            ({"excluded_sites": ["N1"]}, "N2"),
            ({"groups": [{"sites": ["N1"], "max": 0}]}, "N2"),
        ]
        for rule, north in cases:
            self.assertEqual(self.solve(GOOD, sites=DEPOTS, **rule).to_frame().center.tolist(), [north, "S1"] * 3)
        fixed = self.solve(GOOD.drop(columns="id"), sites=DEPOTS, fixed_assignments={90: "N2"})
        self.assertEqual(fixed.to_frame().center.tolist(), ["N2", "S1"] * 3)
        self.assertIn('No row has "south"', self.solve(GOOD, sites=DEPOTS[:2]).errors["south"])
        with self.assertRaisesRegex(siteq.InputError, "require: no group has a site with the id 'N3'"):
            self.solve(GOOD, sites=DEPOTS, require=["N3"])
        with self.assertRaisesRegex(siteq.InputError, "required_sites needs groups that have the same sites"):
            self.solve(GOOD, sites=DEPOTS, required_sites=[0])

    def test_a_divided_point_has_a_row_for_each_part(self) -> None:
        frame = self.solve(GOOD, max_centers=2, capacity=1.5, split_demand=True).to_frame()
        self.assertEqual((len(frame), frame.share.groupby(level=0).sum().round(9).tolist()), (8, [1] * 6))

    def test_refusals(self) -> None:
        cases: dict[str, tuple[Any, dict[str, Any]]] = {
            r"(?s)^'west': .*145\.2.*skip_invalid=True": (STOPS, {"skip_invalid": False}),
            "group_by=.*regoin": (STOPS, {"group_by": "regoin"}),
            "one table and group_by": (STOPS, {"group_by": None}),
            "name the columns with group_by": (STOPS.groupby("region"), {"group_by": None}),
            "named column": ([[0, 1], [1, 1]], {}),
            "capacity": (STOPS, {"capacity": -1}),
            "Did you mean 'capacity'": (STOPS, {"capasity": 1}),
        }
        for message, (table, options) in cases.items():
            with self.subTest(message), self.assertRaisesRegex(siteq.InputError, message):
                self.solve(table, **options)


class Lists(unittest.TestCase):
    def test_each_problem_has_its_own_data_and_keywords(self) -> None:
        problems = {
            "line": LINE,
            "frame": {"points": GOOD[GOOD.region == "north"], "require": ["c"], "metadata": {"own": 1}},
            "matrix": {"costs": [[2, 3], [4, 2]]},
            "stored": client().upload([0, 5]),
            "unread": STOPS[STOPS.region == "west"],
            "ragged": [[0, 1], [2]],
            "missing": "no such file.csv",
            "misspelt": {"points": LINE, "capasity": 1},
            "negative": {"points": LINE, "capacity": -1},
            "tight": {"points": LINE, "capacity": 1},
        }
        with warned():
            answers = client().solve_many(problems, max_centers=1, skip_invalid=True, metadata={"run": 7}, label="night")
        reasons = ["145.2", "Row 1", "No such file", "'capacity'", "capacity must", "raise maxCenters"]
        self.assertEqual(list(answers.errors), list(problems)[4:])
        for error, reason in zip(answers.errors.values(), reasons):
            self.assertIn(reason, error)
        self.assertEqual([row["metadata"] for row in answers[:3]], [{"run": 7}, {"own": 1}, {"run": 7}])
        self.assertEqual([row["label"] for row in answers], list(problems))
        frame = answers.to_frame()
        by_problem = {key: cells(own.center) for key, own in frame.groupby("problem")}
        self.assertEqual([by_problem[key] for key in ("line", "frame", "matrix")], [[1] * 3, ["c"] * 3, [1] * 2])
        self.assertEqual((set(by_problem), frame.index[3:6].tolist()), (set(problems), [90, 60, 30]))
        self.assertEqual(answers.result(1).metadata, {"own": 1})
        batch = client().batch(answers.batch_id)
        self.assertEqual((batch.json["label"], batch.metadata), ("night", {"run": 7}))
        with tempfile.TemporaryDirectory() as folder:
            batch.save_solutions(path := Path(folder, "all.ndjson"))
            self.assertEqual([json.loads(line)["label"] for line in path.read_text().splitlines()], list(problems))

    def test_a_refusal_names_the_problem(self) -> None:
        cases: dict[str, Any] = {
            "^1: Row 1": [LINE, [[0, 1], [2]]],
            "^'mine.csv': ": [LINE, "mine.csv"],
            '"Tuesday"': [LINE, {"points": LINE, "label": "Tuesday", "capacity": -1}],
            "Two problems are called 'a'": [{"points": LINE, "label": "a"}] * 2,
            "'retention_seconds' is not an option of one problem": [{"points": LINE, "retention_seconds": 5}],
            "no problems": [],
        }
        for message, problems in cases.items():
            with self.subTest(message), self.assertRaisesRegex(siteq.InputError, message):
                client().submit_many(problems)

    def test_a_warning_that_many_share_is_told_once(self) -> None:
        with warned() as told:
            client().solve_many({day: {"x": [11.57, 13.41, 9.99], "y": [48.14, 52.52, 53.55]} for day in "abc"}, max_centers=1)
        self.assertEqual([message[:15] for message in told], ["'a' and 2 more:"])

    def test_a_second_run_solves_only_what_is_left(self) -> None:
        def interrupt_once_one_has_ended(progress: siteq.BatchProgress) -> None:
            if progress.completed:
                raise KeyboardInterrupt

        # The only slot runs them in order, and the second is still running at the first report.
        problems = [LINE, {"points": ENDLESS_POINTS, **ENDLESS, "time_limit": 2}, [0, 2, 9]]
        with self.assertRaises(KeyboardInterrupt):
            client().solve_many(problems, max_centers=1, label="twice", on_progress=interrupt_once_one_has_ended)
        [first] = client().batches(label="twice")
        before = first.rows()
        self.assertEqual([row["status"] for row in before], ["completed", "cancelled", "cancelled"])
        answers = client().solve_many(problems, max_centers=1, label="twice")
        self.assertEqual([row["status"] for row in answers], ["completed"] * 3)
        self.assertEqual((answers[0]["job_id"], client().batch(answers.batch_id).progress.total), (before[0]["job_id"], 2))
        frame = answers.to_frame()
        self.assertEqual(frame.groupby("problem").size().tolist(), [3, 60, 3])
        self.assertEqual(frame.distance[frame.problem == 2].tolist(), [2, 0, 7])
        self.assertEqual(client().solve_many(problems, max_centers=1, label="twice"), answers)
        self.assertEqual(len(list(client().batches(label="twice"))), 2)

    def test_the_keywords_of_a_batch(self) -> None:
        batch = client().submit_many([LINE], reuse=True, retention_seconds=900, priority=2)
        self.assertEqual((batch.json["reuse"], batch.json["retentionSeconds"]), (True, 900))
        self.assertEqual(client().job(batch.wait()[0]["job_id"]).json["priority"], 2)
        self.assertNotEqual(client().submit_many([LINE]).id, client().submit_many([LINE], idempotency_key="anew").id)

    def test_a_sweep_can_skip_invalid_combinations(self) -> None:
        sweeps: list[Any] = [siteq.sweep, client().sweep]
        for sweep in sweeps:
            with self.assertWarnsRegex(siteq.SiteqWarning, "1 of the 2 jobs"):
                rows = sweep({"x": LINE}, {"required_sites": [[3], [0]]}, skip_invalid=True, metadata={"run": 7})
            self.assertEqual([(row["status"], row["metadata"]) for row in rows], [("failed", {"run": 7}), ("completed", {"run": 7})])
            self.assertIn("requiredSites", rows[0]["reason"])


class Keeping(unittest.TestCase):
    def test_lists_by_date(self) -> None:
        dataset = client().upload([0, 1, 77])
        job, batch = client().submit(dataset), client().submit_sweep(dataset, {"seed": [1]})
        lists: list[tuple[Any, Any]] = [(client().datasets, dataset), (client().jobs, job), (client().batches, batch)]
        for listed, work in lists:
            made = pandas.Timestamp(work.json["createdAt"])
            local = made.to_pydatetime().astimezone().replace(tzinfo=None)
            for moment in (made, local, pandas.Timestamp(local), work.json["createdAt"]):
                self.assertIn(work.id, [own.id for own in listed(created_after=moment, created_before=made + pandas.Timedelta("1ms"))])
            self.assertEqual(list(listed(created_after=made.date() + datetime.timedelta(2))), [])
            self.assertEqual(list(listed(created_after=made - pandas.Timedelta("1ms"), created_before="2020-01-01")), [])
        self.assertEqual(client().solve(next(client().datasets()), max_centers=1).objective, 77)

    def test_only_a_failed_job_is_retried(self) -> None:
        job = client().submit(LINE)
        job.wait()
        with self.assertRaisesRegex(siteq.ConflictError, "failed"):
            job.retry()
        self.assertEqual(read(f"/v1/jobs/{job.id}")["attempts"], 1)
