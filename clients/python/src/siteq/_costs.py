"""Costs and pairs in memory, as the service takes them."""

from __future__ import annotations

import math
from typing import Any

from ._errors import InputError
from ._table import Table
from ._transport import Json
from ._values import as_cell, as_id, labels_of

PAIR_COLUMNS = ("point", "site", "distance")


def cost_table(table: Table) -> Json:
    """A matrix or a long table, with the labels that it has. A missing or infinite cost forbids its pair."""
    values = [[_cost(value) for value in row] for row in zip(*table.columns().values())]
    columns = None if table.is_bare else labels_of(table.names)
    labels = {"rows": table.labels, "columns": columns}
    content: Json = {name: [_label(label, name) for label in own] for name, own in labels.items() if own is not None}
    if table.labels is not None:
        names = [table.index.name, getattr(getattr(table.source, "columns", None), "name", None)]
        content["corner"] = "/".join("" if name is None else str(name) for name in names).rstrip("/")
    return {"values": values, **content}


def is_bare_matrix(content: Json) -> bool:
    """Whether it has no labels, and only numbers that are plainly distances. 0 and 1 alone may say who covers whom."""
    rows = content["values"]
    has_text = any(isinstance(cost, str) for row in rows for cost in row)
    return list(content) == ["values"] and not has_text and any(cost not in (0, 1, None) for row in rows for cost in row)


def _cost(value: Any) -> Any:
    return None if value == math.inf else int(value) if isinstance(value, bool) else as_cell(value)


def _label(label: Any, line: str) -> Any:
    if label is None:
        raise InputError(f"One of the {line} of the costs has no label.")
    return as_id(label)


def pairs_of(pairs: Any) -> list[list[Any]]:
    table = Table(pairs, "pairs")
    if len(table.names) != len(PAIR_COLUMNS):
        raise InputError(f"Each pair is a point, a site and a distance, and these have {len(table.names)} values.")
    # A column that is named for its part goes there, and the others keep their order.
    named = [table.find(name) for name in PAIR_COLUMNS]
    others = (name for name in table.names if name not in named)
    columns = [table.column(next(others) if name is None else name, "pairs") for name in named]
    if any(isinstance(place, str) for column in columns[:2] for place in column):
        raise InputError("pairs names points and sites by position. Give a table that names them by id as costs.")
    return [[as_cell(value) for value in row] for row in zip(*columns)]
