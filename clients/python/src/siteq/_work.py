"""Jobs and batches on a service."""

from __future__ import annotations

import csv
import io
import math
import time
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._data import RowNames
from ._dataset import ids_of, read_data
from ._errors import ConflictError, InfeasibleError, InputError, JobFailedError, NoSolutionError, SiteqError, warn
from ._ids import Directory
from ._options import Id
from ._request import Problem
from ._results import (
    BatchProgress,
    FilePath,
    Part,
    Progress,
    Reading,
    Result,
    Rows,
    from_json,
    reading_of,
    result_of,
    sort_key,
    warnings_of,
)
from ._rules import by_id
from ._transport import Json, Transport, path_of

if TYPE_CHECKING:
    from pandas import DataFrame

Status = Literal["queued", "running", "completed", "failed", "cancelled"]

INVALID = "invalid_request"
# The length of one wait. It is well below the time after which proxies close a silent request.
LONG_POLL_SECONDS = 20
PROGRESS_POLL_SECONDS = 1
# A service or a proxy may answer a wait at once, so requests start at least this far apart.
LEAST_POLL_SECONDS = 0.2


class _Work:
    _collection: str

    def __init__(self, transport: Transport, state: Json) -> None:
        self.id: str = state["id"]
        #: The state that was last read, as the service sent it.
        self.json = state
        #: Only the answer to a submit shows it.
        self.webhook_secret: str | None = (state.get("webhook") or {}).get("secret")
        self._transport = transport
        self._path = path_of(self._collection, self.id)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.id}: {self.status}>"

    @property
    def status(self) -> Status:
        """As it was last read. `refresh` reads it again."""
        status: Status = self.json["status"]
        return status

    @property
    def metadata(self) -> Json | None:
        return self.json.get("metadata")

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")

    def refresh(self) -> Status:
        self.json = self._transport.json("GET", self._path)
        return self.status

    def cancel(self) -> None:
        """Stops the work, which keeps what it has found. Work that has ended is left as it is."""
        try:
            self.json = self._transport.json("POST", f"{self._path}/cancel")
        except ConflictError:
            self.refresh()

    def delete(self) -> None:
        self._transport.send("DELETE", self._path)

    def _wait(self, progress: Callable[[], Any], on_progress: Callable[[Any], object] | None, timeout: float | None) -> None:
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        longest = min(PROGRESS_POLL_SECONDS if on_progress else LONG_POLL_SECONDS, self._transport.timeout_seconds / 2)
        reported = None
        while not self.has_ended:
            started = time.monotonic()
            seconds = int(max(0, min(longest, deadline - started)))
            self.json = self._transport.json("GET", self._path, headers={"Prefer": f"wait={seconds}"} if seconds else {})
            latest = progress()
            if on_progress and latest and latest != reported:
                reported = latest
                on_progress(latest)
            if self.has_ended:
                return
            if time.monotonic() >= deadline:
                raise TimeoutError(f"{self.id} is still {self.status} after {timeout} s, and goes on.")
            time.sleep(max(0, started + LEAST_POLL_SECONDS - time.monotonic()))

    def _save(self, path: FilePath, route: str, formats: Sequence[str]) -> None:
        file = Path(path).expanduser()
        extension = file.suffix[1:].lower()
        if extension not in formats:
            raise InputError(f"Cannot write {file}: the name must end in .{' or .'.join(formats)}.")
        file.write_bytes(self._transport.send("GET", self._path + route, {"format": extension}))


class Job(_Work):
    _collection = "jobs"

    def __init__(self, transport: Transport, state: Json, problem: Problem | None = None) -> None:
        """`problem` is given by the call that submits, which has warned of the reader's guesses already."""
        super().__init__(transport, state)
        self._frame = problem.frame if problem else None
        self._names = problem.names if problem else RowNames()
        self._known = ["input_guess"] if problem else []
        self._told: set[str] = set()

    @property
    def reading(self) -> Reading:
        """How its files or tables were read."""
        # Lists and the answer to a submit leave it out.
        return reading_of(self.json if "reading" in self.json else self._transport.json("GET", self._path))

    @property
    def progress(self) -> Progress | None:
        progress = self.json["progress"]
        return from_json(Progress, progress) if progress else None

    def wait(self, on_progress: Callable[[Progress], object] | None = None, timeout: float | None = None) -> Result:
        """Waits for the end, and returns the solution. A cancelled job gives the best that it had found.

        It raises `InfeasibleError`, `NoSolutionError` or `JobFailedError` if there is none. After `timeout` seconds it
        raises `TimeoutError`, and the job goes on.
        """
        self._wait(lambda: self.progress, on_progress, timeout)
        if self.status == "failed":
            raise JobFailedError(f"Job {self.id} failed: {self.json['error']['message']}")
        result = self.json["result"]
        # A list leaves out the assignment.
        if result and result["centers"] is not None and result["assignment"] is None:
            self.refresh()
        return self._result(self.json["result"])

    def solution(self) -> Result:
        """The best solution so far, without waiting. A job that failed may have one too."""
        try:
            return self._result(self._transport.json("GET", f"{self._path}/solution"))
        except ConflictError as error:
            raise NoSolutionError(str(error)) from None

    def retry(self) -> None:
        """Runs a failed job again."""
        self.json = self._transport.json("POST", f"{self._path}/retry", headers={"Idempotency-Key": str(uuid.uuid4())})

    def log(self) -> str:
        return self._transport.send("GET", f"{self._path}/log").decode()

    def save(self, path: FilePath) -> None:
        """Writes the best solution so far as a report (.html), or a .csv, .xlsx, .geojson, .gpkg, .svg or .json file."""
        self._save(path, "/solution", ("html", "csv", "xlsx", "geojson", "gpkg", "svg", "json"))

    def _result(self, result: Json | None) -> Result:
        if result is None:
            raise NoSolutionError(f"Job {self.id} was {self.status} before it found a solution.")
        untold = [own["message"] for own in warnings_of(result) if own["code"] not in self._known]
        warn(message for message in untold if message not in self._told)
        self._told.update(untold)
        if result["outcome"] == "infeasible":
            error = InfeasibleError(result["reason"])
            error.points = result.get("infeasiblePoints", [])
            raise error
        if result["assignment"] is None:
            raise NoSolutionError(f"Job {self.id} was stopped by {result['stoppedBy']} before it found a solution.")
        return result_of(self.json, result, self)

    def _picture(self) -> bytes | None:
        """`None` if the data has no coordinates, or the service is away or no longer has the job."""
        try:
            return self._transport.impatient().send("GET", f"{self._path}/solution", {"format": "svg"})
        except SiteqError:
            return None

    def _input_frame(self) -> DataFrame | None:
        return self._frame

    def _point_ids(self) -> Sequence[Id]:
        if self._names.points is not None:
            return self._names.points
        data = read_data(self._transport, self.json["datasetId"])
        return ids_of(data.get("points") or data["costs"])

    def _site_ids(self) -> Sequence[Id] | None:
        return self._names.sites

    def _distances(self, parts: Sequence[Part]) -> Sequence[float | None]:
        query = {"format": "csv", "keepColumns": "false"}
        text = self._transport.send("GET", f"{self._path}/solution", query).decode()
        # Before Python 3.11, the csv module refuses a NUL, which an id may hold.
        rows = list(csv.DictReader(io.StringIO(text.replace("\0", ""), newline="")))
        if [int(row["site"]) if row["site"] else None for row in rows] != [part.site for part in parts]:
            raise ConflictError("The job has found a better solution since. Get it with solution() or wait().")
        return [float(row["distance"]) if row["distance"] else None for row in rows]


class Batch(_Work):
    _collection = "batches"

    def __init__(self, transport: Transport, state: Json, problem: Problem | None = None) -> None:
        super().__init__(transport, state)
        self._problem = problem

    @property
    def progress(self) -> BatchProgress:
        return from_json(BatchProgress, self.json["counts"], total=self.json["total"])

    def wait(self, on_progress: Callable[[BatchProgress], object] | None = None, timeout: float | None = None) -> Rows:
        """Waits for the end, and returns the rows. It warns if jobs failed, and their rows say which."""
        self._wait(lambda: self.progress, on_progress, timeout)
        if self.progress.failed:
            warn([f"{self.progress.failed} of the {self.progress.total} jobs of {self.id} failed."])
        return self.rows()

    def rows(self, sort: str | None = None) -> Rows:
        """A row for each job, ended or not. `sort` names a column, with a minus before it to sort downwards."""
        rows = self._rows(sort)

        def data() -> Json:
            valid = next((row for row in rows if row.get("error", {}).get("code") != INVALID), rows[0])
            return read_data(self._transport, self._transport.json("GET", path_of("jobs", valid["jobId"]))["datasetId"])

        directory = self._problem.directory if self._problem else Directory(data, RowNames())
        return Rows(self, rows, lambda name, value: by_id(name, value, directory))

    def retry(self) -> None:
        """Runs the failed jobs again."""
        self.json = self._transport.json("POST", f"{self._path}/retry")

    def save(self, path: FilePath) -> None:
        """Writes a report (.html), or the rows as a .csv file."""
        self._save(path, "/results", ("html", "csv"))

    def save_solutions(self, path: FilePath) -> None:
        """Writes every ended job's solution: a row for each point (.csv), or a line for each job (.ndjson)."""
        self._save(path, "/solutions", ("csv", "ndjson"))

    def _rows(self, sort: str | None = None) -> list[Json]:
        return list(self._transport.items(f"{self._path}/results", {"sort": None if sort is None else sort_key(sort)}, 1000))

    def _result(self, job_id: str) -> Result:
        return Job(self._transport, self._transport.json("GET", path_of("jobs", job_id)), self._problem).wait()
