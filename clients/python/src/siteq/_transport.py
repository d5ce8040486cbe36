"""HTTP for the client: time-outs, retries and refusals."""

from __future__ import annotations

import contextlib
import copy
import http.client
import json
import random
import socket
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Mapping
from typing import Any, cast
from urllib.parse import quote, urlencode, urlsplit

from ._errors import InputError, SiteqError, UnavailableError, refusal

Json = dict[str, Any]

# An address that has never answered is retried only this long, because it is more likely a mistake than an outage.
FIRST_CONTACT_SECONDS = 1.5
NOBODY_THERE = (ConnectionRefusedError, socket.gaierror, ssl.SSLError)
# An upload is given as long as it would take at this rate.
SLOW_BYTES_PER_SECOND = 50_000


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would turn a redirected submit into a GET, and send the key to the new address."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class _Connection(http.client.HTTPConnection):
    """A server may refuse a request and close before the body has been sent. Its answer can still be read."""

    def request(self, *args: Any, **kwargs: Any) -> None:
        self.connect()
        with contextlib.suppress(ConnectionError, ssl.SSLEOFError):
            super().request(*args, **kwargs)


class _SecureConnection(_Connection, http.client.HTTPSConnection):
    pass


class _Handler(urllib.request.HTTPHandler):
    def http_open(self, req: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(_Connection, req)


class _SecureHandler(urllib.request.HTTPSHandler):
    def https_open(self, req: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(cast(Any, _SecureConnection), req)


def path_of(collection: str, id: str) -> str:
    if not id.strip("."):
        raise InputError(f"{id!r} is not an id.")
    return f"/v1/{collection}/{quote(id, safe='')}"


def _plain(value: Any) -> Any:
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(value, method):
            return getattr(value, method)()
    if isinstance(value, (range, set, frozenset)):
        return list(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent")


def encode(body: object) -> bytes:
    try:
        return json.dumps(body, default=_plain, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"The request cannot be written as JSON: {error}.") from None


def _refusal_of(error: urllib.error.HTTPError) -> SiteqError:
    try:
        with error:
            problem = json.load(error)
        refused = refusal(error.code, problem["detail"], problem.get("errors", ()))
    except (OSError, http.client.HTTPException, ValueError, LookupError, TypeError):
        moved = f", and points to {error.headers['Location']}" if "Location" in error.headers else ""
        refused = refusal(error.code, f"{error.filename} answered {error.code}{moved}.", ())
    wait = error.headers.get("Retry-After", "")
    if isinstance(refused, UnavailableError) and wait.isdecimal():
        refused.retry_after = float(wait)
    return refused


class Transport:
    def __init__(self, url: str, api_key: str | None, retry_seconds: float, timeout_seconds: float) -> None:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or "@" in parts.netloc:
            raise InputError("The service's URL must look like http://host:8080, with no user name or password.")
        if api_key and not (api_key.isascii() and api_key.isprintable()):
            raise InputError("An API key holds only printable ASCII characters.")
        self.url = f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/')}"
        self.timeout_seconds = timeout_seconds
        self._headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        self._retry_seconds = retry_seconds
        self._opener = urllib.request.build_opener(_NoRedirects, _Handler, _SecureHandler)
        self._reached = False

    def impatient(self) -> Transport:
        """A copy that tries each request once."""
        once = copy.copy(self)
        once._retry_seconds = 0
        return once

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, object] | None = None,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> bytes:
        """The answer's body, after as many tries as it takes. A body that is cut short counts as a failed try."""
        url = f"{self.url}{path}?{urlencode(query)}" if query else self.url + path
        first_failure, pause = None, 0.1
        while True:
            try:
                return self._try(urllib.request.Request(url, body, {**self._headers, **(headers or {})}, method=method))
            except UnavailableError as error:
                first_failure = first_failure or time.monotonic()
                patience = self._retry_seconds if self._reached else min(self._retry_seconds, FIRST_CONTACT_SECONDS)
                delay = max(error.retry_after, pause * random.uniform(0.5, 1))
                if time.monotonic() - first_failure + delay > patience:
                    raise
            time.sleep(delay)
            pause = min(5, 2 * pause)

    def json(self, method: str, path: str, **parts: Any) -> Json:
        text = self.send(method, path, **parts)
        try:
            answer: Json = json.loads(text)
        except ValueError:
            raise SiteqError(f"{self.url} did not answer with JSON. Is it a siteq service?") from None
        return answer

    def items(self, path: str, query: Mapping[str, object], page_size: int) -> Iterator[Json]:
        """The items of a list, fetched a page at a time. A parameter that is `None` is left out."""
        own = {name: value for name, value in query.items() if value is not None}
        own["limit"] = page_size
        while True:
            page = self.json("GET", path, query=own)
            yield from page["items"]
            if page["next"] is None:
                return
            own["cursor"] = page["next"]

    def _try(self, request: urllib.request.Request) -> bytes:
        size = len(request.data) if isinstance(request.data, bytes) else 0
        try:
            with self._opener.open(request, timeout=self.timeout_seconds + size / SLOW_BYTES_PER_SECOND) as response:
                self._reached = True
                return bytes(response.read())
        except urllib.error.HTTPError as error:
            self._reached = True
            raise _refusal_of(error) from None
        except (OSError, http.client.HTTPException) as error:
            reason = error.reason if isinstance(error, urllib.error.URLError) else error
            self._reached = self._reached or not isinstance(reason, NOBODY_THERE)
            raise UnavailableError(f"Cannot reach siteq at {self.url}: {reason}") from None
