"""Disks without a planet."""

import numpy as np
import pytest

import measures
from harness import Case
from setups import GASES, SCHEMES, bare_wall, disk, isentropic_disk, noisy_ring, slopes
from validation import Miss, cases, for_each


@for_each(SCHEMES, {"2D": [disk(10, r=128, phi=128).but({"gas.eos": gas, **slopes(*powers)})
                           for gas in GASES for powers in ((0, 0), (1.5, 0.5), (-1, 0.25))],
                    "3D": [disk(10, r=32, phi=32, z=24).but({"gas.eos": gas, **slopes(1, 0.25)}) for gas in GASES]})
def test_equilibrium(run, expect):
    for name, disks in run.items():
        expect.below(f"largest change in 10 orbits, {name}", max(map(measures.disturbance, disks)), 1e-12)


@for_each(SCHEMES, disk(10, r=128, phi=384).but({"disk.noise.amplitude": 0.3}))
def test_conservation(run, expect):
    for name in ("mass", "angular_momentum"):
        expect.below(f"drift of {name.replace('_', ' ')}", measures.drift(run.log("history")[name]), 1e-12)


EDGES = ("reflecting", "outflow", "fixed", "absorbing")
EVERY_50_ORBITS = {"output.snapshot_every": "50 orbits"}


def noisy_rings(edge):
    """Each resolution with and without damping zones. The gas and H/r take turns, so that all pairs of values meet."""
    return [noisy_ring(300, EDGES[edge], (0.025, 0.05, 0.1)[(edge + n + damped) % 3], resolution, damped)
            .but({"gas.eos": GASES[(edge + n + damped) % 2], **EVERY_50_ORBITS})
            for n, resolution in enumerate((2, 4, 8, 16)) for damped in (False, True)]


@cases(**{kind: noisy_rings(edge) for edge, kind in enumerate(EDGES)},
       **{f"bare wall, {name}": [bare_wall(300).but({**scheme, **EVERY_50_ORBITS})]
          for name, scheme in SCHEMES.items()})
def test_quiet_disk(run, expect):
    expect.below("largest ripple, orbits 50 to 300",
                 max(measures.ripple(snapshot) for one in run for snapshot in one.snapshots()[1:]), 1e-3)
    expect.below("largest drift of mass", max(measures.drift(one.log("history")["mass"]) for one in run), 1e-3)


@for_each(SCHEMES, Case("spreading_ring"))
def test_spreading_ring(run, expect):
    expect.below("largest error", measures.ring_error(run), 0.01, percent=True)


@cases(orbital_advection={state: isentropic_disk(0.5, r=384, phi=64).but(
    {"gas.viscosity.nu": 1e-6, "scheme.orbital_advection": state == "on"}) for state in ("on", "off")})
def test_viscous_heating(run, expect):
    for state, one in run.items():
        expect.below(f"largest error, {state}", measures.heating_error(one, lambda r: 1e-6), 0.02, percent=True)


def angular_momentum_change(run):
    """Of each shell of gas near r = 1, which the mass within it identifies. Without viscosity there is none."""
    def shells(snapshot):
        mass = snapshot.density[:, 0] * snapshot.r
        return np.cumsum(mass) - mass / 2, snapshot.r * snapshot.velocity_phi[:, 0]

    first = run.snapshot(0)
    (labels, before), after = shells(first), shells(run.snapshot())
    return (np.interp(labels, *after) - before)[np.abs(first.r - 1) < 0.3]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_numerical_viscosity(rapid, lay, expect, scheme):
    """The nu that would erode a gap as fast as the scheme does, on a wedge of the standard 384 x 384 grid."""
    nu, height = 1e-6, 0.05
    wedge = disk(100, r=384, phi=8).but({"grid.phi.min": 0, "grid.phi.max": 8 * 2 * np.pi / 384, **SCHEMES[scheme]})

    def equivalent_nu(width):
        def gap(start):
            r = start.mesh()[0]
            dip = 0.5 * np.exp(-0.5 * ((r - 1) / width) ** 2)
            support = height**2 * dip * (r - 1) / (width**2 * (1 - dip))  # cs^2 dln(Sigma)/dln(r)
            return {"density": 1 - dip, "velocity_phi": np.sqrt(start.velocity_phi**2 + support)}

        case = lay(wedge, gap)
        inviscid, viscous = (angular_momentum_change(rapid(case, {"gas.viscosity.nu": value})) for value in (0, nu))
        return nu * np.linalg.norm(inviscid) / np.linalg.norm(viscous - inviscid)

    expect.below("equivalent nu, gap of width 2 H", equivalent_nu(2 * height), 1e-6)
    miss = Miss(1.59e-6, "The `tvd` scheme erodes a narrow gap faster than Mudryk & Murray's bound allows.")
    expect.below("equivalent nu, gap of width H", equivalent_nu(height), 1e-6, miss=miss if scheme == "tvd" else None)
