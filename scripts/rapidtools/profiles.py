"""A snapshot reduced to a line."""

from __future__ import annotations

from . import quantities
from .field import MIDPLANES, Field
from .snapshot import Snapshot


def default_position(snapshot: Snapshot, name: str) -> float:
    """Where to cut an axis: through the first planet, the midplane, or the middle of the box."""
    axis = next(axis for axis in snapshot.axes if axis.name == name)
    low, high = axis.edges[0], axis.edges[-1]
    if name == "phi" and snapshot.planets:
        return snapshot.planets[0].phi
    middle = MIDPLANES.get(name, 0)
    return middle if snapshot.polar and low <= middle <= high else float(low + high) / 2


def profile(snapshot: Snapshot, name: str, planet: int = 0) -> Field:
    """Ring means in the midplane; on a Cartesian grid, the mean over all but the longest axis."""
    fluid, quantity = quantities.split(quantities.canonical(name))
    if quantity == "torque_density":
        return snapshot.torque_density(planet, fluid or "gas")
    if snapshot.polar:
        line = snapshot.ring_mean(name)
        return line.at(**{line.vertical: default_position(snapshot, line.vertical)}) if line.vertical else line
    line = snapshot[name]
    for axis in sorted(line.axes, key=lambda axis: axis.centres.size)[:-1]:
        line = line.average(axis.name)
    return line
