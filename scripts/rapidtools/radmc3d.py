"""A snapshot's dust in the input files of RADMC-3D, which works in cgs on a spherical grid."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Callable, Iterable

import numpy as np

from .derived import is_half
from .emitters import Emitter, OpacityFiles, PathLike, check_positive, emitters, kelvin, physical_disk
from .errors import RapidError
from .field import Array, Field
from .files import replacing, rows, write_text
from .measure import SUN_RADIUS_CM
from .opacity import WAVELENGTHS
from .parameters import at_radius, central_mass
from .snapshot import Snapshot
from .spherical import Sphere, cut_layers, gaussian_layers, own_masses, own_sphere, pour, sphere_around

MARK = "from_rapid.txt"  # says which snapshot a model is of, and that it may be replaced
QUIET_ALPHA = 1e-4  # stirs the dust of a run that has neither viscosity nor diffusion
HEIGHTS = 5  # of the thickest layer, that the grid reaches above a flat disk


def dust_aspect(snapshot: Snapshot, emitter: Emitter, alpha: float | None) -> Array:
    """H_dust / r = (H / r) / sqrt(1 + St / alpha) in each cell of a flat disk."""
    square, settings = snapshot["temperature"], snapshot.parameters
    r, mass = square.spread("r"), central_mass(settings)
    aspect: Array = np.sqrt(square.values * r / mass)
    if emitter.species is None:
        return aspect
    stirring = alpha or at_radius(settings, "dust.diffusion.alpha", r)
    if not np.any(stirring):
        stirring = (at_radius(settings, "gas.viscosity.alpha", r)
                    + at_radius(settings, "gas.viscosity.nu", r) * np.sqrt(mass / r**3) / square.values)
    if not np.all(stirring):
        warnings.warn(f"the run has no turbulence to hold its dust up, so alpha = {QUIET_ALPHA:g} is assumed",
                      stacklevel=3)
        stirring = np.where(stirring, stirring, QUIET_ALPHA)
    return np.asarray(aspect / np.sqrt(1 + snapshot[f"{emitter.name}_stokes"].values / stirring))


def _layout(snapshot: Snapshot, found: list[Emitter], alpha: float | None,
            layers: int) -> tuple[Sphere, Callable[[Emitter, Field], Array]]:
    """The grid, and the masses that its cells get from a density that is spread as a species is."""
    if snapshot.flat_disk:
        aspects = {emitter: dust_aspect(snapshot, emitter, alpha) for emitter in found}
        top = min(HEIGHTS * max(aspect.max() for aspect in aspects.values()), 3)
        thinnest = max(min(float(np.median(aspect)) for aspect in aspects.values()), 1e-5)
        flat = sphere_around(snapshot.axes, top, thinnest, layers, mirrored=True)
        return flat, lambda emitter, field: pour(gaussian_layers(field, aspects[emitter], flat), snapshot.axes, flat)
    if alpha is not None:
        raise RapidError("a 3D run has the heights of its dust, so alpha cannot be given")
    mirrored = is_half(snapshot)
    if snapshot.geometry == "spherical":
        own = own_sphere(snapshot.axes, mirrored)
        return own, lambda _, field: own_masses(field, own)
    z, r = snapshot.axes[:2]
    sphere = sphere_around(snapshot.axes, np.abs(z.edges).max() / r.centres[0], 4 * z.widths.min() / r.centres[-1],
                           layers, mirrored)
    cuts = replace(sphere, latitude=-sphere.latitude[::-1]) if mirrored and z.edges[0] < 0 else sphere  # a lower half
    return sphere, lambda _, field: pour(cut_layers(field, cuts)[::1 if cuts is sphere else -1], snapshot.axes, sphere)


def _write_cells(path: Path, cells: int, count: int, species: Iterable[Array]) -> None:
    """Each array is [latitude, r, phi]. In the file r runs fastest, and phi slowest."""
    with replacing(path) as scratch, open(scratch, "wb") as file:
        np.array([1, 8, cells, count], np.int64).tofile(file)
        for values in species:
            file.write(values.transpose(2, 0, 1).tobytes())


def _column(*values: object) -> str:
    return rows([value] for value in values)


def _claim(target: Path, snapshot: Snapshot, found: list[Emitter]) -> None:
    models = ("radmc3d.inp", "amr_grid.*", "dust_density.*", "dust_temperature.*", "dustopac.inp", "stars.inp",
              "wavelength_micron.inp", *(f"dustkappa_{emitter.name}.inp" for emitter in found))
    if not (target / MARK).is_file() and any(any(target.glob(name)) for name in models):
        raise RapidError(f"{target} holds RADMC-3D files that are not an export; choose another directory")
    origins = (f"{emitter.name}: opacity from {emitter.opacity.origin}" for emitter in found)
    note = _column(f"snapshot {snapshot.number} of {snapshot.path.parent}, at {snapshot.orbits:g} orbits", *origins)
    write_text(target / MARK, note.encode(errors="replace").decode())


def _write_control(target: Path, scatters: bool) -> None:
    """radmc3d.inp. An earlier export is replaced, but the settings that were added to it or changed in it stay."""
    control = target / "radmc3d.inp"
    earlier = control.read_text(encoding="utf-8", errors="replace") if control.is_file() else ""
    # rto_style = 3 makes mctherm replace the binary temperatures, rather than write a second file beside them.
    text = earlier or "nphot = 1000000\nscattering_mode_max = 0\nrto_style = 3\n"
    write_text(control, re.sub(r"(?m)^scattering_mode_max = [01]$", f"scattering_mode_max = {scatters:d}", text))


def export_radmc3d(snapshot: Snapshot, directory: PathLike, *, opacity: OpacityFiles = None,
                   temperature: float | None = None, temperature_slope: float | None = None,
                   dust_to_gas: float | None = None, alpha: float | None = None, layers: int = 32,
                   star_temperature: float = 4000, star_radius: float = 2) -> None:
    """Writes all that `radmc3d image` and `radmc3d mctherm` read. The star is in K and solar radii."""
    system, target = physical_disk(snapshot), Path(directory).expanduser()
    check_positive(alpha=alpha, star_temperature=star_temperature, star_radius=star_radius)
    if not 2 <= layers <= 1000:
        raise RapidError(f"the grid can have 2 to 1000 layers, not {layers}")
    found, heat = emitters(snapshot, opacity, dust_to_gas), kelvin(snapshot, temperature, temperature_slope)
    sphere, in_cells = _layout(snapshot, found, alpha, layers)
    _claim(target, snapshot, found)
    _write_control(target, scatters=any(emitter.opacity.table.shape[1] > 2 for emitter in found))

    def masses(emitter: Emitter, weight: Array | float = 1) -> Array:
        return in_cells(emitter, emitter.density * weight)

    def temperatures(emitter: Emitter) -> Array:
        """The mean by mass. It does not matter in an empty cell."""
        mass = masses(emitter)
        return np.where(mass > 1e-250, masses(emitter, heat.values) / np.maximum(mass, 1e-250), heat.values.min())

    volumes, length = sphere.volumes, system.length_cm
    layer_count, rings, sectors = volumes.shape
    write_text(target / "amr_grid.inp", _column(1, 0, 100, 0, f"1 1 {int(sectors > 1)}",
                                                f"{rings} {layer_count} {sectors}", *(sphere.r * length),
                                                *(np.pi / 2 - sphere.latitude), *sphere.phi))
    _write_cells(target / "dust_density.binp", volumes.size, len(found),
                 (masses(emitter) / volumes * system.cgs((-3, 1, 0)) for emitter in found))
    _write_cells(target / "dust_temperature.bdat", volumes.size, len(found), map(temperatures, found))
    write_text(target / "wavelength_micron.inp", _column(len(WAVELENGTHS), *WAVELENGTHS))
    star = f"{star_radius * SUN_RADIUS_CM} {central_mass(snapshot.parameters) * system.mass_g} 0 0 0"
    write_text(target / "stars.inp", _column(2, f"1 {len(WAVELENGTHS)}", star, *WAVELENGTHS, -star_temperature))
    rule = "-" * 20
    write_text(target / "dustopac.inp", _column(2, len(found), rule)
               + "".join(_column(1, 0, emitter.name, rule) for emitter in found))
    for emitter in found:
        table = emitter.opacity.table
        write_text(target / f"dustkappa_{emitter.name}.inp",
                   _column(table.shape[1] - 1, len(table)) + rows(table).replace("\t", " "))
