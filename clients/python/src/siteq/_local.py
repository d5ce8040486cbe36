"""`solve` and `sweep` with no service. They are the calls of `Client`, whose requests go to the host."""

from __future__ import annotations

import contextlib
import json
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._client import Client
from ._dataset import Dataset
from ._errors import InputError, NodeError, NoSolutionError, SiteqError, refusal, warn
from ._host import host
from ._options import NEED_A_SERVICE, Options
from ._progress import watching
from ._request import Grid
from ._results import BatchProgress, Progress, Result, Rows
from ._transport import Json, Transport, encode

if TYPE_CHECKING:
    from typing_extensions import Unpack

# On Windows, Ctrl-C does not interrupt a wait for a lock.
WAKE_SECONDS = 0.2


class _Call:
    """An order to the host, and what has come back so far."""

    def __init__(self, order: Json, parts: Sequence[bytes], keep: Callable[[Json, list[bytes]], None]) -> None:
        self.has_answered, self.is_done = threading.Event(), threading.Event()
        self._keep = keep
        self._problem: Json | None = None
        self._file = b""
        self.cancel = host().send(order, parts, self._take)

    def _take(self, reply: Json, parts: list[bytes]) -> None:
        self._keep(reply, parts)
        if reply.get("done"):
            self._problem, self._file = reply.get("problem"), b"".join(parts)
            self.is_done.set()
        if reply.get("done") or "state" in reply:
            self.has_answered.set()

    def check(self) -> None:
        if self._problem:
            status, detail = self._problem["status"], self._problem["detail"]
            raise NodeError(detail) if status is None else refusal(status, detail, self._problem["errors"])

    def wait(self, event: threading.Event | None = None) -> bytes:
        while not (event or self.is_done).wait(WAKE_SECONDS):
            pass
        self.check()
        return self._file


class LocalTransport(Transport):
    """Answers the requests of one job or sweep as a service would.

    It holds the data and the results, and the host holds nothing. So they are freed with the last object that refers to
    them, and can be used after a fork, from a pickle, or when the host has died.
    """

    def __init__(self, threads: int | None) -> None:
        self.url, self.timeout_seconds = "this machine", 60
        self._threads = threads
        self._datasets: list[Json] = []
        self._data = b""
        self._state: Json = {}
        #: The row and the whole state of each ended job, by its index.
        self._ended: dict[int, tuple[Json, bytes]] = {}
        self._work: _Call | None = None

    def close(self) -> None:
        """Stops the work, if an error or Ctrl-C has left it running."""
        if self._work and not self._work.is_done.is_set():
            self._work.cancel()
        self._work = None

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, object] | None = None,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> bytes:
        collection, id, part = [*path.split("/"), "", ""][2:5]
        query, headers = query or {}, headers or {}
        if collection == "datasets" and id:
            return b'{"data":' + self._data + b"}"
        if collection == "datasets":
            self._ask({"kind": "dataset", "contentType": headers["Content-Type"], "query": query}, [body or b""])
        elif not id:
            order = {"kind": "job" if collection == "jobs" else "batch", "datasets": self._datasets, "threads": self._threads}
            self._work = _Call(order, [body or b"", self._data], self._keep)
            self._work.wait(self._work.has_answered)
        elif part == "solution":
            return self._ask({"kind": "solution", "format": query["format"]}, [self._data, self._ended[_index(id)][1]])
        elif part == "results":
            return self._rows(query.get("format"))
        else:
            self._follow(part == "cancel", float(headers.get("Prefer", "0").removeprefix("wait=")))
            if collection == "jobs" and _index(id) in self._ended:
                return self._ended[_index(id)][1]
        return encode(self._state)

    def _follow(self, cancels: bool, seconds: float) -> None:
        if self._work is None:
            return
        if cancels:
            self._work.cancel()
            self._work.wait()
        for _ in range(round(seconds / WAKE_SECONDS)):
            if self._work.is_done.wait(WAKE_SECONDS):
                break
        self._work.check()

    def _rows(self, format: object) -> bytes:
        rows, jobs = zip(*(self._ended[index] for index in sorted(self._ended)))
        if format is None:
            return json.dumps({"items": rows, "next": None}).encode()
        order = {"kind": "rows", "format": format, "batch": self._state, "rows": rows}
        return self._ask(order, [self._data, *jobs] if format == "html" else [])

    def _ask(self, order: Json, parts: Sequence[bytes]) -> bytes:
        return _Call(order, parts, self._keep).wait()

    def _keep(self, reply: Json, parts: list[bytes]) -> None:
        if "held" in reply:
            self._datasets, self._data = [reply["held"]], parts[0]
        if "row" in reply:
            self._ended[reply["row"]["index"]] = reply["row"], parts[0]
        self._state = reply.get("state", self._state)


def _index(job_id: str) -> int:
    """The id of a batch's job ends in its index."""
    return int([*job_id.split("_"), "0"][2])


class _LocalClient(Client):
    def __init__(self, transport: LocalTransport) -> None:
        self._transport = transport


@contextlib.contextmanager
def _client(points: Any, options: Mapping[str, Any], threads: int | None) -> Iterator[Client]:
    given = [name for name in NEED_A_SERVICE if options.get(name) is not None]
    if given or isinstance(points, Dataset):
        raise InputError(f"{given[0] if given else 'A Dataset'} needs a service. Use the same call of a siteq.Client.")
    with contextlib.closing(LocalTransport(threads)) as transport:
        yield _LocalClient(transport)


def solve(
    points: Any = None,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    progress: bool | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves one problem on this machine, as `Client.solve` does on a service. It needs Node.

    Ctrl-C returns the best solution so far, whose `stopped_by` is "cancel". If there is none, it interrupts as usual.
    `threads` is by default all cores, or a share of them beside other calls.
    """
    with _client(points, options, threads) as client:
        job = client.submit(points, **options)
        try:
            with watching(on_progress, progress) as report:
                return job.wait(report)
        except KeyboardInterrupt:
            with contextlib.suppress(SiteqError):
                job.cancel()
            if job.status == "cancelled":
                with contextlib.suppress(NoSolutionError):
                    result = job.wait()
                    warn(["Interrupted. This is the best solution so far."])
                    return result
            raise


def sweep(
    points: Any,
    grid: Grid,
    *,
    reuse: bool = False,
    skip_invalid: bool = False,
    on_progress: Callable[[BatchProgress], object] | None = None,
    progress: bool | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Rows:
    """Solves every combination in `grid` on this machine, as `Client.sweep` does on a service. It needs Node.

    Ctrl-C returns the rows, with the jobs that had not ended as "cancelled". `threads` is for each job.
    """
    with _client(points, options, threads) as client:
        batch = client.submit_sweep(points, grid, reuse=reuse, skip_invalid=skip_invalid, **options)
        try:
            with watching(on_progress, progress) as report:
                return batch.wait(report)
        except KeyboardInterrupt:
            with contextlib.suppress(SiteqError):
                batch.cancel()
            rows = batch.rows() if batch.status == "cancelled" else None
            if rows is None or all(row["outcome"] is None for row in rows):
                raise
            warn([f"Interrupted. {batch.progress.completed} of the {batch.progress.total} jobs had completed."])
            return rows
