"""The species of dust in a snapshot, and the fields that follow from theirs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Callable, Sequence

import numpy as np

from . import derived, parameters
from .derived import Gas
from .field import Array, Field
from .measure import System
from .parameters import Parameters

MATERIAL_DENSITY = 1.6  # g/cm3, as rapid's own default; for grains whose species does not state one


@dataclass(frozen=True)
class Species:
    """In code units. A species has one of `stokes`, `stopping_time`, and `size` with `material_density`."""

    name: str  # dust_0, dust_1, ...
    dust_to_gas: float  # at the start
    stokes: float | None = None
    stopping_time: float | None = None
    size: float | None = None
    material_density: float | None = None


def stokes_number(snapshot: Gas, species: Species) -> Field:
    """The stopping time times Omega_Kepler, with Epstein's drag for grains of a given size."""
    gas = snapshot["density"]
    omega = np.sqrt(parameters.central_mass(snapshot.parameters) / gas.meridional()[0] ** 3)
    values: Array | float
    if species.size is None or species.material_density is None:
        values = (species.stopping_time or 0) * omega if species.stokes is None else species.stokes
    elif gas.vertical:
        speed = np.sqrt(snapshot["temperature"].values)
        values = np.sqrt(np.pi / 8) * species.size * species.material_density * omega / (gas.values * speed)
    else:
        values = np.pi / 2 * species.size * species.material_density / gas.values
    return replace(gas, values=values * np.ones_like(gas.values))


def grain(species: Species, settings: Parameters, system: System) -> tuple[float, float]:
    """The radius in cm and the material's density in g/cm3.

    A species without a size gets the one that has its Stokes number at r = 1 in the initial disk.
    """
    if species.size is not None and species.material_density is not None:
        return species.size * system.length_cm, species.material_density * system.cgs((-3, 1, 0))
    stokes = species.stokes or (species.stopping_time or 0) * parameters.central_mass(settings) ** 0.5
    sigma = float(parameters.at_radius(settings, "disk.surface_density", 1.0, 1)) * system.cgs((-2, 1, 0))
    return 2 * stokes * sigma / (np.pi * MATERIAL_DENSITY), MATERIAL_DENSITY


def fields(snapshot: Gas, dust: Sequence[Species]) -> dict[str, Callable[[], Field]]:
    """How to make each derived field. Those of all the dust together begin with `dust`."""

    def total() -> Field:
        field = snapshot[f"{dust[0].name}_density"]
        for species in dust[1:]:
            field += snapshot[f"{species.name}_density"]
        return field

    def surface_density(name: str) -> Field:
        return derived.over_z(snapshot, snapshot[f"{name}_density"])

    def to_gas(name: str) -> Field:
        return snapshot[f"{name}_density"] / snapshot["density"]

    recipes: dict[str, Callable[[], Field]] = {"dust_density": total}
    for name in "dust", *(species.name for species in dust):
        recipes[f"{name}_surface_density"] = partial(surface_density, name)
        recipes[f"{name}_to_gas"] = partial(to_gas, name)
    if "star" in snapshot.parameters:
        recipes.update({f"{species.name}_stokes": partial(stokes_number, snapshot, species) for species in dust})
    return recipes if dust else {}
