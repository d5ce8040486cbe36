"""Capacitated facility location with outliers and proven answers, on this machine or on a siteq service."""

from typing import TYPE_CHECKING

from ._answers import Answers, ProblemBatch
from ._client import Client
from ._dataset import Dataset
from ._errors import (
    AccessError,
    ConflictError,
    InfeasibleError,
    InputError,
    JobFailedError,
    NodeError,
    NoSolutionError,
    NotFoundError,
    SiteqError,
    SiteqWarning,
    UnavailableError,
)
from ._local import solve, sweep
from ._options import DataOptions, Group, Options
from ._results import BatchProgress, Center, Progress, Reading, Result, Rows, Summary, Terms
from ._work import Batch, Job

__all__ = [
    "AccessError",
    "Answers",
    "Batch",
    "BatchProgress",
    "Center",
    "Client",
    "ConflictError",
    "DataOptions",
    "Dataset",
    "Group",
    "InfeasibleError",
    "InputError",
    "Job",
    "JobFailedError",
    "NoSolutionError",
    "NodeError",
    "NotFoundError",
    "Options",
    "ProblemBatch",
    "Progress",
    "Reading",
    "Result",
    "Rows",
    "SiteqError",
    "SiteqWarning",
    "Summary",
    "Terms",
    "UnavailableError",
    "solve",
    "sweep",
]

# The estimator needs scikit-learn, so it is loaded at its first use, and is not among the names above.
if TYPE_CHECKING:
    from ._estimator import CapacitatedKMedoids as CapacitatedKMedoids  # noqa: F401
else:

    def __getattr__(name: str) -> type:
        if name != "CapacitatedKMedoids":
            raise AttributeError(f"module 'siteq' has no attribute {name!r}")
        from . import _estimator

        return _estimator.CapacitatedKMedoids
