"""How far runs have come, on standard error."""

from __future__ import annotations

import sys
import time
from typing import Iterable, Sequence

BAR = 24
INTERVAL_S = 0.25


class Progress:
    """One line that rewrites itself in a terminal or a notebook; in a log, a line at each tenth."""

    def __init__(self, shown: bool):
        self._shown = shown
        notebook = type(sys.stdout).__module__.startswith("ipykernel")
        self._stream = sys.stdout if notebook else sys.stderr  # a notebook shows standard error in red
        self._live = notebook or self._stream.isatty()
        self._start = self._last = time.monotonic()
        self._tenths = 0
        self._line = ""
        self._relayed: set[str] = set()

    def due(self) -> bool:
        return self._shown and time.monotonic() - self._last >= INTERVAL_S

    def show(self, fractions: Sequence[float]) -> None:
        if not self._shown:
            return
        self._last = time.monotonic()
        done = sum(fractions) / len(fractions)
        runs = f"  {sum(fraction == 1 for fraction in fractions)} of {len(fractions)} runs" * (len(fractions) > 1)
        text = f"{int(100 * done):3d}%{runs}  {self._last - self._start:.0f} s"
        if self._live:
            self._line = f"[{'#' * round(BAR * done):.<{BAR}}] {text}"
            print(f"\r{self._line}", end="", file=self._stream, flush=True)
        elif int(10 * done) > self._tenths:
            self._tenths = int(10 * done)
            print(text, file=self._stream, flush=True)

    def relay(self, warnings: Iterable[str]) -> None:
        """Passes on rapid's warnings, each once."""
        for warning in warnings:
            if warning not in self._relayed:
                self._relayed.add(warning)
                self.close()
                print(warning, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._line:
            print(file=self._stream, flush=True)
            self._line = ""
