"""Waiting, cancelling, sweeps, retries and errors."""

import socket
import unittest
from typing import Any

import siteq

from .service import KEY, client, proxy, read, url, warned

LINE = [0, 1, 9]
# It finds solutions at once, and runs until it is cancelled.
ENDLESS_POINTS = [[at * 37 % 101, at * at * 53 % 103] for at in range(60)]
ENDLESS: dict[str, Any] = {
    "max_centers": 6,
    "opening_cost": 30,
    "capacity": 11,
    "outlier_penalty": 40,
    "branch_priority": ["x", "y", "z"],
    "cuts": [],
    "gap": 0,
}


class Jobs(unittest.TestCase):
    def test_an_answer_says_what_was_asked_and_how_it_was_read(self) -> None:
        job = client().submit({"lat": [48, 49], "lon": [11, 11], "people": [1, 9]}, weight="people", max_centers=1)
        self.assertEqual(job.reading.used, {"weight": "people"})
        result = job.wait()
        self.assertIn("people", result.sentence or "")
        self.assertEqual(result.terms, siteq.Terms("people", None, "distance", "km", "people × km"))

    def test_usage_counts_a_job(self) -> None:
        before = client().usage()
        client().solve(LINE, max_centers=1)
        after = client().usage()
        self.assertEqual(after["jobs"], before["jobs"] + 1)
        self.assertGreater(after["solverSeconds"], before["solverSeconds"])

    def test_a_guess_is_told_once(self) -> None:
        degrees = {"x": [11.57, 13.41, 9.99], "y": [48.14, 52.52, 53.55]}
        with warned() as told:
            dataset = client().upload(degrees)
            result = client().solve(dataset, max_centers=1)
        with warned() as of_one_call:
            client().solve(degrees, max_centers=1)
        with warned() as of_a_found_job:
            job = client().job(result.job_id)
            self.assertEqual(job.wait().objective, job.wait().objective)
        self.assertEqual([told, of_one_call, of_a_found_job], [dataset.reading.warnings] * 3)
        self.assertEqual(result.warnings, [{"code": "input_guess", "message": told[0]}])
        self.assertIn("name them with lat= and lon=", told[0])

    def test_a_hint_in_a_result_names_a_keyword(self) -> None:
        with self.assertWarnsRegex(siteq.SiteqWarning, r"\(weight='demand'\)"):
            client().solve({"x": LINE, "demand": [1, 2, 3]}, max_centers=1)

    def test_lists_and_sorted_rows(self) -> None:
        lone = client().solve(LINE, max_centers=1, label="listed")
        batch = client().batch(client().sweep(LINE, {"max_centers": [2, 3, 1]}, label="listed").batch_id)
        self.assertEqual([job.wait().assignment for job in client().jobs(label="listed", lone=True)], [lone.assignment])
        self.assertEqual(len(list(client().jobs(batch_id=batch.id, status="completed"))), 3)
        self.assertEqual([own.id for own in client().batches(search="listed")], [batch.id])
        for sort, order in {"objective": [3, 2, 1], "max_centers": [1, 2, 3], "-greatest_distance": [1, 2, 3]}.items():
            self.assertEqual([row["max_centers"] for row in batch.rows(sort)], order)

    def test_progress_a_timeout_and_a_cancel(self) -> None:
        job = client().submit(ENDLESS_POINTS, **ENDLESS)
        self.addCleanup(lambda: None if job.has_ended else job.cancel())
        with self.assertRaises(TimeoutError):
            job.wait(timeout=0)
        waiting = client().submit(LINE)
        with self.assertRaises(siteq.NoSolutionError):
            waiting.solution()
        waiting.cancel()
        with self.assertRaisesRegex(siteq.NoSolutionError, "cancelled before"):
            waiting.wait()
        result = job.wait(lambda progress: client().job(job.id).cancel() if progress.objective else None)
        self.assertEqual((job.status, result.outcome, result.stopped_by), ("cancelled", "feasible", "cancel"))
        job.delete()
        with self.assertRaises(siteq.NotFoundError):
            job.refresh()

    def test_ctrl_c_cancels_a_solve(self) -> None:
        def interrupt(_: siteq.Progress) -> None:
            raise KeyboardInterrupt

        with self.assertRaises(KeyboardInterrupt):
            client().solve(ENDLESS_POINTS, on_progress=interrupt, label="interrupted", **ENDLESS)
        job = client().job(read("/v1/jobs?label=interrupted")["items"][0]["id"])
        self.assertTrue(job.has_ended or job.wait())
        self.assertEqual(job.status, "cancelled")

    def test_infeasible_is_an_exception_with_the_reason(self) -> None:
        with self.assertRaisesRegex(siteq.InfeasibleError, "capacity"):
            client().solve(LINE, max_centers=1, capacity=2)

    def test_a_sweep(self) -> None:
        seen: list[siteq.BatchProgress] = []
        rows = client().sweep(LINE, {"max_centers": range(3), "gap": [0]}, on_progress=seen.append)
        frame = rows.to_frame()
        self.assertEqual(frame.outcome.tolist(), ["infeasible", "optimal", "optimal"])
        self.assertEqual(frame.loc[1, ["max_centers", "solver_gap", "objective", "greatest_distance"]].tolist(), [1, 0, 9, 8])
        self.assertTrue(rows[0]["reason"])
        self.assertEqual((seen[-1].completed, seen[-1].total), (3, 3))
        self.assertEqual(client().job(rows[2]["job_id"]).wait().objective, 1)

    def test_a_sweep_with_reuse(self) -> None:
        rows = client().sweep(LINE, {"max_centers": [1, 2]}, reuse=True)
        self.assertEqual([row["objective"] for row in rows], [9, 1])
        self.assertIs(client().batch(rows.batch_id).json["reuse"], True)

    def test_rows_come_from_every_page(self) -> None:
        batch = client().submit_sweep(ENDLESS_POINTS, {"seed": range(1001)}, **ENDLESS)
        batch.cancel()
        self.assertEqual([row["seed"] for row in batch.wait()], list(range(1001)))


class Transport(unittest.TestCase):
    def test_lost_answers_make_one_job(self) -> None:
        with proxy(["drop", "cut", "busy"]) as (address, answers):
            self.assertEqual(siteq.Client(address, KEY).solve(LINE, max_centers=1, label="once").objective, 9)
        self.assertEqual([headers["Idempotent-Replayed"] for headers in answers[:4]], [None, "true", "true", "true"])
        self.assertEqual(len(read("/v1/jobs?label=once")["items"]), 1)

    def test_a_key_of_ones_own_makes_a_rerun_safe(self) -> None:
        self.assertEqual(*(client().submit(LINE, idempotency_key="monday").id for _ in range(2)))

    def test_a_redirect_is_not_followed(self) -> None:
        with proxy(["redirect"]) as (address, answers), self.assertRaisesRegex(siteq.SiteqError, "302, and points to"):
            siteq.Client(address, KEY).submit(LINE)
        self.assertEqual(len(answers), 1)

    def test_refusals(self) -> None:
        with self.assertRaises(siteq.AccessError):
            siteq.Client(url(), "wrong").solve(LINE)
        with self.assertRaises(siteq.InputError) as caught:
            client().solve(LINE, capacity=-1)
        self.assertEqual((caught.exception.status, caught.exception.errors[0]["pointer"]), (422, "/model/capacity"))
        with self.assertRaisesRegex(siteq.InputError, "must look like"):
            siteq.Client("localhost:8080")

    def test_a_large_body_gets_its_refusal_at_the_first_try(self) -> None:
        points = [{"id": f"{index:01000}", "x": index, "y": 0} for index in range(15_000)]
        with proxy(["refuse early"]) as (closing, _):
            for address, key, status in ((url(), "wrong", 401), (url(), KEY, 413), (closing, KEY, 413)):
                with self.subTest(address=address, key=key), self.assertRaises(siteq.SiteqError) as caught:
                    siteq.Client(address, key, retry_seconds=0).submit(points)
                self.assertEqual(caught.exception.status, status, caught.exception)

    def test_an_address_with_no_service_fails_soon(self) -> None:
        with socket.socket() as closed, self.assertRaisesRegex(siteq.UnavailableError, "refused"):
            closed.bind(("127.0.0.1", 0))
            siteq.Client(f"http://127.0.0.1:{closed.getsockname()[1]}").solve(LINE)
