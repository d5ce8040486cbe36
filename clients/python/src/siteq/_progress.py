"""The line that shows how long work is getting on, in a terminal or a notebook."""

from __future__ import annotations

import contextlib
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from ._results import BatchProgress, Progress

# Work that ends sooner shows nothing. The first report of longer work comes after a second.
QUIET_SECONDS = 0.9


def describe(progress: Progress | BatchProgress) -> str:
    if isinstance(progress, BatchProgress):
        ended = progress.total - progress.queued - progress.running
        return f"{ended:,} of {progress.total:,} jobs have ended" + (f", {progress.failed:,} failed" if progress.failed else "")
    figures = [
        "no solution yet" if progress.objective is None else f"best {progress.objective:,.9g}",
        *([] if progress.bound is None else [f"bound {progress.bound:,.9g}"]),
        *([] if progress.gap is None else [f"gap {progress.gap:.2%}"]),
    ]
    return f"Solving for {progress.seconds:.0f} s: {', '.join(figures)}"


class _Line:
    def __init__(self) -> None:
        ipython = sys.modules.get("IPython")
        self.in_notebook = hasattr(ipython and ipython.get_ipython(), "kernel")
        self.in_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._display: Any = None
        self._width = 0

    def show(self, text: str) -> None:
        """An empty text takes the line away."""
        if self.in_notebook:
            content = {"text/plain": text} if text else {}
            if self._display:
                self._display.update(content, raw=True)
            elif text:
                self._display = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
        elif self.in_terminal and (text or self._width):
            text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = len(text)
        elif text:
            print(text, file=sys.stderr, flush=True)


@contextlib.contextmanager
def watching(on_progress: Callable[[Any], object] | None, progress: bool | None) -> Iterator[Callable[[Any], object] | None]:
    """Gives what to call with each report. By default the line is shown where someone sees it, unless the caller reports."""
    line, started = _Line(), time.monotonic()
    if progress is None:
        progress = on_progress is None and (line.in_notebook or line.in_terminal)

    def report(latest: Progress | BatchProgress) -> None:
        if time.monotonic() - started >= QUIET_SECONDS:
            line.show(describe(latest))
        if on_progress:
            on_progress(latest)

    try:
        yield report if progress else on_progress
    finally:
        line.show("")
