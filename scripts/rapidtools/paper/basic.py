"""The paper's three hydrodynamic tests."""

from __future__ import annotations

import numpy as np

from .. import figures, labels, maps
from ..field import Array
from ..snapshot import Snapshot
from .study import LIMITERS, Result, Runner

GAMMA = 5 / 3


def sod_density(speed: Array) -> Array:
    """The exact density at distance/time from the membrane, for (rho, p) = (1, 1) and (1/8, 1/10) at rest."""
    sound, mu2 = np.sqrt(GAMMA), (GAMMA - 1) / (GAMMA + 1)
    low, high = 0.1, 1.0
    for _ in range(60):  # bisect for the pressure at which the rarefaction and the shock give one velocity
        p = (low + high) / 2
        u = 2 * sound / (GAMMA - 1) * (1 - p ** ((GAMMA - 1) / (2 * GAMMA)))
        low, high = (p, high) if u > (p - 0.1) * np.sqrt((1 - mu2) / (0.125 * (p + 0.1 * mu2))) else (low, p)
    shocked = 0.125 * (p + 0.1 * mu2) / (0.1 + p * mu2)
    fan = np.clip(1 - mu2 * (1 + speed / sound), 0, 1) ** (2 / (GAMMA - 1))
    left = np.maximum(fan, p ** (1 / GAMMA))
    return np.where(speed < u, left, np.where(speed < u * shocked / (shocked - 0.125), shocked, 0.125))


def _along_normal(snapshot: Snapshot) -> tuple[Array, Array, Array]:
    """Distance, density and exact density of the cells on the normal through the centre, away from the walls."""
    density, angle = snapshot["density"], np.radians(snapshot.parameters["shock_tube"]["angle"])
    x, y = density.spread("x") - 0.5, density.spread("y") - 0.5
    distance, aside = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    chosen = (np.abs(aside) < density.axis("x").widths[0] / 2) & (np.abs(distance) < 0.4)
    order = np.argsort(distance[chosen])
    line = distance[chosen][order]
    return line, density.values[chosen][order], sod_density(line / snapshot.time)


def oblique_shock(runner: Runner) -> Result:
    figure, axes = figures.panels(2, 3, 4.6, 3.8)
    rows = {}
    for limiter, angle in [(limiter, 45) for limiter in LIMITERS] + [("mc", 30), ("mc", 15)]:
        centre = (np.cos(np.radians(angle)) + np.sin(np.radians(angle))) / 2
        settings = {"scheme.limiter": limiter, "shock_tube.angle": angle, "shock_tube.position": centre}
        run = runner.run(f"oblique_{angle}_{limiter}", "oblique_shock", {**settings, **runner.cells(3, x=180, y=180)})
        last = run.snapshot()
        distance, density, exact = _along_normal(last)
        rows[f"{limiter}, {angle}°"] = {"density error, %": 100 * np.abs(density - exact).mean() / exact.mean()}
        if limiter == "mc":
            ax = axes[(45, 30, 15).index(angle)]
            maps.draw_field(ax, last, maps.Style(log=False, limits=(0.1, 1)))
            ax.set_title(f"mc, {angle}°, {labels.time(last)}")
        if angle == 45:
            for ax, values in zip(axes[3:], (density, density / exact - 1, density)):
                ax.plot(distance, values, label=limiter, linewidth=1)
    fine = np.linspace(-0.4, 0.4, 1000)
    for ax in axes[3], axes[5]:
        ax.plot(fine, sod_density(fine / last.time), "k:", label="exact")
    for ax, label in zip(axes[3:], ("density", "density / exact $-$ 1", "density")):
        ax.set(xlabel="distance along the normal, at 45°", ylabel=label)
    axes[3].legend()
    axes[5].set(xlim=(0.05, 0.33), ylim=(0.1, 0.55), title="contact and shock")
    return Result({"oblique_shock": figure}, rows)


def kelvin_helmholtz(runner: Runner) -> Result:
    times = (0.3, 0.6, 1.5)
    figure, axes = figures.panels(len(times), len(LIMITERS), 2.9, 2.9)
    rows = {}
    for column, limiter in enumerate(LIMITERS):
        settings = {"scheme.limiter": limiter, "output.snapshot_every": 0.3, **runner.cells(x=400, y=400)}
        run = runner.run(f"kelvin_helmholtz_{limiter}", "kelvin_helmholtz", settings)
        for ax, time in zip(axes[column::len(LIMITERS)], times):
            snapshot = run.snapshot(time=time)
            mesh = maps.draw_field(ax, snapshot, maps.Style(limits=(0.88, 1.12)), colorbar=False)
            ax.set_title(f"{limiter}, {labels.time(snapshot)}")
            ax.label_outer()
        # The length of the contour rho = 1: a curve crosses (4/pi) length / dx lines between cell centres.
        heavy = snapshot["density"].values > 1
        crossings = (heavy != np.roll(heavy, 1, axis=1)).sum() + (heavy[1:] != heavy[:-1]).sum()
        length = np.pi / 4 * crossings * snapshot.axes[1].widths[0]
        rows[limiter] = {"steps": snapshot.step, "length of the interface": length}
    figure.colorbar(mesh, ax=axes, label=labels.field(snapshot, "density"), shrink=0.6)
    return Result({"kelvin_helmholtz": figure}, rows)


def bow_shock(runner: Runner) -> Result:
    figure, axes = figures.panels(1, 3, 4.8, 3.9)
    rows = {}
    for ax, speed in zip(axes, ("paper", "rounded")):
        settings = {"scheme.freezing_speed": speed, **runner.cells(5, r=600, phi=150)}
        last = runner.run(f"bow_shock_{speed}", "bow_shock", settings).snapshot()
        maps.draw_field(ax, last, maps.Style(log=False, limits=(0, 6.5)))
        ax.set(title=f"freezing_speed: {speed}", xlim=(-14, 8), ylim=(-11, 11))
        upstream = last["density"].at(phi=0)
        axes[2].plot(upstream.coords["r"], upstream.values, label=speed)
        rows[f"freezing_speed: {speed}"] = {"peak density": last["density"].values.max()}
    axes[2].axhline(5.697, color="k", linestyle=":", label="exact stagnation density")
    axes[2].set(xlim=(2, 5), xlabel="$r$ on the upstream axis", ylabel=labels.field(last, "density"))
    axes[2].legend()
    return Result({"bow_shock": figure}, rows)
