"""The service writes its hints with the parameters of an upload. This puts them in the keywords of a call."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ._options import DataOptions, snake_case
from ._places import SITE_FIELDS

# A quotation matches too, so that a user's own text is passed over.
PARAMETER = re.compile(r'"[^"]*"|(?:^|(?<=[ (]))\?((?:\w+\.)?[a-zA-Z]+)|the form part (sites|costs|roads|locations)')
WEIGHT_FLAG = re.compile(r'\(--weight "?(.*?)"?\)\.')


def _keyword(match: re.Match[str]) -> str:
    if match[2]:
        return f"{match[2]}="
    if not match[1]:
        return match[0]
    name = snake_case(match[1])
    if name in DataOptions.__annotations__ or name in ("group_by", "max_distance"):
        return f"{name}="
    column = name.removeprefix("sites.")
    return f"site_columns[{column!r}]" if column != name and column in SITE_FIELDS else f"file_options[{name!r}]"


def in_keywords(message: str) -> str:
    return WEIGHT_FLAG.sub(lambda match: f"(weight={match[1]!r}).", PARAMETER.sub(_keyword, message))


def with_row_label(message: str, labels: Mapping[str, list[Any] | None]) -> str:
    """The reader counts records from 1. A DataFrame's user knows the row by its index."""
    own = labels.get("sites" if message.startswith("The sites file") else "file") or []

    def named(match: re.Match[str]) -> str:
        at = int(match[1]) - 1
        return f"{match[0]} (row {own[at]!r})" if 0 <= at < len(own) else match[0]

    return re.sub(r"\b(?:Record|Feature) (\d+)\b", named, message, count=1)
