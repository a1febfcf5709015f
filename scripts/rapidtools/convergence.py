"""How far a run is from converged, by Richardson's extrapolation from three grids."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping

import numpy as np

from . import figures
from .errors import RapidError
from .field import Array, Axis, Field
from .files import write_text
from .parameters import ORBIT, Parameters
from .profiles import profile
from .run import Run
from .simulation import PathLike, Settings, Source, resolve, run_all

HIGHEST_ORDER = 2  # the scheme's; a faster approach is taken for luck, which keeps the estimate on the safe side
LOWEST_ORDER = 0.5  # below it the grids say nothing of the limit


@dataclass(frozen=True)
class Estimate:
    name: str
    changes: tuple[float, float]  # from the coarsest grid to the middle one, and on to the finest; relative
    order: float
    errors: tuple[float, ...]  # of each grid, relative; NaN if the changes do not shrink
    values: tuple[float, ...] = ()  # of a torque


@dataclass(frozen=True)
class Study:
    directory: Path
    runs: list[Run]  # the coarsest first
    own: int  # which of them is the run as it was given
    field: str
    estimates: list[Estimate]

    def __str__(self) -> str:
        grids = [_cells(run) + " (this run)" * (index == self.own) for index, run in enumerate(self.runs)]
        width = max(map(len, grids))
        lines = []
        for estimate in self.estimates:
            lines.append(f"{estimate.name}: changes by {estimate.changes[0]:.2%}, then by {estimate.changes[1]:.2%}")
            known = not math.isnan(estimate.errors[0])
            if any(estimate.changes):
                lines[-1] += f"; order {estimate.order:.1f}" if known else "; not converging yet, so no estimate"
            for index, grid in enumerate(grids if known or estimate.values else []):
                value = f"  {estimate.values[index]:10.4g}" if estimate.values else ""
                lines.append(f"  {grid:{width}}{value}" + f"  error about {estimate.errors[index]:.2%}" * known)
        return "\n".join(lines)


def _cells(run: Run) -> str:
    return " x ".join(str(count) for count in _counts(run.parameters).values())


def _counts(settings: Parameters) -> dict[str, int]:
    return {name: axis["cells"] for name, axis in settings["grid"].items() if isinstance(axis, Mapping)}


def estimate(name: str, values: list[Array], weights: Array, factor: float) -> Estimate:
    """From a quantity on three grids, each `factor` times as fine as the last. Sizes are weighted means of moduli."""
    scale = float(weights @ np.abs(values[2])) or 1
    steps = values[1] - values[0], values[2] - values[1]
    first, second = (float(weights @ np.abs(step)) / scale for step in steps)
    if max(first, second) < 1e-12:
        return Estimate(name, (0, 0), math.nan, (0, 0, 0))
    order = math.log(max(first, 1e-16) / max(second, 1e-16), factor)
    if order < LOWEST_ORDER:
        return Estimate(name, (first, second), order, (math.nan,) * 3)
    limit = values[2] + steps[1] / (factor ** min(order, HIGHEST_ORDER) - 1)
    return Estimate(name, (first, second), order, tuple(float(weights @ np.abs(v - limit)) / scale for v in values))


def _on_cells(line: Field, coarse: Axis) -> Array:
    """The means over a coarser grid's cells."""
    fine = line.axes[0]
    running = np.append(0, np.cumsum(line.values * fine.measure))
    fine_volume, volume = (np.append(0, np.cumsum(axis.measure)) for axis in (fine, coarse))
    return np.asarray(np.diff(np.interp(volume, fine_volume, running)) / np.diff(volume))


def _torque(runs: list[Run], planet: int, window: float, factor: float) -> Estimate:
    means = []
    for run in runs:
        log = run.torque(planet, normalized=True)
        time = log["time"]
        if len(time) < 2:
            raise RapidError(f"{run.directory} has logged no torque after its start")
        spans = np.diff(np.maximum(time, time[-1] - window * ORBIT))
        means.append(float(spans @ log["mean_total"][1:] / spans.sum()))
    name = f"torque on planet {planet} in Gamma0, over the last {window:.3g} orbits"
    found = estimate(name, [np.array([mean]) for mean in means], np.ones(1), factor)
    return Estimate(name, found.changes, found.order, found.errors, tuple(means))


def converge(source: Source, set: Settings | None = None, output: PathLike | None = None, *, factor: float = 2,
             coarser: bool = False, field: str = "surface_density", window: float | None = None,
             threads: int | None = None, progress: bool = True, program: PathLike | None = None) -> Study:
    """Repeats a run with `factor` times fewer and more cells along each axis; if `coarser`, twice with fewer."""
    if not factor >= 1.1:
        raise RapidError(f"the grids must differ by a factor of 1.1 or more, not {factor:g}")
    settings = dict(set or {})
    resolved = resolve(source, settings, program)
    given = Path(source).expanduser() if not isinstance(source, Mapping) else None
    given = given if given and (given / "parameters.yaml").is_file() else None
    directory = Path(output or Path(given or resolved["output"]["directory"], "convergence")).expanduser()
    own = 2 if coarser else 1
    cases: list[tuple[Settings, PathLike | None]] = []
    for level in range(3):
        counts = {name: count if count == 1 else max(round(count * factor ** (level - own)), 1)
                  for name, count in _counts(resolved).items()}
        grid = {f"grid.{name}": {**resolved["grid"][name], "cells": count} for name, count in counts.items()}
        if level == own and given and not settings:
            cases.append(({}, given))
        else:
            others = {key: value for key, value in settings.items() if key not in grid}  # so that the grid comes last
            cases.append(({**others, **grid}, directory / "x".join(map(str, counts.values()))))
    # One at a time on all the cores, since the finest costs more than the others together.
    runs, profiles = [], []
    for case in cases:
        runs += run_all(source, [case], threads=threads, progress=progress, program=program)
        profiles.append(profile(runs[-1][-1], field))

    coarse = profiles[0].axes[0]
    lines = [_on_cells(line, coarse) for line in profiles]
    estimates = [estimate(f"profile of {field} at the end", lines, coarse.widths / coarse.widths.sum(), factor)]
    window = window or resolved["time"]["end"] / ORBIT / 5
    estimates += [_torque(runs, planet, window, factor) for planet in range(runs[0].planet_count)
                  if runs[0].gamma0(planet) > 0]
    return Study(directory, runs, own, field, estimates)


def write_report(study: Study) -> Path:
    """Writes convergence.txt, and a picture of the profiles and torques whose path it returns."""
    write_text(study.directory / "convergence.txt", f"{study}\n")
    figure, axes = figures.panels(1, len(study.estimates), 6.4, 4.6)
    grids = [_cells(run) for run in study.runs]
    figures.draw_profiles(axes[0], [run[-1] for run in study.runs], study.field, captions=grids)
    massive = [planet for planet in range(study.runs[0].planet_count) if study.runs[0].gamma0(planet) > 0]
    for ax, planet in zip(axes[1:], massive):
        figures.draw_torques(ax, study.runs, planet, names=grids)
    path = study.directory / "convergence.png"
    figures.save(figure, path)
    return path
