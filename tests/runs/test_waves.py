"""Sound waves, and the viscous stress in each geometry, against exact solutions."""

import numpy as np
import pytest
from scipy import optimize, special

import measures
from setups import GASES, SCHEMES, boundaries, sound_wave, still_gas

SMALL = 1e-6  # an amplitude at which a wave is linear


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("axes", ["x", "y", "z", "xy"])
def test_sound_wave_converges_at_second_order(rapid, axes, gas, scheme):
    settings = {"gas.eos": gas, **SCHEMES[scheme]}
    coarse, fine = (measures.return_error(rapid(sound_wave(axes, n), settings)) for n in (48, 96))
    assert np.log2(coarse / fine) > 1.8
    assert fine < 0.01


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("mach", [(0.5, 0.3), (1, 0), (0, 3), (10, -10)], ids=str)
def test_faint_noise_does_not_grow_in_a_uniform_stream(rapid, lay, mach, gas, scheme):
    def stream(start):
        noise = np.random.default_rng(1).uniform(-1e-8, 1e-8, start.density.shape)
        return {"density": 1 + noise, "velocity_x": mach[0], "velocity_y": mach[1]}

    case = still_gas(x=32, y=32).but({"gas.eos": gas, "time.end": 20 / (1 + max(mach)), **SCHEMES[scheme]})
    assert np.ptp(rapid(lay(case, stream)).snapshot().density) < 1e-7


def decay_rate(run):
    """Of a small wave's amplitude, from its energy, in a gas of unit density and sound speed."""
    def energy(snapshot):
        weight = snapshot.mesh()[snapshot.axes.index("r")] if "r" in snapshot.axes else 1
        squares = sum(values**2 for name, values in snapshot.gas.items() if name.startswith("velocity"))
        return np.sum(weight * (squares + (snapshot.density - 1) ** 2))

    return np.log(energy(run.snapshot(0)) / energy(run.snapshot())) / (2 * run.snapshot().time)


@pytest.mark.parametrize("axis", "xyz")
@pytest.mark.parametrize("component", "xyz")
def test_plane_waves_decay_at_the_viscous_rate(rapid, lay, axis, component):
    """Shear at nu k^2, and sound at (2/3) nu k^2."""
    nu, k = 5e-3, 2 * np.pi
    case = still_gas(**{"x": 2, "y": 2, "z": 2, axis: 96}).but({"gas.viscosity.nu": nu, "time.end": 2})

    def wave(start):
        return {f"velocity_{component}": SMALL * np.sin(k * start.mesh()[start.axes.index(axis)])}

    expected = nu * k**2 * (2 / 3 if component == axis else 1)
    assert decay_rate(rapid(lay(case, wave))) == pytest.approx(expected, rel=0.01)


def bessel_mode(order, vanishing):
    """k and Z(k r) for the lowest mode on 1 < r < 2 whose cylinder function of order `vanishing` is 0 at both."""
    def cylinder(n, k, r):
        return special.jv(n, k * r) * special.yv(vanishing, k) - special.yv(n, k * r) * special.jv(vanishing, k)

    k = optimize.brentq(lambda k: cylinder(vanishing, k, 2), 2, 4.5)
    return k, lambda r: cylinder(order, k, r)


# Between walls that let the gas slip: u_phi has Z_2 = 0 there, and u_z and u_r have Z_1 = 0.
@pytest.mark.parametrize("spacing", ["uniform", "log"])
@pytest.mark.parametrize("component, order, vanishing", [("phi", 1, 2), ("z", 0, 1), ("r", 1, 1)])
def test_bessel_modes_decay_at_the_viscous_rate(rapid, lay, component, order, vanishing, spacing):
    nu = 5e-3
    k, mode = bessel_mode(order, vanishing)
    case = still_gas(r=96, phi=2, z=2).but({"gas.viscosity.nu": nu, "grid.r.spacing": spacing,
                                            **boundaries("reflecting", "r"), "time.end": 2 * np.pi / k})
    run = rapid(lay(case, lambda start: {f"velocity_{component}": SMALL * mode(start.mesh()[1])}))
    assert decay_rate(run) == pytest.approx(nu * k**2 * (2 / 3 if component == "r" else 1), rel=0.01)


@pytest.mark.parametrize("component", ["phi", "z"])
@pytest.mark.parametrize("axis", ["phi", "z"])
def test_waves_round_and_along_a_thin_shell_decay_at_the_viscous_rate(rapid, lay, axis, component):
    nu, radius = 5e-3, 1000
    k = 2 * np.pi * (radius if axis == "phi" else 1)
    shell = {"grid.r.min": radius - 1, "grid.r.max": radius + 1, "grid.phi.max": 1 / radius}
    case = still_gas(**{"r": 2, "phi": 2, "z": 2, axis: 96}).but({"gas.viscosity.nu": nu, "time.end": 2, **shell})

    def wave(start):
        return {f"velocity_{component}": SMALL * np.sin(k * start.mesh()[start.axes.index(axis)])}

    expected = nu * (2 * np.pi) ** 2 * (2 / 3 if component == axis else 1)
    assert decay_rate(rapid(lay(case, wave))) == pytest.approx(expected, rel=0.01)


class ObliqueFlow:
    """u = a sin(k.x) and rho = 1 + b.x, in Cartesian terms, on any grid. It excites every term of the stress."""

    def __init__(self, snapshot):
        place = dict(zip(snapshot.axes, snapshot.mesh()))
        zero = np.zeros_like(snapshot.density)
        if "r" in place:
            cos, sin = np.cos(place["phi"]), np.sin(place["phi"])
            place.update(x=place["r"] * cos, y=place["r"] * sin)
            self.basis = {"r": [cos, sin, zero], "phi": [-sin, cos, zero], "z": [zero, zero, zero + 1]}
        else:
            self.basis = {axis: [zero + (axis == other) for other in "xyz"] for axis in "xyz"}
        self.axes = snapshot.axes
        present = np.array([1, 1, "z" in place])
        x = np.stack([place.get(axis, zero) for axis in "xyz"], axis=-1)
        a, k, b = present * [0.3, -0.2, 0.25], present * [2.0, 3.0, -2.5], present * [0.3, 0.2, 0.4]
        sine, cosine = np.sin(x @ k)[..., None], np.cos(x @ k)[..., None]
        strain = np.outer(a, k) + np.outer(k, a) - 2 / 3 * (a @ k) * np.eye(3)  # the stress is rho nu cos(k.x) this
        self.density = 1 + x @ b
        self.velocity = a * sine
        self.acceleration = strain @ b * cosine / self.density[..., None] - strain @ k * sine
        self.heating = self.density * cosine[..., 0] ** 2 * (a @ strain @ k)

    def components(self, vector):
        return {f"velocity_{axis}": np.sum(vector * np.stack(self.basis[axis], axis=-1), axis=-1)
                for axis in self.axes}

    def fields(self):
        return {"density": self.density, **self.components(self.velocity)}


@pytest.mark.parametrize("gas", GASES)
@pytest.mark.parametrize("axes, spacing", [("x y", None), ("x y z", None), ("r phi", "uniform"), ("r phi z", "log")])
def test_viscous_force_and_heating_of_an_oblique_flow(rapid, lay, axes, spacing, gas):
    """What viscosity adds in a short time, away from the boundaries, is the exact divergence of the stress."""
    nu, span = 1e-2, 1e-5
    case = still_gas(**dict.fromkeys(axes.split(), 32)).but({"gas.eos": gas, "time.end": span})
    case = lay(case.but({"grid.r.spacing": spacing} if spacing else {}), lambda start: ObliqueFlow(start).fields())
    viscous, inviscid = rapid(case, {"gas.viscosity.nu": nu}).snapshot(), rapid(case).snapshot()
    flow = ObliqueFlow(viscous)
    expected = flow.components(flow.acceleration)
    if gas == "adiabatic":
        expected["pressure"] = (5 / 3 - 1) * flow.heating
    inside = (slice(3, -3),) * viscous.density.ndim
    for name, rate in expected.items():
        measured = (viscous.gas[name] - inviscid.gas[name]) / (nu * span)
        assert np.abs(measured - rate)[inside].max() < 0.01 * np.abs(rate).max(), name
