"""A client for siteq, a service for capacitated facility location with outliers."""

from ._client import Client
from ._dataset import Dataset
from ._errors import (
    AccessError,
    ConflictError,
    InfeasibleError,
    InputError,
    JobFailedError,
    NoSolutionError,
    NotFoundError,
    SiteqError,
    SiteqWarning,
    UnavailableError,
)
from ._options import DataOptions, Group, Options
from ._results import BatchProgress, Center, Progress, Reading, Result, Rows, Summary, Terms
from ._work import Batch, Job

__all__ = [
    "AccessError",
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
    "NotFoundError",
    "Options",
    "Progress",
    "Reading",
    "Result",
    "Rows",
    "SiteqError",
    "SiteqWarning",
    "Summary",
    "Terms",
    "UnavailableError",
]
