"""Figures of how one run changes with time: its rings, and its planets' resonant angles."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any, Sequence

import numpy as np

from . import figures, labels, maps
from .errors import RapidError
from .field import Array
from .profiles import profile
from .run import Run
from .units import displayed

RESONANCES = [(q + 1, q) for q in range(1, 8)] + [(3, 1), (5, 3), (7, 5)]


def spacetime(run: Run, style: maps.Style = maps.Style()) -> Any:
    """Ring means against time and radius, with each planet's distance from the star."""
    snapshots = list(run)
    if len(snapshots) < 2:
        raise RapidError(f"{run.directory} has fewer than two snapshots; set output.snapshot_every")
    first = snapshots[0]
    lines = [profile(snapshot, style.field) for snapshot in snapshots]
    if style.ratio:
        initial = profile(first.initial(), style.field)
        lines = [maps.over_initial(line, initial) for line in lines]
    stack = replace(lines[0], values=np.stack([line.values for line in lines], axis=1))
    style = maps.settle_for(style, [stack])
    stack, limits = maps.on_display(stack, style)

    per_orbit, time_label = labels.time_axis(run.units, style.code_units, labels.turns(run.parameters))
    times = np.array([snapshot.orbits for snapshot in snapshots]) * per_orbit
    if "star" not in run.parameters and (style.code_units or not run.units):
        times, time_label = np.array([snapshot.time for snapshot in snapshots]), "time"
    edges = np.concatenate([times[:1], (times[1:] + times[:-1]) / 2, times[-1:]])
    figure, (ax,) = figures.panels(1, 1, 8, 4.8)
    maps.draw_mesh(ax, (edges, stack.axes[0].edges, stack.values), replace(style, limits=limits),
                   labels.field(first, style.field, stack.unit, style.change))
    length = labels.length_axis(run.units, style.code_units)[0]
    for index in range(run.planet_count):
        radii = [snapshot.planets[index].r * length for snapshot in snapshots]
        ax.plot(times, radii, "--", color="#00e0ff", linewidth=1, scalex=False, scaley=False)
    ax.set(xlabel=time_label, ylabel=labels.axis(first, stack.dims[0], style.code_units), title="ring means")
    return figure


def averages(run: Run, orbits: Sequence[float] = (), code_units: bool = False) -> Any:
    """The gas's profiles as the run has averaged them, from one orbit to another or over its latest interval."""
    profiles, last = run.profiles(*orbits), run.snapshot()
    figure, axes = figures.panels(2, 2, 5.6, 3.6)
    for ax, name in zip(axes, ("surface_density", "mass_flux", "wave_flux", "torque_density")):
        line = displayed(profiles[name], code_units)
        ax.plot(line.coords["r"], line.values)
        ax.set(xlabel=labels.axis(last, "r", code_units), ylabel=labels.field(last, name, line.unit))
    return figure


def resonant_angles(run: Run, planets: Sequence[int] = (0, 1),
                    ratio: str | None = None) -> tuple[tuple[int, int], dict[str, Array]]:
    """(p, q), and the columns `orbits`, `period_ratio`, `inner`, `outer` and `apsides`.

    The angles are p lambda_outer - q lambda_inner - (p - q) varpi, with each planet's varpi, and the difference of
    the two varpi; in radians from 0 to 2 pi. Without a `ratio` such as "3:2", the nearest at the end is taken.
    """
    if planets[0] == planets[1]:
        raise RapidError("a resonance needs two different planets")
    logs = [run.orbit(index) for index in planets]
    rows = min(map(len, logs))  # a running job may have written one row more of either
    if not rows:
        raise RapidError(f"{run.directory} has logged no orbit yet")
    inner, outer = sorted(({name: column[:rows] for name, column in log.columns.items()} for log in logs),
                          key=lambda log: abs(float(log["semi_major_axis"][-1])))
    periods = np.abs(outer["semi_major_axis"] / inner["semi_major_axis"]) ** 1.5
    p, q = min(RESONANCES, key=lambda pair: abs(math.log(periods[-1] * pair[1] / pair[0])))
    if ratio is not None:
        match = re.fullmatch(r"([1-9]\d*):([1-9]\d*)", ratio)
        if not match:
            raise RapidError(f"a resonance is written as in 3:2, not {ratio!r}")
        q, p = sorted(map(int, match.groups()))
    longitudes = p * outer["mean_longitude"] - q * inner["mean_longitude"]
    angles = {"inner": longitudes - (p - q) * inner["pericenter_longitude"],
              "outer": longitudes - (p - q) * outer["pericenter_longitude"],
              "apsides": outer["pericenter_longitude"] - inner["pericenter_longitude"]}
    return (p, q), {"orbits": inner["orbits"], "period_ratio": periods,
                    **{name: angle % (2 * np.pi) for name, angle in angles.items()}}


def resonance(run: Run, planets: Sequence[int] = (0, 1), ratio: str | None = None, code_units: bool = False) -> Any:
    """The period ratio and the resonant angles, which librate once the planets are caught."""
    (p, q), columns = resonant_angles(run, planets, ratio)
    per_orbit, time_label = labels.time_axis(run.units, code_units, labels.turns(run.parameters))
    time = columns["orbits"] * per_orbit
    figure, axes = figures.panels(2, 2, 5.6, 3.4)
    axes[0].plot(time, columns["period_ratio"])
    axes[0].axhline(p / q, color="0.6", linestyle=":")
    axes[0].set(xlabel=time_label, ylabel="period ratio", title=f"the {p}:{q} resonance")
    outer, inner, order = ("" if number == 1 else str(number) for number in (p, q, p - q))
    names = {"apsides": r"\varpi_{out} - \varpi_{in}"}
    for name, short in ("inner", "in"), ("outer", "out"):
        names[name] = rf"{outer}\lambda_{{out}} - {inner}\lambda_{{in}} - {order}\varpi_{{{short}}}"
    for ax, (name, label) in zip(axes[1:], names.items()):
        # From -90 to 270 degrees, so that neither libration about 0 nor about 180 is cut in two.
        ax.plot(time, (np.degrees(columns[name]) + 90) % 360 - 90, ".", markersize=2, rasterized=True)
        ax.set(xlabel=time_label, ylabel=f"${label}$ [deg]", ylim=(-90, 270), yticks=range(-90, 271, 90))
    return figure
