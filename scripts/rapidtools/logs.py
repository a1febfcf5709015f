"""The CSV logs: torques, orbits and the history."""

from __future__ import annotations

import csv
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from .errors import RapidError, unknown
from .field import Array
from .parameters import ORBIT

CLOCKS = ("time", "orbits", "step")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns by name: `table["total"]`."""

    columns: dict[str, Array]

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows: {', '.join(self.columns)}>"

    def __getitem__(self, name: str) -> Array:
        if name not in self.columns:
            raise unknown("column", name, self.columns)
        return self.columns[name]

    def __len__(self) -> int:
        return len(self["time"])

    def between(self, first: float, last: float) -> Table:
        """The rows from one orbit to another."""
        orbits = self["time"] / ORBIT
        rows = (first - 1e-9 <= orbits) & (orbits <= last + 1e-9)
        return Table({name: column[rows] for name, column in self.columns.items()})

    def running_mean(self, orbits: float) -> Table:
        """Each column's mean over time, in a window of so many orbits centred on each row.

        Near the ends the window stops and keeps its width, since a shorter one would let oscillations through.
        """
        if not orbits >= 0:
            raise RapidError(f"the window of a running mean must be zero or more orbits, not {orbits:g}")
        time = self["time"]
        if orbits == 0 or len(time) < 2:
            return self
        width = min(orbits * ORBIT, time[-1] - time[0])
        start = np.clip(time - width / 2, time[0], time[-1] - width)

        def mean(column: Array) -> Array:
            integral = np.append(0, np.cumsum(np.diff(time) * (column[1:] + column[:-1]) / 2))
            return np.asarray((np.interp(start + width, time, integral) - np.interp(start, time, integral)) / width)

        return self.transformed(mean)

    def transformed(self, function: Callable[[Array], Array]) -> Table:
        """With a function applied to every column but the clocks."""
        return Table({name: column if name in CLOCKS else function(column) for name, column in self.columns.items()})


def read_log(path: Path) -> Table:
    """A last row without its newline is still being written: it is left out, with a warning."""
    try:
        *lines, unfinished = path.read_text(encoding="utf-8-sig", errors="replace").split("\n")
    except OSError as error:
        raise RapidError(f"{path}: {error.strerror}") from None
    if not lines:
        raise RapidError(f"{path} is half written: it has no whole header line")
    names = [name.strip() for name in next(csv.reader([lines[0].replace("\0", "")]))]
    if "time" not in names:
        raise RapidError(f"{path}, line 1: a header with a time column was expected")
    if unfinished:
        warnings.warn(f"{path}, line {len(lines) + 1}: a half-written row is left out", stacklevel=3)

    rows = []
    for number, line in enumerate(lines[1:], start=2):
        if line.strip():
            try:
                rows.append(np.array(line.split(","), np.float64).reshape(len(names)))
            except ValueError:
                raise RapidError(f"{path}, line {number}: damaged row; {len(names)} numbers were expected") from None
    return Table(dict(zip(names, np.reshape(rows, (-1, len(names))).T)))
