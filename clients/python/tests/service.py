"""One real service for all the tests, and a proxy that can lose its answers."""

from __future__ import annotations

import atexit
import functools
import http.client
import json
import os
import re
import subprocess
import tempfile
import threading
import urllib.request
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import siteq

ROOT = Path(__file__).resolve().parents[3]
TOWNS = ROOT / "examples/data/towns.csv"
DEPOTS = ROOT / "examples/data/depots.csv"
KEY = "a-long-secret"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not re.match("SITEQ_|REDIS_URL", name)}


@functools.cache
def url() -> str:
    folder = tempfile.TemporaryDirectory()
    up = subprocess.Popen(
        ["node", ROOT / "dist/cli/main.js", "up", "--port", "0", "--workers", "1"],
        cwd=folder.name,
        env={**ENVIRONMENT, "SITEQ_API_KEYS": f"team:{KEY}", "SITEQ_LOG_LEVEL": "error", "SITEQ_MAX_BODY_BYTES": "10000000"},
        stdout=subprocess.PIPE,
        text=True,
    )

    def stop() -> None:
        up.terminate()
        up.communicate()
        folder.cleanup()

    atexit.register(stop)
    address = up.stdout and re.search(r"http:\S+", up.stdout.readline())
    assert address, "siteq up did not start"
    return address[0]


def client() -> siteq.Client:
    return siteq.Client(url(), KEY)


def read(path: str, body: bytes | None = None, content_type: str = "application/json") -> Any:
    """A request that does not go through the package."""
    headers = {"Authorization": f"Bearer {KEY}", "Content-Type": content_type, "Prefer": "wait=30"}
    with urllib.request.urlopen(urllib.request.Request(url() + path, body, headers)) as answer:
        return json.load(answer)


@contextmanager
def warned() -> Iterator[list[str]]:
    """Gives a list, which has the package's warnings when the block ends."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield messages
    messages += [str(own.message) for own in caught if own.category is siteq.SiteqWarning]


def write_csv(path: Path, columns: dict[str, list[Any]], missing: str = "") -> Path:
    rows = [list(columns), *zip(*columns.values())]
    path.write_text("".join(",".join(missing if cell is None else str(cell) for cell in row) + "\n" for row in rows))
    return path


@contextmanager
def proxy(faults: list[str]) -> Iterator[tuple[str, list[Any]]]:
    """Passes each request on, and spoils one answer for each of `faults`. It gives its URL and the answers' headers."""
    answers: list[Any] = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if faults[:1] == ["refuse early"]:
                return self.send_error(413, faults.pop(0))
            service = http.client.HTTPConnection(urlsplit(url()).netloc)
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            service.request(self.command, self.path, sent or None, dict(self.headers))
            answer = service.getresponse()
            body = answer.read()
            service.close()
            answers.append(answer.headers)
            fault = faults.pop(0) if faults else None
            if fault == "drop":
                return
            self.send_response({"busy": 503, "redirect": 302}.get(fault or "", answer.status))
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(body[:10] if fault == "cut" else body)

        do_POST = do_GET

        def log_message(self, *_: Any, **__: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", answers
        finally:
            server.shutdown()
