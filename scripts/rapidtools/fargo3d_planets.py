"""The planets of an export: FARGO3D's planetN.dat and orbitN.dat, whose row N readers take to be output N."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path
from typing import Sequence

import numpy as np

from .errors import RapidError
from .field import Array
from .files import rows, write_text
from .parameters import central_mass, planet_value
from .snapshot import Snapshot


@lru_cache(maxsize=4096)
def _opened(path: Path, _modified: int) -> Snapshot:
    """Exporting a run's snapshots one by one asks for each of them many times."""
    return Snapshot(path)


def sibling(snapshot: Snapshot, number: int) -> Snapshot | None:
    """Another snapshot of the same run, if it is there and whole."""
    path = snapshot.path.absolute().with_name(f"snapshot_{number:05d}.h5")
    try:
        other = _opened(path, path.stat().st_mtime_ns)
    except (OSError, RapidError):
        return None
    alike = other.parameters["grid"] == snapshot.parameters["grid"] and len(other.planets) == len(snapshot.planets)
    return other if alike else None


def planet_file(snapshot: Snapshot) -> str:
    """The planets as FARGO3D's PlanetConfig would list them."""
    return rows((f"Planet{index}",
                 *(planet_value(snapshot.parameters, index, key, snapshot.time) for key in ("radius", "mass")), 0,
                 *["YES" if planet["migrates"] else "NO"] * 2)
                for index, planet in enumerate(snapshot.parameters["planets"]))


def _state(snapshot: Snapshot, index: int) -> list[float]:
    """A row of planetN.dat, after its number. The velocity is that of the non-rotating frame, along the grid's axes."""
    clock = [snapshot.time, snapshot.frame_rate]
    if not snapshot.planets:  # a massless stand-in, since readers look for the frame's rate in planet0.dat
        return [1, 0, 0, 0, np.sqrt(central_mass(snapshot.parameters)), 0, 0, *clock]
    planet = snapshot.planets[index]
    mass = snapshot.full_mass(index)  # FARGO3D's is not ramped
    return [*planet.grid_position, *snapshot.to_grid(planet.velocity), mass, *clock]


def _elements(state: Array, star: float, frame_angle: float) -> list[float]:
    """A row of orbitN.dat: time, e, a, the mean and true anomalies, the argument of pericentre, the frame's angle,
    the inclination, and the longitudes of the node and of pericentre. Angles are from the grid's axes."""
    position, velocity, mu = state[:3], state[3:6], star + state[6]
    distance, spin = np.linalg.norm(position), np.cross(position, velocity)
    pointer = np.cross(velocity, spin) / mu - position / distance  # the eccentricity vector
    e, a = float(np.linalg.norm(pointer)), float(1 / (2 / distance - velocity @ velocity / mu))
    inclination = np.arctan2(np.hypot(*spin[:2]), spin[2])
    node = np.arctan2(spin[0], -spin[1]) if inclination > 1e-5 else 0.0
    if e < 1e-12:  # a circle has no pericentre, so the planet's own place stands in
        pointer = position

    def angle(start: Array, end: Array) -> float:
        return float(np.arctan2(np.cross(start, end) @ spin / np.linalg.norm(spin), start @ end))

    true = angle(pointer, position)
    eccentric = np.arctan2(np.sqrt(max(1 - e * e, 0)) * np.sin(true), e + np.cos(true))
    argument = angle(np.array([np.cos(node), np.sin(node), 0]), pointer) % (2 * np.pi)
    return [state[7], e, a, eccentric - e * np.sin(eccentric), true, argument, frame_angle % (2 * np.pi), inclination,
            node, np.arctan2(pointer[1], pointer[0])]


def _earlier(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text().splitlines() if line.strip()] if path.exists() else []


def write_planets(snapshots: Sequence[Snapshot], target: Path) -> None:
    """A row for every number up to the last in `target`, and at least two, so that NumPy reads a table.

    The row of a snapshot that is gone is kept from an earlier export, or else repeats its neighbour.
    """
    last = snapshots[-1]
    if "star" not in last.parameters:
        return
    exported = [int(match[1]) for path in target.iterdir() if (match := re.fullmatch(r"gasdens(\d+)\.dat", path.name))]
    numbers = range(max(1, *exported) + 1)
    given = {snapshot.number: snapshot for snapshot in snapshots}
    known = {number: found for number in numbers if (found := given.get(number) or sibling(last, number))}
    for index in range(max(len(last.planets), 1)):
        planet_path, orbit_path = target / f"planet{index}.dat", target / f"orbit{index}.dat"
        states = {int(row[0]): np.array(row[1:], np.float64) for row in _earlier(planet_path)
                  if len(row) == 10 and row[0].isdecimal() and int(row[0]) in exported}
        angles = {number: float(row[6]) for number, row in enumerate(_earlier(orbit_path)) if len(row) == 10}
        for number, snapshot in known.items():
            states[number], angles[number] = np.array(_state(snapshot, index), np.float64), snapshot.frame_angle
        present = np.array(sorted(states))
        sources = present[np.minimum(np.searchsorted(present, numbers), len(present) - 1)]
        write_text(planet_path, rows((number, *states[source]) for number, source in zip(numbers, sources)))
        star = central_mass(last.parameters)
        write_text(orbit_path, rows(_elements(states[source], star, angles.get(source, 0)) for source in sources))
