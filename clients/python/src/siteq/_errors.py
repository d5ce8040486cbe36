"""What a call can raise or warn of."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable, Sequence


class SiteqError(Exception):
    """The base of this package's errors. `status` is the HTTP status, if the service refused a request."""

    def __init__(self, message: str, status: int | None = None, errors: Sequence[dict[str, str]] = ()) -> None:
        super().__init__(message)
        self.status = status
        #: The invalid fields, each with a JSON `pointer` and a `detail`.
        self.errors = list(errors)


class InputError(SiteqError, ValueError):
    """The data, a file or a setting is wrong."""


class AccessError(SiteqError):
    """The service needs an API key, or refuses this one."""


class NotFoundError(SiteqError):
    """The work does not exist, has expired, or belongs to another key."""


class ConflictError(SiteqError):
    """The work is not in a state that allows this."""


class UnavailableError(SiteqError):
    """The service could not be reached, or stayed too busy, through all tries."""

    retry_after = 0.0


class NodeError(SiteqError):
    """A solve with no service lacks Node or the built solver, or its Node process died. The message says what to do."""


class JobFailedError(SiteqError):
    """The service gave up on the job."""


class NoSolutionError(SiteqError):
    """The job has no solution. Unless this is an `InfeasibleError`, one may exist."""


class InfeasibleError(NoSolutionError):
    """No solution exists. The message says why, and what to change."""

    #: The positions of the points that no center can take, if the reason names any.
    points: Sequence[int] = ()


class SiteqWarning(UserWarning):
    """The service had to guess how to read a file or a table, or has a remark on a result."""


def refusal(status: int, message: str, errors: Sequence[dict[str, str]]) -> SiteqError:
    kinds = {
        InputError: (400, 413, 415, 422),
        AccessError: (401, 403),
        NotFoundError: (404,),
        ConflictError: (409,),
        UnavailableError: (408, 429, 502, 503, 504),
    }
    kind: type[SiteqError] = next((kind for kind, statuses in kinds.items() if status in statuses), SiteqError)
    return kind(message, status, errors)


def warn(messages: Iterable[str]) -> None:
    """Each warning points at the first line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, SiteqWarning, stacklevel=level)
