"""Heavy and hot disks, against theory and FargoCPT."""

import numpy as np
import pytest

import heavy
import moving
import rapidtools
from harness import ORBIT, Case, reference
from validation import cases


def beside_fargocpt(mass, softening, r, zones, orbits):
    """What the two runs that FargoCPT has made share."""
    return Case({"grid": {"r": {**r, "spacing": "log"}, "phi": {"cells": 512}},
                 "planets": [{"mass": mass, "softening": softening, "ramp": "2 orbits", "migrates": True}],
                 "frame": {"rotation": "inertial"}, "time": {"end": f"{orbits} orbits"},
                 "boundaries": {"damping": {"inner": zones[0], "outer": zones[1], "timescale": 0.05 * ORBIT}}})


MASSIVE = beside_fargocpt(3e-5, 0.6, {"min": 0.4, "max": 2.5, "cells": 160}, (0.5, 2.1), 20).but({
    "disk": {"surface_density": 0.007, "density_slope": 1.5, "aspect_ratio": 0.07}, "self_gravity": True})
HEATED = beside_fargocpt(4e-5, 0.4, {"min": 0.6, "max": 1.6, "cells": 128}, (0.69, 1.424), 25).but({
    "units.length": "5.2 au",
    "disk": {"surface_density": "400 g/cm2", "density_slope": 0.5, "temperature": "143 K", "flaring_index": -0.5},
    "gas": {"eos": "adiabatic", "viscosity": {"nu": 6e-6},
            "radiation": {"opacity": {"coefficient": 2e-4, "temperature_exponent": 2}}}})


def mean_torque(log, first, last):
    """On a unit of the planet's mass."""
    log = moving.between(log, first, last)
    spin = log["spin"] if "spin" in log else moving.spin(log) / log["mass"]
    return moving.slope(ORBIT * log["orbits"], spin)


@pytest.mark.parametrize("softening", [None, 0.6], ids=["bessel", "plummer"])
def test_toomre_threshold(rapid, expect, softening):
    critical = heavy.critical_q(softening)
    below, above = (heavy.amplification(rapid(heavy.toomre_disk(share * critical, softening)))
                    for share in (0.96, 1.04))
    expect.above(f"growth of noise at 0.96 of Q = {critical:.3f}", below, 500)
    expect.below("the same at 1.04", above, 10)


def turbulent_alpha(snapshots, gamma):
    stress = pressure = 0
    for snapshot in snapshots:
        r = snapshot["density"].coords["r"]
        weight = np.sqrt(r) * ((r > 0.75) & (r < 1.5))  # Omega, times the area of a ring of the log grid
        stress += sum(weight @ snapshot.ring_mean(f"{kind}_stress").values for kind in ("reynolds", "gravitational"))
        pressure += weight @ snapshot.ring_mean("pressure").values
    return stress / (1.5 * gamma * pressure)


QUARTER = Case("gravito_turbulence", {"grid.phi": {"min": 0, "max": "pi/2", "cells": 192}})


@cases(quarter=[QUARTER.but({"disk.noise.seed": seed}) for seed in range(11, 17)])
def test_gravito_turbulence(run, expect):
    """The flow is chaotic, so one run is only a sample. Until orbit 30 the disk still heats, and is not in balance."""
    gamma, beta = 2, 15
    runs = [rapidtools.open(one.directory) for one in run]
    heating, settled = (np.array([turbulent_alpha(one[part], gamma) for one in runs])
                        for part in (slice(40, 60), slice(60, None)))
    expect.near("alpha, orbits 30 to 40", settled.mean(), 4 / (9 * gamma * (gamma - 1) * beta), 0.15)
    expect.report("its standard deviation", settled.std(ddof=1))
    expect.report("alpha, orbits 20 to 30", heating.mean())


@cases(fargocpt=MASSIVE)
def test_heavy_migration(run, expect):
    unit = 3e-5 / 0.07**2 * 0.007
    expect.near("torque, orbits 5 to 20",
                *(mean_torque(log, 5, 20) / unit for log in (run.log("orbit_0"), reference("heavy_migration"))), 0.1)


@cases(outward=HEATED)
def test_radiative_migration(run, expect):
    first = run.snapshot(0)
    gas = heavy.Physical(first)
    aspect, column, chi = (np.interp(1, first.r, values[:, 0]) for values in (
        gas.height / gas.r, first.density, 1.4 * heavy.diffusivity(gas) * gas.time_unit / gas.length_unit**2))
    ours, theirs = (mean_torque(log, 15, 25) / (4e-5 / aspect**2 * column)
                    for log in (run.log("orbit_0"), reference("radiative_migration")))
    expect.near("torque, orbits 15 to 25", ours, heavy.radiative_torque(0.5, 2, 4e-5, aspect, 6e-6, chi)[0], 0.3)
    expect.report("the same", ours, f"FargoCPT: {theirs:.3g}")


@cases(viscous=heavy.VISCOUS.but({"time.end": 150, "gas.radiation.in_plane": False}),
       irradiated=heavy.LIT.but({"time.end": 60, "gas.radiation": {"opacity": "bell_lin", "in_plane": False}}))
def test_thermal_balance(run, expect):
    gas = heavy.Physical(run.snapshot())
    if run.parameters["gas"]["radiation"]["irradiation"]:
        exact = heavy.irradiated_temperature(gas.r)
    else:
        exact = [heavy.viscous_temperature(column, omega, lambda _: 5e16, lambda t: 2e-6 * t**2)
                 for column, omega in zip(gas.column, gas.omega)]
    expect.below("largest error of T", np.abs(gas.temperature / exact - 1)[8:-8].max(), 0.01, percent=True)


def test_heat_pulse(rapid, lay, expect):
    case, exact = heavy.pulse(rapid, lay)
    excess = heavy.Physical(rapid(case).snapshot()).temperature / 3000 - 1
    expect.below("largest error, over the peak", np.abs(excess - exact).max() / exact.max(), 0.01, percent=True)
