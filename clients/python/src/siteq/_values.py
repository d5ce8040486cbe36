"""The types that hold values in memory, as plain Python values. None of their libraries is imported."""

from __future__ import annotations

import datetime
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from decimal import Decimal
from numbers import Real
from typing import Any

from ._errors import InputError
from ._options import Id

#: The service holds numbers as doubles, so a longer one goes as text and keeps its digits.
LONGEST_NUMBER = 2**53


def library_of(value: Any) -> str:
    """The package of the value's class, or of the base class that makes it a table or an array."""
    own = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((name for name in own if name in ("geopandas", "pandas", "polars", "pyarrow", "numpy")), own[0])


def is_frame(value: Any) -> bool:
    """Whether it is a DataFrame with an index, as those of pandas are."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and not is_frame(value)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def is_number(value: Any) -> bool:
    return isinstance(value, (int, float, Real, Decimal))


def unknown_type(value: Any, name: str) -> InputError:
    kind = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}".removeprefix("builtins.")
    remedies = {"collect": "collect()", "toarray": "toarray()", "to_pandas": "to_pandas()", "read_all": "read_all()"}
    remedy = next((f" Pass its {call}." for method, call in remedies.items() if hasattr(type(value), method)), "")
    return InputError(
        f"The type {kind} is not known for {name}. The known ones are lists, dicts of columns, numpy arrays, "
        f"the tables and columns of pandas, GeoPandas, polars and Arrow, and paths.{remedy}"
    )


def _from_numpy(value: Any) -> Any:
    """`tolist` makes bare counts of nanoseconds, and tuples of records."""
    kind = getattr(value, "dtype", None)
    if getattr(kind, "names", None) and value.shape == ():
        return {name: plain(value[name]) for name in value.dtype.names}
    unit = {"M": "datetime64[us]", "m": "timedelta64[us]"}.get(getattr(kind, "kind", ""))
    return (value.astype(unit) if unit else value).tolist()


def plain(value: Any) -> Any:
    """`None` for each kind of missing value."""
    if value is None or type(value) in (int, str):
        return value
    if type(value) is not float and hasattr(value, "tolist"):
        value = _from_numpy(value)
    is_missing = value != value if isinstance(value, float) else type(value).__name__ in ("NAType", "NaTType")
    return None if is_missing else value


def items_of(values: Any, name: str) -> Iterable[Any]:
    """The items of a type that is known to hold them in order. Another may yield its columns, or its keys."""
    library = library_of(values)
    items: Iterable[Any]
    if is_series(values) and hasattr(values, "notna"):
        items = values.astype(object).where(values.notna(), None).tolist()
    elif library == "polars" and hasattr(values, "to_list"):
        items = values.to_list()
    elif library == "pyarrow" and hasattr(values, "to_pylist") and not hasattr(values, "schema"):
        items = values.to_pylist()
    elif is_list(values) and hasattr(values, "tolist") and getattr(values, "ndim", 1) > 0:
        items = _from_numpy(values) if library == "numpy" else values.tolist()
    elif is_list(values) and isinstance(values, (Sequence, Iterator, Set, ValuesView)) and library != "pyarrow":
        items = values
    else:
        raise unknown_type(values, name)
    return items


def listed(values: Any, name: str = "a column") -> list[Any]:
    return [plain(item) for item in items_of(values, name)]


def labels_of(index: Any) -> list[Any] | None:
    """The labels of a pandas index, or the names of columns, unless they only count."""
    labels = [", ".join(map(str, label)) if isinstance(label, tuple) else label for label in listed(index)]
    return None if labels == list(range(len(labels))) else labels


def as_id(value: Any) -> Id | None:
    is_exact = isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < LONGEST_NUMBER
    return value if value is None or is_exact else str(as_cell(value))


def id_text(value: Any) -> str:
    """pandas makes floats of a column of whole numbers that has a gap, so 7.0 is the id 7."""
    id = plain(value)
    return unicodedata.normalize("NFC", str(int(id) if isinstance(id, float) and id.is_integer() else id))


def as_cell(value: Any) -> Any:
    """A value as JSON can hold it, and as a file would show it."""
    if value is None or isinstance(value, str) or (type(value) is float and math.isfinite(value)):
        return value
    if isinstance(value, int):
        return value if abs(value) < LONGEST_NUMBER else str(value)
    if is_number(value):
        number = float(value)
        return number if math.isfinite(number) else None if number != number else str(number)
    if isinstance(value, bytes):
        # A geometry in WKB starts with its byte order.
        return value.hex() if value[:1] in (b"\0", b"\1") else value.decode(errors="replace")
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 60:.10f} min"
    if isinstance(value, Mapping):
        return {str(key): as_cell(plain(item)) for key, item in value.items()}
    return [as_cell(plain(item)) for item in value] if isinstance(value, (list, tuple)) else str(value)
