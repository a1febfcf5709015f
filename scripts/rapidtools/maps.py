"""Drawing one field of a snapshot on a Matplotlib Axes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Sequence

import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import LogLocator

from . import labels
from .errors import RapidError, unknown
from .field import Array, Field
from .snapshot import Snapshot

VIEWS = ("face", "r-phi", "r-z", "x-z", "y-z")


@dataclass(frozen=True)
class Style:
    """What to show of a snapshot, and how. None leaves the choice to the data."""

    field: str = "density"
    view: str | None = None
    at: float | None = None  # the third coordinate of a slice through a 3D grid
    relative: bool = False  # show the departure from the ring's mean, as a fraction of it
    log: bool | None = None
    limits: tuple[float, float] | None = None
    cmap: str | None = None


def _plane(snapshot: Snapshot, view: str) -> list[str]:
    """The horizontal and vertical coordinates of a view."""
    return (("r-phi" if snapshot.cylindrical else "x-y") if view == "face" else view).split("-")


def default_position(snapshot: Snapshot, name: str) -> float:
    """Where to cut an axis: through the first planet, the midplane, or the middle of the box."""
    axis = next(axis for axis in snapshot.axes if axis.name == name)
    low, high = axis.edges[0], axis.edges[-1]
    if name == "phi" and snapshot.planets:
        return snapshot.planets[0].phi
    return 0 if snapshot.cylindrical and low <= 0 <= high else float(low + high) / 2


def section(snapshot: Snapshot, style: Style) -> tuple[Field, str]:
    """The line or plane that a style shows, and its view."""
    if style.view and style.view not in VIEWS:
        raise unknown("view", style.view, VIEWS)
    field = snapshot[style.field]
    if style.relative:
        mean = field.values.mean(axis=-1, keepdims=True)
        if not snapshot.cylindrical or "phi" not in field.dims or not mean.all():
            raise RapidError(f"a relative {style.field} needs rings along phi whose mean is not zero")
        field = replace(field, values=field.values / mean - 1)
    if style.at is not None and len(field.dims) < 3:
        raise RapidError(f"only a 3D field can be sliced, and this one has the axes {', '.join(field.dims)}")
    if len(field.dims) == 1 and style.view is None:
        return field, "line"
    views = [view for view in VIEWS if set(_plane(snapshot, view)) <= set(field.dims)]
    view = style.view or views[0]
    if view not in views:
        raise RapidError(f"the view {view!r} does not fit a field with the axes {', '.join(field.dims)}")
    for name in set(field.dims) - set(_plane(snapshot, view)):
        field = field.at(**{name: default_position(snapshot, name) if style.at is None else style.at})
    return field, view


def settle(style: Style, snapshots: Sequence[Snapshot]) -> Style:
    """The style with one scale and colour map chosen to suit all of the snapshots."""
    sections = [section(snapshot, style)[0].values for snapshot in snapshots]
    tail = 0.1 if sections[0].ndim > 1 else 0  # per cent; a planet's own peak would take up the whole scale
    ranges = np.array([np.nanpercentile(values, [tail, 100 - tail]) for values in sections])
    low, high = style.limits or (ranges.min(), ranges.max())
    log = style.log if style.log is not None else bool(low > 0 and high > 10 * low)
    signed = low < 0 < high and any(0.05 < np.mean(values < 0) < 0.95 for values in sections)
    if style.limits and not low < high:
        raise RapidError(f"the limits must ascend, and {low:g}, {high:g} do not")
    if log and low <= 0:
        raise RapidError(f"a logarithmic scale needs positive values, and {style.field} reaches {low:g}")
    if signed and tail and not style.limits:
        low, high = -max(-low, high), max(-low, high)
    if high - low <= 1e-12 * abs(high):  # a uniform field
        margin = 0.1 * abs(high) or 1
        low, high = low - margin, high + margin
    return replace(style, log=log, limits=(low, high), cmap=style.cmap or ("RdBu_r" if signed else "magma"))


def draw_field(ax: Any, snapshot: Snapshot, style: Style = Style(), colorbar: bool = True) -> Any:
    """Draws a map, or a line for a 1D run, with the planets marked. Returns the mesh or the line."""
    field, view = section(snapshot, style)
    if style.limits is None or style.log is None or style.cmap is None:
        style = settle(style, [snapshot])
    assert style.limits
    label = labels.field(snapshot, style.field) + (" / ring mean $-$ 1" if style.relative else "")
    ax.set_title(labels.time(snapshot))
    if view == "line":
        ax.set(xlabel=labels.axis(snapshot, field.dims[0]), ylabel=label, yscale="log" if style.log else "linear")
        ax.update_datalim([(field.axes[0].centres[0], limit) for limit in style.limits])
        return ax.plot(field.axes[0].centres, field.values)[0]

    names = _plane(snapshot, view)
    values = field.values if field.dims[1] == names[0] else field.values.T
    first, second = (field.axis(name).edges for name in names)
    if view == "face" and snapshot.cylindrical:
        first, second, values = _face_on(first, second, values)
        names = ["x", "y"]
    norm = (LogNorm if style.log else Normalize)(*style.limits)
    mesh = ax.pcolormesh(first, second, values, norm=norm, cmap=style.cmap, rasterized=True)
    ax.set(xlabel=labels.axis(snapshot, names[0]), ylabel=labels.axis(snapshot, names[1]))
    if view == "face":
        ax.set_aspect("equal")
    _mark_planets(ax, snapshot, names)
    if colorbar:
        add_colorbar(mesh, label, cax=ax.inset_axes([1.03, 0, 0.04, 1]))
    return mesh


def add_colorbar(mesh: Any, label: str, **placement: Any) -> None:
    """A short logarithmic scale is numbered at 1, 2 and 5, since it may hold only one power of ten."""
    if isinstance(mesh.norm, LogNorm) and mesh.norm.vmax < 1e3 * mesh.norm.vmin:
        placement.update(ticks=LogLocator(subs=(1, 2, 5)), format="%g")
    mesh.figure.colorbar(mesh, label=label, **placement).minorticks_off()


def _face_on(r: Array, phi: Array, values: Array) -> tuple[Array, Array, Array]:
    """Cartesian corners. Cells wider than two degrees are divided, so that the rings look round."""
    parts = int(np.ceil((phi[1] - phi[0]) / np.radians(2)))
    phi = np.linspace(phi[0], phi[-1], parts * (len(phi) - 1) + 1)
    return np.outer(np.cos(phi), r), np.outer(np.sin(phi), r), values.repeat(parts, axis=0)


def _mark_planets(ax: Any, snapshot: Snapshot, names: list[str]) -> None:
    for planet in snapshot.planets:
        where = dict(zip("xyz", planet.grid_position), r=planet.r, phi=snapshot.axes[-1].wrap(planet.phi))
        ax.plot(where[names[0]], where[names[1]], "o", ms=7, mfc="none", mec="#00e0ff", scalex=False, scaley=False)
