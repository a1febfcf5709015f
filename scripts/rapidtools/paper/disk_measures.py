"""The numbers and curves by which the paper compares runs of its Jupiter problem."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np

from .. import figures, labels, maps
from ..field import Field
from ..run import Run
from ..snapshot import Snapshot

DENSITY = maps.Style(log=True, limits=(0.02, 3))


def gap_band(snapshot: Snapshot) -> Field:
    """The density against phi, averaged over |r - 1| <= 0.1."""
    return snapshot["density"].average("r", 0.9, 1.1)


def measures(run: Run, orbit: float) -> dict[str, float]:
    """docs/paper.md defines each. Torques are over the fifth of the run that ends at `orbit`."""
    snapshot = run.snapshot(orbit=orbit)
    band, density = gap_band(snapshot), snapshot["density"]
    outer = density.values[(1.2 < density.coords["r"]) & (density.coords["r"] < 2)]
    spectrum = np.abs(np.fft.rfft(outer))
    torque = run.torque(normalized=True).between(0.8 * orbit, orbit)
    return {
        "gap": float(band.values.mean()),
        "L4": float(band.average("phi", np.pi / 4, np.pi / 2).values),
        "L5": float(band.average("phi", -np.pi / 2, -np.pi / 4).values),
        "opposite": float(band.values[np.abs(band.coords["phi"]) > 7 * np.pi / 8].mean()),
        "vortex": float((2 * spectrum[:, 1] / spectrum[:, 0]).max()),
        "inner torque": torque["inner_outside_hill"].mean(),
        "outer torque": torque["outer_outside_hill"].mean(),
        "torque": torque["total_outside_hill"].mean(),
        "swing": torque["total_outside_hill"].std(),
    }


def draw_averages(axes: Sequence[Any], snapshots: Mapping[str, Snapshot]) -> None:
    """Ring means on the first Axes, and the gap's band on the second."""
    for label, snapshot in snapshots.items():
        for ax, line in zip(axes, (snapshot.ring_mean(), gap_band(snapshot))):
            ax.plot(line.axes[0].centres, line.values, label=label, linewidth=1.2)
    axes[0].set(xlabel="$r$", ylabel=r"ring mean of $\Sigma$")
    axes[1].set(xlabel=r"$\phi$ [rad]", ylabel=r"mean of $\Sigma$ over $|r - 1| \leq 0.1$", yscale="log")
    for name, phi in ("L5", -np.pi / 3), ("L4", np.pi / 3):
        axes[1].axvline(phi, color="0.6", linestyle=":")
        axes[1].text(phi, 0.98, f" {name}", transform=axes[1].get_xaxis_transform(), va="top")
    axes[0].legend(fontsize="small")


def draw_series(axes: Sequence[Any], runs: Mapping[str, Run], orbit: float) -> None:
    """The paper's three panels for a series: ring means, the gap's band, and torques outside the Hill sphere."""
    draw_averages(axes, {label: run.snapshot(orbit=orbit) for label, run in runs.items()})
    for index, run in enumerate(runs.values()):
        torque = run.torque(normalized=True, window=orbit / 10).between(0, orbit)
        for part, dashes in ("inner", ":"), ("outer", "--"), ("total", "-"):
            axes[2].plot(torque["orbits"], torque[f"{part}_outside_hill"], dashes, color=f"C{index}", linewidth=1.2,
                         label=None if index else part)
    axes[2].set(xlabel=labels.TIME, ylabel=r"torque [$\Gamma_0$]", title=f"{orbit / 10:g}-orbit running mean")
    axes[2].legend(fontsize="small")
    for ax in axes[:2]:
        ax.set_title(f"{orbit:g} orbits")


def density_maps(snapshots: Mapping[str, Snapshot], columns: int) -> Any:
    """Face on, in rows of so many columns, on one scale."""
    figure, axes = figures.panels(len(snapshots) // columns, columns, 3.7, 3.5)
    for ax, (title, snapshot) in zip(axes, snapshots.items()):
        mesh = maps.draw_field(ax, snapshot, DENSITY, colorbar=False)
        ax.set_title(title, fontsize="medium")
        ax.label_outer()
    maps.add_colorbar(mesh, labels.field(snapshot, "density"), ax=axes, shrink=0.8, aspect=30)
    return figure
