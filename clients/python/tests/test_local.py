"""`siteq.solve` and `siteq.sweep`: the same answers as a service, and the life of their Node process."""

from __future__ import annotations

import base64
import contextlib
import gc
import io
import json
import os
import pickle
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

import pandas

import siteq
from siteq._host import SOLVER, host
from siteq._options import NEED_A_SERVICE
from siteq._progress import watching

from .service import DEPOTS, ENVIRONMENT, ROOT, TOWNS, client, warned
from .test_work import ENDLESS, ENDLESS_POINTS, LINE

#: The start of a program that can solve without end, and says when it has a solution.
PRELUDE = f"""
import os, siteq, sys
def endless():
    tell = lambda progress: progress.objective and print("solving", flush=True)
    return siteq.solve({ENDLESS_POINTS}, on_progress=tell, **{ENDLESS})
"""


@contextlib.contextmanager
def python(program: str, **variables: str) -> Iterator[subprocess.Popen[str]]:
    command, environment = [sys.executable, "-c", PRELUDE + program], {**ENVIRONMENT, **variables}
    pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, env=environment, text=True, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def line_of(process: subprocess.Popen[str]) -> str:
    assert process.stdout
    return process.stdout.readline().strip()


def children_of(pid: int) -> list[int]:
    return [int(own) for own in subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()]


def both_ways() -> list[Callable[..., siteq.Result]]:
    return [siteq.solve, client().solve]


def interrupt_once_solved(progress: siteq.Progress) -> None:
    if progress.objective:
        raise KeyboardInterrupt


class AsAService(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def saved(self, owner: siteq.Result | siteq.Rows, extension: str) -> bytes:
        owner.save(self.folder / f"saved.{extension}")
        return (self.folder / f"saved.{extension}").read_bytes()

    def test_results_warnings_and_files(self) -> None:
        legacy = self.folder / "legacy.csv"
        legacy.write_bytes("name,x,y\nМосква,0,0\nТверь,3,4\n".encode("cp1251"))
        cases: list[tuple[Any, dict[str, Any]]] = [
            (pandas.read_csv(TOWNS, index_col="name"), {"weight": "pallets", "max_centers": 3, "keep_columns": True}),
            (TOWNS, {"sites": DEPOTS, "demand": "pallets", "require": ["East hub"]}),
            (ROOT / "examples/data/company.xlsx", {}),
            (legacy, {"file_options": {"encoding": "windows-1251"}, "max_centers": 1, "method": "mip"}),
            ({"x": [11.57, 13.41, 9.99], "y": [48.14, 52.52, 53.55]}, {"max_centers": 1}),
            (LINE, {"max_centers": 1, "outlier_penalty": 3, "certificate": True}),
        ]

        def seen(solve: Callable[..., siteq.Result], points: Any, options: dict[str, Any]) -> list[Any]:
            with warned() as told:
                result = solve(points, **options)
            files = [self.saved(result, extension) for extension in ("csv", "geojson", "svg")[: 3 if points is TOWNS else 1]]
            return [{**result.json, "stats": None}, told, result.to_frame().to_csv(), files]

        for points, options in cases:
            with self.subTest(options):
                self.assertEqual(*(seen(solve, points, options) for solve in both_ways()))
        result = siteq.solve(TOWNS, max_centers=2, label="Two <depots>")
        self.assertIn(b"<title>Two &#60;depots&#62;", self.saved(result, "html"))
        self.assertEqual(self.saved(result, "xlsx")[:2], b"PK")
        self.assertEqual(json.loads(self.saved(result, "json")), result.json)

    def test_refusals(self) -> None:
        cases: list[tuple[Any, dict[str, Any]]] = [
            (LINE, {"capacity": -1}),
            (LINE, {"max_centers": 1, "capacity": 2}),
            (LINE, {"warm_start": [3]}),
            (LINE, {"cuts": [], "method": "auto"}),
            (pandas.DataFrame({"lat": [1, 91], "lon": [0, 0]}, index=["a", "b"]), {}),
            (TOWNS, {"weight": "palets"}),
            (TOWNS, {"file_options": {"colour": "red"}}),
        ]
        for points, options in cases:
            errors = []
            for solve in both_ways():
                with self.assertRaises(siteq.SiteqError) as caught:
                    solve(points, **options)
                errors.append((type(caught.exception), str(caught.exception), caught.exception.status, caught.exception.errors))
            self.assertEqual(*errors)

    def test_what_needs_a_service_is_refused(self) -> None:
        for name in NEED_A_SERVICE:
            given: dict[str, Any] = {name: 1}
            with self.assertRaisesRegex(siteq.InputError, f"{name} needs a service"):
                siteq.solve(LINE, **given)
        with self.assertRaisesRegex(siteq.InputError, "Dataset needs a service"):
            siteq.sweep(client().upload(LINE), {"seed": [1]})
        with self.assertRaisesRegex(siteq.InputError, "threads"):
            siteq.solve(LINE, threads=0)

    def test_a_sweep(self) -> None:
        towns = pandas.read_csv(TOWNS, index_col="name")
        grid: dict[str, Any] = {"max_centers": range(3), "excluded_sites": [[], ["Mossmere"]]}
        here, there = siteq.sweep(towns, grid), client().sweep(towns, grid)
        self.assertEqual(*(rows.to_frame().drop(columns=["seconds", "job_id"]).to_csv() for rows in (here, there)))
        self.assertEqual(*(rows.result(-1).to_frame().to_csv() for rows in (here, there)))
        self.assertEqual(*(self.saved(rows, "csv").splitlines()[0] for rows in (here, there)))
        self.assertEqual(*(self.saved(rows, "html").count(b"<svg") for rows in (here, there)))
        with self.assertRaises(siteq.InfeasibleError):
            here.result(0)
        self.assertEqual(pickle.loads(pickle.dumps(there)), there)
        self.assertNotIn(b"Bearer", pickle.dumps(there))

    def test_a_sweep_with_reuse_starts_from_what_has_been_proven(self) -> None:
        def solutions_found(reuse: bool) -> Any:
            # With this many threads for each job, they run in turn.
            rows = siteq.sweep(TOWNS, {"seed": [0, 0]}, reuse=reuse, threads=1024, max_centers=4, capacity=21)
            self.assertEqual([row["outcome"] for row in rows], ["optimal"] * 2)
            return [rows.result(at).json["stats"]["solutionsFound"] for at in range(2)]

        first, second = solutions_found(False)
        self.assertEqual(first, second)
        self.assertLess(solutions_found(True)[1], second)

    def test_a_warm_start_is_a_list_of_centers(self) -> None:
        points = {"id": ["a", "b", "c"], "x": LINE}
        earlier = siteq.solve(points, max_centers=2, require=["a"])
        starts: list[Any] = [[0, 2], ["a", "c"], earlier.centers, pandas.Series([0, 2]), {"centers": [0, 2]}]
        for start in starts:
            self.assertEqual(client().submit(points, warm_start=start).json["solver"]["warmStart"], {"centers": [0, 2]})
        self.assertEqual([row["warm_start"] for row in siteq.sweep(points, {"warm_start": [["b"]]})], [{"centers": [1]}])
        with self.assertRaisesRegex(siteq.InputError, "warm_start: no site has the id 'd'"):
            siteq.solve(points, warm_start=["d"])

    def test_a_notebook_shows_the_sentence_and_the_map(self) -> None:
        points = {"lat": [48, 49], "lon": [11, 11], "<b>": [1, 9]}
        for solve in both_ways():
            result = solve(points, weight="<b>", max_centers=1)
            shown = result._repr_html_()
            self.assertIn("by &lt;b&gt;", shown)
            self.assertEqual(base64.b64decode(re.findall('base64,(.*?)"', shown)[0]), self.saved(result, "svg"))
        client().job(result.job_id).delete()
        for without_map in (result, siteq.solve(costs=[[2, 3], [4, 2]], max_centers=1)):
            self.assertRegex(without_map._repr_html_(), "^<p[^>]*>1 center[^<]*</p>$")

    def test_the_licences_are_carried(self) -> None:
        texts = (SOLVER / "licenses.txt").read_text()
        for name in ("highs", "zod", "iconv-lite", "world-atlas", "proj4", "assemblyscript"):
            self.assertRegex(texts, f"(?m)^{name}$")


class Progress(unittest.TestCase):
    def shown(self, is_terminal: bool, points: Any, **options: Any) -> str:
        stream = io.StringIO()
        with mock.patch.object(stream, "isatty", lambda: is_terminal), contextlib.redirect_stderr(stream):
            with mock.patch("siteq._progress.QUIET_SECONDS", 0), warned():
                siteq.solve(points, **options)
        return stream.getvalue()

    def test_a_terminal_has_one_line_that_is_taken_away(self) -> None:
        text = self.shown(True, ENDLESS_POINTS, progress=True, on_progress=interrupt_once_solved, **ENDLESS)
        self.assertRegex(text, r"\rSolving for \d+ s: best [\d,.]+[^\r\n]*\r\r +\r$")

    def test_it_is_shown_by_default_only_where_someone_sees_it(self) -> None:
        cases = [(True, None, None, True), (False, None, None, False), (True, False, None, False), (True, None, repr, False)]
        for is_terminal, progress, on_progress, is_shown in [*cases, (False, True, None, True)]:
            with mock.patch("sys.stderr", io.StringIO()) as stream, mock.patch("siteq._progress.QUIET_SECONDS", 0):
                with mock.patch.object(stream, "isatty", lambda: is_terminal), watching(on_progress, progress) as report:
                    (report or repr)(siteq.BatchProgress(2000, 900, 2, 1095, 3, 0))
            self.assertEqual("1,098 of 2,000 jobs have ended, 3 failed" in stream.getvalue(), is_shown)


class Process(unittest.TestCase):
    def assert_ends(self, pids: list[int], cause: Callable[[], object]) -> None:
        handles = [os.pidfd_open(pid) for pid in pids]
        cause()
        for handle in handles:
            self.assertTrue(select.select([handle], [], [], 60)[0])
            os.close(handle)

    def test_threads_share_one_process(self) -> None:
        def objective(far: int) -> float:
            return float(siteq.solve({"x": [0, 1, far]}, max_centers=1).to_frame().distance.sum())

        before = host()
        with ThreadPoolExecutor(6) as pool:
            self.assertEqual(list(pool.map(objective, range(2, 26))), list(range(2, 26)))
        self.assertIs(host(), before)

    def test_ctrl_c_keeps_the_best_solution(self) -> None:
        program = "result = endless(); print(result.stopped_by, len(result.assignment), siteq.solve([0, 1]).outcome)"
        with python(program) as process:
            self.assertEqual(line_of(process), "solving")
            os.killpg(process.pid, signal.SIGINT)
            out, errors = process.communicate()
        self.assertEqual((out.splitlines()[-1], process.returncode), ("cancel 60 optimal", 0))
        self.assertRegex(errors, r"^<string>:\d+: SiteqWarning: Interrupted. This is the best solution so far.\n$")

    def test_ctrl_c_keeps_the_rows_of_a_sweep(self) -> None:
        def interrupt_once_one_has_ended(progress: siteq.BatchProgress) -> None:
            if progress.completed:
                raise KeyboardInterrupt

        grid = {"node_limit": [0, *[None] * 200]}
        with self.assertWarnsRegex(siteq.SiteqWarning, "1 of the 201 jobs had completed"):
            rows = siteq.sweep(ENDLESS_POINTS, grid, on_progress=interrupt_once_one_has_ended, **ENDLESS)
        self.assertEqual([row["status"] for row in rows], ["completed", *["cancelled"] * 200])

    def test_ctrl_c_interrupts_if_there_is_nothing_to_keep(self) -> None:
        with mock.patch("siteq._local.watching", side_effect=KeyboardInterrupt), self.assertRaises(KeyboardInterrupt):
            siteq.solve(LINE, max_centers=0)

    def test_an_error_in_a_callback_stops_the_solver(self) -> None:
        def fail(progress: siteq.Progress) -> None:
            if progress.objective:
                solvers.extend(os.pidfd_open(pid) for pid in children_of(host().process.pid))
                raise ZeroDivisionError

        solvers: list[int] = []
        with self.assertRaises(ZeroDivisionError):
            siteq.solve(ENDLESS_POINTS, on_progress=fail, **ENDLESS)
        self.assertTrue(select.select(solvers, [], [], 30)[0])
        for handle in solvers:
            os.close(handle)

    def test_it_ends_with_python(self) -> None:
        with python("siteq.solve([0, 1]); print(flush=True); input()") as process:
            line_of(process)
            [node] = children_of(process.pid)
            self.assert_ends([node, *children_of(node)], lambda: self.assertEqual(process.communicate("\n"), ("", "")))

    def test_it_ends_when_python_is_killed_though_a_fork_lives_on(self) -> None:
        program = """
siteq.solve([0, 1])
print(siteq._host.host().process.pid, flush=True)
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
endless()
"""
        with python(program) as process:
            node = int(line_of(process))
            self.assertEqual(line_of(process), "solving")
            self.assert_ends([node, *children_of(node)], process.kill)

    def test_a_fork_has_its_own_and_results_pass_both_ways(self) -> None:
        program = """
import multiprocessing, tempfile
def lines(result):
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        result.save(file.name)
        return len(file.readlines())
def work(count):
    return lines(earlier), siteq.solve(range(count), max_centers=1), siteq._host.host().process.pid
earlier, node = siteq.solve([0, 1]), siteq._host.host().process.pid
with multiprocessing.get_context("fork").Pool(1) as pool:
    count, later, other = pool.apply(work, [5])
if os.fork() == 0:
    sys.exit()
os.wait()
print(count, lines(later), other != node, siteq._host.host().process.pid == node)
"""
        with python(program) as process:
            self.assertEqual(process.communicate(), ("3 6 True True\n", ""))

    def test_a_process_that_dies_is_replaced_and_results_outlive_it(self) -> None:
        earlier = siteq.solve(LINE, max_centers=1)
        with self.assertRaisesRegex(siteq.NodeError, "ended with signal 9"):
            siteq.solve(ENDLESS_POINTS, on_progress=lambda _: host().process.kill(), **ENDLESS)
        self.assertEqual(earlier.to_frame().distance.tolist(), [1, 0, 8])

    def test_a_result_takes_its_data_with_it(self) -> None:
        result: Any = siteq.solve({"x": LINE})
        transport = weakref.ref(result._source._transport)
        # The thread that reads replies has let go of the first call once it has passed on a later one.
        result = siteq.solve(LINE)
        gc.collect()
        self.assertIsNone(transport())

    def test_the_limits_of_a_service_apply_and_its_other_settings_do_not(self) -> None:
        with python("siteq.solve([0, 1, 2])", SITEQ_MAX_POINTS="2", REDIS_URL="not a URL", SITEQ_LOG_LEVEL="loud") as process:
            self.assertIn("the limit is 2 (SITEQ_MAX_POINTS)", process.communicate()[1])

    def test_what_is_missing_is_named(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            old = Path(folder, "old")
            old.write_text("#!/bin/sh\necho v20.9.0\n")
            old.chmod(0o755)
            shutil.copytree(SOLVER.parent, Path(folder, "siteq"), ignore=shutil.ignore_patterns(SOLVER.name))
            cases = {
                r"needs Node 20\.12 or later, and found none\. Install it from https://nodejs\.org": {"PATH": folder},
                r"needs Node 20\.12 or later, and .*old is v20\.9\.0\. Install": {"SITEQ_NODE": str(old)},
                "SITEQ_NODE names no program": {"SITEQ_NODE": f"{folder}/none"},
                "installed without its solver": {"PYTHONPATH": folder},
            }
            for message, variables in cases.items():
                with python(f"sys.executable = '{folder}/python'; siteq.solve([0, 1])", **variables) as process:
                    self.assertRegex(process.communicate()[1], f"NodeError: .*{message}")

    def test_scikit_learn_is_optional(self) -> None:
        program = "sys.modules['sklearn'] = None; from siteq import *; print(solve([0]).outcome); siteq.CapacitatedKMedoids"
        with python(program) as process:
            out, errors = process.communicate()
        self.assertEqual(out, "optimal\n")
        self.assertIn("ImportError: CapacitatedKMedoids needs scikit-learn", errors)
