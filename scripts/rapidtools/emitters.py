"""What shines in a disk: its grains, their opacities and their temperature."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Sequence, Union

import numpy as np

from .dust import MATERIAL_DENSITY, Species, grain
from .errors import RapidError
from .field import Field
from .measure import System
from .opacity import Opacity, read_opacity, simple_law
from .snapshot import Snapshot

DUST_TO_GAS = 0.01  # of a run without dust
SMALL_GRAIN_CM = 1e-4  # the radius of its grains, which follow the gas

PathLike = Union[str, "os.PathLike[str]"]
OpacityFiles = Union[PathLike, Sequence[PathLike], None]


@dataclass(frozen=True, eq=False)
class Emitter:
    name: str
    density: Field  # in code units
    opacity: Opacity
    species: Species | None  # None for the dust that is assumed in a run without any


def physical_disk(snapshot: Snapshot) -> System:
    if not snapshot.polar or "star" not in snapshot.parameters:
        raise RapidError(f"{snapshot.path.parent} is not a disk around a star")
    if snapshot.system is None:
        raise RapidError(f"{snapshot.path.parent} has no physical units, which the dust's emission needs; give the "
                         "run units.length, and a disk.surface_density in g/cm2")
    phi = snapshot.axes[-1]
    if phi.name == "phi":
        copies = 2 * np.pi / np.ptp(phi.edges)
        if abs(copies - round(copies)) > 1e-6 or not phi.periodic:
            raise RapidError("a whole disk can be made only from a periodic wedge that fits a whole number of times")
    return snapshot.system


def check_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise RapidError(f"{name} must be positive, not {value:g}")


def emitters(snapshot: Snapshot, opacity: OpacityFiles = None, dust_to_gas: float | None = None) -> list[Emitter]:
    """The run's species; or, if it has none, small grains that follow the gas."""
    system = physical_disk(snapshot)
    check_positive(dust_to_gas=dust_to_gas)
    if snapshot.dust and dust_to_gas is not None:
        raise RapidError("the run has dust of its own, so a dust-to-gas ratio cannot be given")
    found = [Emitter(species.name, snapshot[f"{species.name}_density"],
                     simple_law(*grain(species, snapshot.parameters, system)), species) for species in snapshot.dust]
    if not found:
        density = snapshot["density"] * (dust_to_gas or DUST_TO_GAS)
        found = [Emitter("dust", density, simple_law(SMALL_GRAIN_CM, MATERIAL_DENSITY), None)]
    if opacity is None:
        return found
    files = [opacity] if isinstance(opacity, (str, os.PathLike)) else list(opacity)
    if len(files) not in (1, len(found)):
        raise RapidError(f"{len(files)} opacity files do not fit {len(found)} species: give one, or one for each")
    tables = [read_opacity(Path(file).expanduser()) for file in files] * (len(found) // len(files))
    return [replace(emitter, opacity=table) for emitter, table in zip(found, tables)]


def kelvin(snapshot: Snapshot, temperature: float | None = None, slope: float | None = None) -> Field:
    """The gas's temperature; or the power law that has `temperature` at r = 1."""
    check_positive(temperature=temperature)
    own = snapshot["temperature"].to("K")
    if temperature is None:
        if slope is not None:
            raise RapidError("a slope of the temperature needs the temperature at r = 1 too")
        return own
    law = temperature * own.meridional()[0] ** -(0.5 if slope is None else slope)
    return replace(own, values=law * np.ones_like(own.values))
