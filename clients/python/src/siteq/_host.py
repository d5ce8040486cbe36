"""The Node process that solves with no service. `host/protocol.ts` describes its messages."""

from __future__ import annotations

import atexit
import contextlib
import io
import itertools
import json
import os
import queue
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any, cast

from ._errors import NodeError
from ._transport import Json, encode

SOLVER = Path(__file__).with_name("built-solver")
#: The settings of a service. Only its limits and those of its solver processes apply here.
OF_A_SERVICE = re.compile(r"REDIS_URL$|SITEQ_(?!MAX_|SOLVER_)")
INSTALL = (
    "Install it from https://nodejs.org, or with `conda install -c conda-forge nodejs`. "
    "If it is not on PATH, set SITEQ_NODE to the program."
)
LENGTH_BYTES = 4
#: It takes each reply to an order, with its parts. It is called on another thread.
Listener = Callable[[Json, list[bytes]], None]


def _version(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)[:3]]


def _length(frame: bytes) -> bytes:
    return len(frame).to_bytes(LENGTH_BYTES, "big")


def _command() -> list[str]:
    if not (SOLVER / "package.json").exists():
        raise NodeError(
            "This copy of siteq was installed without its solver, which Node and npm build. Install those, and then "
            "the package again from a checkout. `pip install -v` shows the build. Client works without the solver."
        )
    least = json.loads((SOLVER / "package.json").read_text())["engines"]["node"].removeprefix(">=")
    needed = f"To solve with no service, siteq needs Node {least} or later"
    named = os.environ.get("SITEQ_NODE")
    # A notebook's kernel often runs without its environment's programs on PATH.
    node = shutil.which(named) if named else shutil.which("node") or shutil.which("node", path=Path(sys.executable).parent)
    if node is None:
        raise NodeError(f"{needed}, and {f'SITEQ_NODE names no program: {named}' if named else 'found none'}. {INSTALL}")
    try:
        said = subprocess.run([node, "--version"], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise NodeError(f"{needed}, and {node} does not run: {error}. {INSTALL}") from None
    if said.returncode != 0 or not re.match(r"v\d", said.stdout):
        raise NodeError(f"{needed}, and {node} gave no version: {(said.stderr or said.stdout).strip()[:300]!r}. {INSTALL}")
    if _version(said.stdout) < _version(least):
        raise NodeError(f"{needed}, and {node} is {said.stdout.strip()}. {INSTALL}")
    return [node, str(SOLVER / "dist/clients/python/host/main.js")]


class Host:
    """Threads of its own write and read the pipes, so that Ctrl-C never leaves half a message in one."""

    def __init__(self) -> None:
        command = _command()
        self._stderr = tempfile.TemporaryFile(buffering=0)
        # Outside Python's process group, it does not get a terminal's Ctrl-C.
        apart: dict[str, Any] = {"creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0), "start_new_session": True}
        environment = {name: value for name, value in os.environ.items() if not OF_A_SERVICE.match(name)}
        # It opens no connection, and Node takes several times as long to start if it has certificates to read.
        environment.pop("NODE_EXTRA_CA_CERTS", None)
        self.process = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr, env=environment, **apart
        )
        self._orders, self._replies = cast(IO[bytes], self.process.stdin), cast(io.RawIOBase, self.process.stdout)
        self._unsent: queue.SimpleQueue[list[bytes] | None] = queue.SimpleQueue()
        self._listeners: dict[int, Listener] = {}
        self._calls = itertools.count()
        #: The last reply to every order, once the process has ended.
        self._farewell: Json | None = None
        for work in (self._write, self._read):
            threading.Thread(target=work, name="siteq", daemon=True).start()

    def send(self, order: Json, parts: Sequence[bytes], listener: Listener) -> Callable[[], None]:
        """Returns a function that cancels the order."""
        call = next(self._calls)
        frames = [encode({**order, "call": call, "parts": len(parts)}), *parts]
        self._listeners[call] = listener
        self._unsent.put(frames)
        self._dismiss_if_ended()
        return lambda: self._unsent.put([encode({"kind": "cancel", "call": call, "parts": 0})])

    def close_pipes(self) -> None:
        self._orders.close()
        self._replies.close()
        self._stderr.close()

    def _write(self) -> None:
        with contextlib.suppress(OSError, ValueError):
            for frames in iter(self._unsent.get, None):
                unwritten = memoryview(b"".join(piece for own in frames for piece in (_length(own), own)))
                while unwritten:
                    unwritten = unwritten[self._orders.write(unwritten):]
                del frames, unwritten

    def _take(self, count: int) -> bytes:
        pieces = []
        while count:
            piece = self._replies.read(min(count, 2**20))
            if not piece:
                raise EOFError
            pieces.append(piece)
            count -= len(piece)
        return b"".join(pieces)

    def _frame(self) -> bytes:
        return self._take(int.from_bytes(self._take(LENGTH_BYTES), "big"))

    def _pass_on_reply(self) -> None:
        reply = json.loads(self._frame())
        parts = [self._frame() for _ in range(reply["parts"])]
        listener = self._listeners.pop(reply["call"], None) if reply.get("done") else self._listeners.get(reply["call"])
        if listener:
            listener(reply, parts)

    def _read(self) -> None:
        try:
            with contextlib.suppress(EOFError):
                while True:
                    self._pass_on_reply()
        finally:
            self.process.kill()
            code = self.process.wait()
            self._stderr.seek(0)
            said = self._stderr.read().decode(errors="replace").strip()
            cause = f"signal {-code}" if code < 0 else f"exit code {code}"
            detail = f"siteq's Node process ended with {cause}. The next call starts another.\n{said[-2000:]}".strip()
            self._farewell = {"done": True, "problem": {"status": None, "detail": detail, "errors": []}}
            self._unsent.put(None)
            self.close_pipes()
            self._dismiss_if_ended()

    def _dismiss_if_ended(self) -> None:
        with contextlib.suppress(KeyError):
            while self._farewell:
                self._listeners.popitem()[1](self._farewell, [])


_lock = threading.Lock()
_host: Host | None = None


def host() -> Host:
    """The one process of this program. It is started at the first call, and again if it has died."""
    global _host
    with _lock:
        if _host is None or _host.process.poll() is not None:
            _host = Host()
        return _host


@atexit.register
def _stop() -> None:
    if _host is not None:
        _host.process.kill()
        _host.process.wait()


def _leave_to_parent() -> None:
    """A forked child starts a process of its own. Its copies of the pipes would keep its parent's alive."""
    global _host
    if _host is not None:
        _host.close_pipes()
        _host.process.returncode = 0
    _host = None
    _lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_leave_to_parent)
