"""The flow around one planet."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from . import figures, labels, maps, parameters, quantities
from .errors import RapidError
from .field import Array
from .sampling import sample
from .snapshot import Snapshot

POINTS = 200  # along each side of the square on which the streamlines are traced


def hill_radius(snapshot: Snapshot, planet: int) -> float:
    mass = snapshot.full_mass(planet)
    if not mass:
        raise RapidError(f"planet {planet} has no mass, and so no Hill sphere")
    share = mass / (parameters.central_mass(snapshot.parameters) + mass)
    return float(snapshot.planets[planet].r * (share / 3) ** (1 / 3))


def relative_velocity(snapshot: Snapshot, planet: int, style: maps.Style, x: Array, y: Array) -> tuple[Array, Array]:
    """Of the style's fluid, in the frame that moves with a planet and turns with it; along the grid's axes."""
    fluid = quantities.split(quantities.canonical(style.field))[0]
    prefix = f"{fluid}_" if fluid not in ("", "dust") else ""
    body = snapshot.planets[planet]
    (px, py, _), (vx, vy, _) = body.grid_position, snapshot.to_grid(body.velocity)
    rate = (px * vy - py * vx) / body.r**2
    u_r, u_phi = (sample(maps.section(snapshot, maps.Style(f"{prefix}velocity_{name}", at=style.at))[0], x, y)
                  for name in ("r", "phi"))
    cos, sin = x / np.hypot(x, y), y / np.hypot(x, y)
    return u_r * cos - u_phi * sin - vx + rate * (y - py), u_r * sin + u_phi * cos - vy - rate * (x - px)


def zoom(snapshot: Snapshot, planet: int = 0, size: float = 4, style: maps.Style = maps.Style()) -> Any:
    """A square that reaches `size` Hill radii from the planet, with streamlines and the Hill sphere."""
    hill = hill_radius(snapshot, planet)
    style = replace(style, view="face")
    field = maps.section(snapshot, style)[0]
    centre = snapshot.planets[planet].grid_position[:2]
    across = np.linspace(-size * hill, size * hill, POINTS)
    x, y = np.meshgrid(centre[0] + across, centre[1] + across)
    seen = sample(field, x, y)
    if np.isnan(seen).all():
        raise RapidError(f"planet {planet} is off the grid")
    figure, (ax,) = figures.panels(1, 1, 6.8, 5.4)
    maps.draw_field(ax, snapshot, maps.settle_for(style, [replace(field, values=seen[np.isfinite(seen)][None])]))
    length = labels.length_axis(snapshot.units, style.code_units)[0]
    u, v = map(np.ma.masked_invalid, relative_velocity(snapshot, planet, style, x, y))
    ax.streamplot(x[0] * length, y[:, 0] * length, u, v, color="0.7", linewidth=0.6, density=1.4, arrowsize=0.7)
    ax.add_patch(Circle(centre * length, hill * length, fill=False, color="#00e0ff", linestyle="--", zorder=3))
    ax.set(xlim=x[0, [0, -1]] * length, ylim=y[[0, -1], 0] * length)
    return figure
