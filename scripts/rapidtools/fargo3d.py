"""A snapshot in the files that FARGO3D writes, whose X, Y and Z are phi, r and z."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Iterable

import numpy as np

from .errors import RapidError
from .field import Array, Axis, Field
from .files import replacing, write_text
from .parameters import AU_CM, SUN_G, central_mass, lookup
from .snapshot import Snapshot

GHOSTS = 3  # cells beyond each end in domain_y.dat and domain_z.dat; domain_x.dat has none
SETUP = "SETUP\trapid\n"  # marks a directory as an export

# FARGO3D's names for our parameters.
_VARIABLES = {
    "ASPECTRATIO": "disk.aspect_ratio",
    "FLARINGINDEX": "disk.flaring_index",
    "SIGMA0": "disk.surface_density",
    "SIGMASLOPE": "disk.density_slope",
    "NU": "gas.viscosity.nu",
    "ALPHA": "gas.viscosity.alpha",
}


def export_fargo3d(snapshot: Snapshot, directory: str | os.PathLike[str]) -> None:
    """Writes gasdensN.dat and the rest, N being the snapshot's number. A run's snapshots may share a directory."""
    target = Path(directory)
    present = {axis.name: axis for axis in snapshot.axes}
    names = dict(zip("xyz", ("phi", "r", "z") if snapshot.cylindrical else "xyz"))
    axes = {letter: present.get(name) for letter, name in names.items()}
    domains = {f"domain_{letter}.dat": _lines(_domain(snapshot, letter, axis)) for letter, axis in axes.items()}
    _refuse_foreign(target, domains)
    if lookup(snapshot.parameters, "frame.origin") == "barycenter":
        warnings.warn("the exported grid is centred on the barycentre; FARGO3D's is centred on the star", stacklevel=2)

    variables = _variables(snapshot, axes)
    write_text(target / "variables.par", SETUP + _rows(variables.items()))
    for name, text in domains.items():
        write_text(target / name, text)
    if axes["y"]:
        write_text(target / "used_rad.dat", _lines(axes["y"].edges))
        dims = (0, 0, 0, 0, variables["YMAX"], variables["NTOT"], variables["NY"], variables["NX"])
        write_text(target / "dims.dat", _rows([dims]))
    for name, values in _fields(snapshot, names).items():
        with replacing(target / f"gas{name}{snapshot.number}.dat") as scratch:
            values.tofile(scratch)
    _write_planets(snapshot, target)
    write_text(target / f"summary{snapshot.number}.dat", _summary(snapshot, names, variables))


def _rows(rows: Iterable[Iterable[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def _lines(values: Array) -> str:
    return _rows([value] for value in values)


def _refuse_foreign(target: Path, domains: dict[str, str]) -> None:
    variables = target / "variables.par"
    ours = variables.exists() and variables.read_text(errors="replace").startswith(SETUP)
    if not ours and (variables.exists() or any(target.glob("gas*.dat"))):
        raise RapidError(f"{target} holds FARGO3D files that are not an export; choose another directory")
    if any((target / name).exists() and (target / name).read_text() != text for name, text in domains.items()):
        raise RapidError(f"{target} holds an export on another grid; choose another directory")


def _logarithmic(snapshot: Snapshot, name: str) -> bool:
    return bool(lookup(snapshot.parameters, f"grid.{name}.spacing") == "log")


def _domain(snapshot: Snapshot, letter: str, axis: Axis | None) -> Array:
    if axis is None:
        return np.array([-np.pi, np.pi]) if snapshot.cylindrical and letter == "x" else np.zeros(2)
    log = _logarithmic(snapshot, axis.name)
    edges = np.log(axis.edges) if log else axis.edges
    padded: Array = np.pad(edges, 0 if letter == "x" else GHOSTS, "reflect", reflect_type="odd")
    return np.exp(padded) if log else padded


def _on_lower_faces(snapshot: Snapshot, velocity: Field, name: str) -> Array:
    """FARGO3D keeps each velocity on the cell's lower face along its own direction. Linear interpolation."""
    if name not in velocity.dims:
        return velocity.values
    axis, dimension = velocity.axis(name), velocity.dims.index(name)
    weight = velocity.spread(name, axis.widths / (axis.widths + np.roll(axis.widths, 1)))
    faces: Array = velocity.values + weight * (np.roll(velocity.values, 1, dimension) - velocity.values)
    if not axis.periodic:
        wall = lookup(snapshot.parameters, f"boundaries.{name}.inner") == "reflecting"
        faces.swapaxes(0, dimension)[0] = 0 if wall else velocity.values.take(0, dimension)
    return faces


def _fields(snapshot: Snapshot, names: dict[str, str]) -> dict[str, Array]:
    fields = {"dens": snapshot["density"].values}
    if "pressure" in snapshot.stored:  # internal energy by volume
        fields["energy"] = snapshot["pressure"].values / (snapshot.parameters["gas"]["gamma"] - 1)
    else:  # in an isothermal set-up this file holds the sound speed
        fields["energy"] = np.sqrt(snapshot["temperature"].values)
    for letter, name in names.items():
        if f"velocity_{name}" in snapshot.stored:
            velocity = snapshot[f"velocity_{name}"]
            if name == "phi":  # measured in the rotating frame
                velocity = replace(velocity, values=velocity.values - snapshot.frame_rate * velocity.spread("r"))
            fields[f"v{letter}"] = _on_lower_faces(snapshot, velocity, name)
    return fields


def _variables(snapshot: Snapshot, axes: dict[str, Axis | None]) -> dict[str, object]:
    parameters = snapshot.parameters
    variables = {name: lookup(parameters, key, 0) for name, key in _VARIABLES.items()}
    for letter, axis in axes.items():
        edges = axis.edges if axis else _domain(snapshot, letter, None)
        upper = letter.upper()
        variables.update({f"N{upper}": len(edges) - 1, f"{upper}MIN": edges[0], f"{upper}MAX": edges[-1]})
    end = parameters["time"]["end"]
    interval = lookup(parameters, "output.snapshot_every") or end
    variables.update(
        COORDINATES=snapshot.geometry,
        SPACING="log" if _logarithmic(snapshot, "r") else "lin",
        GAMMA=lookup(parameters, "gas.gamma", 1),
        FRAME="G" if lookup(parameters, "frame.rotation") == "corotating" else "F",
        OMEGAFRAME=snapshot.frame_rate,
        DT=interval,
        NINTERM=1,
        NTOT=int(np.ceil(end / interval - 1e-9)) if end else 0,
    )
    if snapshot.planets:
        variables["THICKNESSSMOOTHING"] = parameters["planets"][0]["softening"]
    if snapshot.units:  # as fargo2radmc3d reads them
        variables["UNITOFLENGTHAU"] = snapshot.units["length_cm"] / AU_CM
        variables["UNITOFMASSMSUN"] = snapshot.units["mass_g"] / SUN_G
    return dict(sorted(variables.items()))


def _write_planets(snapshot: Snapshot, target: Path) -> None:
    """One row a snapshot. The velocity is that of the non-rotating frame, along the grid's axes."""
    for index, planet in enumerate(snapshot.planets):
        path = target / f"planet{index}.dat"
        earlier = [line.split() for line in path.read_text().splitlines()] if path.exists() else []
        rows = {int(row[0]): row for row in earlier if row and row[0].isdecimal()}
        mass = max(planet.mass, snapshot.parameters["planets"][index]["mass"])  # FARGO3D's is not ramped
        state = (*planet.grid_position, *snapshot.to_grid(planet.velocity), mass)
        rows[snapshot.number] = [str(value) for value in (snapshot.number, *state, snapshot.time, snapshot.frame_rate)]
        write_text(path, _rows(rows[number] for number in sorted(rows)))


def _summary(snapshot: Snapshot, names: dict[str, str], variables: dict[str, object]) -> str:
    """The lines of FARGO3D's summary from which readers take the equation of state, the geometry and the time."""
    options = [letter.upper() for letter, name in names.items() if f"velocity_{name}" in snapshot.stored]
    options += ["ADIABATIC" if "pressure" in snapshot.stored else "ISOTHERMAL", snapshot.geometry.upper(), "NFLUIDS=1"]
    macros = {"R0": 1.0, "MSTAR": central_mass(snapshot.parameters), "G": 1.0}
    sections = {
        "SUMMARY": "Exported from rapid\n",
        "COMPILATION OPTION SECTION": " ".join(f"-D{option}" for option in options) + "\n",
        "OUTPUT SPECIFIC SECTION": f"OUTPUT {snapshot.number} at simulation time {snapshot.time}\n",
        "PREPROCESSOR MACROS SECTION": "".join(f"{name} = ({value}) = {value}\n" for name, value in macros.items()),
        "PARAMETERS SECTION": _rows((f"   {name}", value) for name, value in variables.items()),
    }
    rule = "=" * 30
    return "\n".join(f"{rule}\n{title}:\n{rule}\n{text}" for title, text in sections.items())
