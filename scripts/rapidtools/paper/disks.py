"""The paper's standard run, and its five series, which share their runs."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from .. import figures, labels
from ..field import Array
from ..parameters import ORBIT
from ..run import Run
from .disk_measures import density_maps, draw_averages, draw_series, measures
from .study import LIMITERS, Result, Runner

STANDARD_GRID = (384, 384)
SERIES_GRID = (256, 384)  # for viscosity and limiter, unless --complete
FINE_GRID = (768, 1252)
GRIDS = ((128, 128), (128, 384), SERIES_GRID, STANDARD_GRID, (512, 768))  # the paper's text names few of its five
VISCOSITIES = (0, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4)
VARIABLES = ("residual", "angular_momentum", "inertial_velocity", "corotating_velocity")


def _jupiter(runner: Runner, nu: float = 0, grid: tuple[int, int] = STANDARD_GRID, **scheme: str) -> Run:
    """params/jupiter.yaml with some changes, for as long as the studies need it."""
    defaults = {"limiter": "van_leer", "angular_variable": "residual"}
    scheme = {key: value for key, value in scheme.items() if value != defaults.get(key)}
    unchanged = grid == STANDARD_GRID and not nu and not scheme
    long_in_paper = grid in (STANDARD_GRID, FINE_GRID) and nu in (0, 1e-5) and "limiter" not in scheme
    name = ["jupiter", "x".join(map(str, grid)), *[f"nu_{nu:g}"] * (nu > 0), *map("_".join, scheme.items())]
    settings = {
        **runner.cells(r=grid[0], phi=grid[1]),
        **{f"scheme.{key}": value for key, value in scheme.items()},
        "scheme.local_time_steps": "false",  # as in the paper; and only some of the variants could have them
        "disk.surface_density": 1,
        "planets.0.ramp": f"{runner.orbits(10)} orbits",
        "time.end": f"{runner.orbits(300 if unchanged or (long_in_paper and runner.complete) else 100)} orbits",
        "output.snapshot_every": f"{runner.orbits(5 if unchanged else 20)} orbits",
    }
    if nu:  # the paper's nu is alpha (H/r)^2 sqrt(G M r), quoted at r = 1
        settings["gas.viscosity.alpha"] = f"{nu / 0.05**2:.6g}"
    return runner.run("_".join(name), "jupiter", settings)


def _series_grid(runner: Runner) -> tuple[int, int]:
    return STANDARD_GRID if runner.complete else SERIES_GRID


def _maps(runner: Runner, runs: Mapping[str, Run]) -> Any:
    """A row for each orbit, and a column for each run."""
    orbits = (20, 100, 300) if runner.complete else (100,)
    snapshots = [(label, run.snapshot(orbit=runner.orbits(orbit))) for orbit in orbits for label, run in runs.items()]
    return density_maps({f"{label}, {labels.time(snapshot)}": snapshot for label, snapshot in snapshots}, len(runs))


def _series(runner: Runner, name: str, *groups: Mapping[str, Run]) -> Result:
    """A row of panels for each group of runs, and the measures of them all."""
    figure, axes = figures.panels(len(groups), 3, 4.8, 3.8)
    for row, runs in enumerate(groups):
        draw_series(axes[3 * row:3 * row + 3], runs, runner.orbits(100))
    rows = {label: measures(run, runner.orbits(100)) for runs in groups for label, run in runs.items()}
    return Result({name: figure}, rows)


def standard(runner: Runner) -> Result:
    run = _jupiter(runner)
    moments = [run.snapshot(orbit=runner.orbits(orbit)) for orbit in (5, 10, 20, 50, 100, 300)]
    snapshots = {labels.time(snapshot): snapshot for snapshot in moments}
    figure, axes = figures.panels(2, 2, 6, 4)
    draw_averages(axes, dict(list(snapshots.items())[1:]))
    for colour, snapshot in enumerate(moments[1:4]):
        for side, limits, dashes in ("leading", (0, np.pi), "--"), ("trailing", (-np.pi, 0), ":"):
            half = snapshot["density"].average("phi", *limits)
            near = np.abs(half.coords["r"] - 1) < 0.3
            axes[2].plot(half.coords["r"][near], half.values[near], dashes, color=f"C{colour}",
                         label=f"{side}, {labels.time(snapshot)}")
    axes[2].set(xlabel="$r$", ylabel=r"mean of $\Sigma$ over half a ring")
    axes[2].legend(fontsize="small")
    figures.draw_torques(axes[3], [run], window=runner.orbits(10), outside_hill=True)
    rows = {label: measures(run, snapshot.orbits) for label, snapshot in list(snapshots.items())[2:]}
    return Result({"standard_density": density_maps(snapshots, 3), "standard": figure}, rows)


def limiter(runner: Runner) -> Result:
    runs = {name: _jupiter(runner, grid=_series_grid(runner), limiter=name) for name in LIMITERS}
    return _series(runner, "limiter", runs)


def viscosity(runner: Runner) -> Result:
    runs = {f"ν = {nu:g}": _jupiter(runner, nu, _series_grid(runner)) for nu in VISCOSITIES}
    result = _series(runner, "viscosity", runs)
    shown = [f"ν = {nu:g}" for nu in ((0, 1e-5) if runner.complete else (0, 3e-6, 1e-5, 3e-5))]
    result.pictures["viscosity_density"] = _maps(runner, {label: runs[label] for label in shown})
    return result


def _angular_momentum_change(run: Run, orbit: float) -> tuple[Array, Array, Array]:
    """Orbits; the change of the gas's angular momentum; and the part of it that no torque or outflow explains."""
    history = run.history().between(0, orbit)
    total = history["angular_momentum"]
    explained = sum(history[name] for name in history.columns if name.startswith("angular_momentum_"))
    return history["time"] / ORBIT, 100 * (total / total[0] - 1), 100 * ((total + explained) / total[0] - 1)


def angular_variable(runner: Runner) -> Result:
    runs = {name: _jupiter(runner, angular_variable=name) for name in VARIABLES}
    refined = VARIABLES[2:] if runner.complete else ()
    fine = {f"{name}, fine": _jupiter(runner, grid=FINE_GRID, angular_variable=name) for name in refined}
    everything, orbit = {**runs, **fine}, runner.orbits(100)
    figure, axes = figures.panels(1, 3, 4.8, 3.8)
    draw_averages(axes, {label: run.snapshot(orbit=orbit) for label, run in everything.items()})
    rows = {}
    for label, run in everything.items():
        orbits, change, error = _angular_momentum_change(run, orbit)
        axes[2].plot(orbits, change)
        rows[label] = {**measures(run, orbit), "ΔL, %": change[-1], "unexplained, %": error[-1]}
    axes[0].set_title(f"{orbit:g} orbits")
    axes[2].set(xlabel=labels.TIME, ylabel="change of the gas's angular momentum [%]")
    return Result({"angular_variable": figure, "angular_variable_density": _maps(runner, runs)}, rows)


def orbital_advection(runner: Runner) -> Result:
    runs = {"on": _jupiter(runner), "off": _jupiter(runner, orbital_advection="false")}
    result = _series(runner, "orbital_advection", runs)
    result.pictures["orbital_advection_density"] = _maps(runner, runs)
    steps = {label: run.snapshot(orbit=runner.orbits(100)).step for label, run in runs.items()}
    return Result(result.pictures, {label: {**row, "steps": steps[label]} for label, row in result.rows.items()})


def resolution(runner: Runner) -> Result:
    grids = GRIDS if runner.complete else GRIDS[:-1]
    groups = [{f"{r} × {phi}, ν = {nu:g}": _jupiter(runner, nu, (r, phi)) for r, phi in grids} for nu in (0, 1e-5)]
    return _series(runner, "resolution", *groups)
