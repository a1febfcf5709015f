"""Snapshots as one lazy xarray data set."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from .errors import require
from .field import MIDPLANES, Array, Field
from .measure import TIME, parse_unit
from .snapshot import Snapshot

xarray, indexing = require("xarray"), require("xarray.core.indexing")


def _read(snapshot: Snapshot, name: str, physical: bool) -> Field:
    return snapshot[name].to(length="au") if physical else snapshot[name]


class _Stack(xarray.backends.BackendArray):  # type: ignore[misc, name-defined]
    """One field through time. xarray says which part it needs."""

    def __init__(self, snapshots: Sequence[Snapshot], name: str, physical: bool, shape: tuple[int, ...]):
        self.snapshots, self.name, self.physical = snapshots, name, physical
        self.shape, self.dtype = (len(snapshots), *shape), np.dtype(np.float64)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, self._part)

    def _part(self, key: tuple[Any, ...]) -> Array:
        times = np.arange(len(self.snapshots))[key[0]]

        def cut(values: Array) -> Array:
            for dimension, index in reversed(list(enumerate(key[1:]))):
                values = values[(slice(None),) * dimension + (index,)]
            return values

        part: Array = np.empty(times.shape + cut(np.broadcast_to(0.0, self.shape[1:])).shape)
        for place, time in np.ndenumerate(times):
            part[place] = cut(_read(self.snapshots[time], self.name, self.physical).values)
        return part


def open_dataset(snapshots: Sequence[Snapshot], physical: bool) -> Any:
    first = snapshots[0]
    clock = parse_unit("yr" if physical else "code", TIME, first.system)
    coordinates = {
        **_read(first, "density", physical).to_xarray().coords,
        "time": ("time", [snapshot.time / clock.size for snapshot in snapshots], {"units": str(clock)}),
        "orbits": ("time", [snapshot.orbits for snapshot in snapshots]),
        "number": ("time", [snapshot.number for snapshot in snapshots]),
    }
    variables = {}
    for name in first.fields:
        axes = [axis for axis in first.axes if axis.name not in MIDPLANES or not name.endswith("surface_density")]
        stack = _Stack(snapshots, name, physical, tuple(axis.centres.size for axis in axes))
        unit = first.unit(name).customary(first.system) if physical else first.unit(name)
        variables[name] = xarray.Variable(("time", *(axis.name for axis in axes)), indexing.LazilyIndexedArray(stack),
                                          unit.attributes)
    return xarray.Dataset(variables, coordinates)
