"""The disk: equilibrium, conservation, orbital advection, viscosity, damping and a planet's torque."""

import numpy as np
import pytest

import exact
import measures
from harness import ORBIT, Case
from setups import FRAMES, GASES, SCHEMES, TVD, boundaries, cells, disk, isentropic_disk, linear_wake, slopes

JUPITER = {"planets": [{"mass": 1e-3, "ramp": "0.5 orbits"}]}
DAMPING = {"boundaries.damping.inner": 0.8, "boundaries.damping.outer": 1.25}
PAPERS_VARIABLES = ["angular_momentum", "inertial_velocity", "corotating_velocity"]
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
every_gas = pytest.mark.parametrize("gas", GASES)


def lumpy(start):
    """Four lumps round the disk, which shear, orbit and send out sound."""
    r, phi = start.mesh()[-2:]
    return {"density": start.density * (1 + 0.5 * np.exp(-((r - 1) / 0.2) ** 2) * np.sin(4 * phi))}


@every_scheme
@every_gas
@pytest.mark.parametrize("settings", [
    slopes(0, 0),
    {**slopes(1.5, 0.5), **boundaries("outflow", "r"), "grid.r.spacing": "log"},
    {**slopes(-1, 0.25), **boundaries("fixed", "r"), **DAMPING, "planets": [{"mass": 0}], "star.mass": 2},
    {**slopes(1, 0.25), **boundaries("absorbing", "r")},
    {**slopes(3, -0.3), "scheme.orbital_advection": False},
], ids=["walls", "outflow", "fixed", "absorbing", "no_orbital_advection"])
def test_an_unperturbed_disk_stays_as_it_is(rapid, settings, gas, scheme):
    run = rapid(disk(10, r=24, phi=16), {**settings, "gas.eos": gas, **SCHEMES[scheme]})
    assert measures.disturbance(run) < 1e-12


@every_gas
@pytest.mark.parametrize("settings", [
    {},
    {"grid.z.min": 0, **boundaries("fixed", "r"), "boundaries.z.outer": "outflow"},
    {"grid.z.min": -0.4, "grid.z.max": 0.4, **boundaries("fixed", "z")},
    {"grid.z.max": 0, **boundaries("absorbing", "r"), "boundaries.z.inner": "absorbing"},
], ids=["whole", "upper_half", "tall", "lower_half"])
def test_an_unperturbed_3d_disk_stays_at_rest(rapid, settings, gas):
    run = rapid(disk(3, r=12, phi=8, z=16), {**settings, **slopes(1, 0.25), "gas.eos": gas})
    assert measures.disturbance(run) < 1e-12


def test_a_3d_disk_starts_in_balance_with_the_stars_gravity(rapid):
    """The solver holds whatever it starts from, so the balance is checked on its own."""
    start = rapid(disk(0, r=200, phi=1, z=100), {**slopes(1, 0.25), "disk.atmosphere": 1e-100}).snapshot()
    z, r, _ = start.mesh()
    temperature = (0.05 * r**0.25) ** 2 / r
    by_z, by_r = np.gradient(np.log(start.density * temperature), start.z, start.r, axis=(0, 1), edge_order=2)
    gravity = np.hypot(r, z) ** -3
    assert np.abs(temperature * by_z / gravity + z).max() < 1e-4
    assert np.abs((temperature * by_r - start.velocity_phi**2 / r) / gravity + r).max() < 1e-4


@every_gas
@pytest.mark.parametrize("z", [None, 48], ids=["2d", "3d"])
def test_the_equilibrium_of_another_slope_is_steady_too(rapid, lay, z, gas):
    """It is a large departure from the background, so pressure, gravity and rotation must truly balance."""
    case = disk(1, r=128, phi=1, z=z).but({"gas.eos": gas})
    other = rapid(case, slopes(1.5, 0)).snapshot(0)
    last = rapid(lay(case, lambda _: other.gas)).snapshot()
    inside = np.abs(other.mesh()[-2] - 1.05) < 0.25
    assert np.abs(last.density / other.density - 1)[inside].max() < 2e-3


@every_scheme
@every_gas
@pytest.mark.parametrize("settings", [{}, {"scheme.orbital_advection": False}, {"grid.r.spacing": "log"}], ids=str)
@pytest.mark.parametrize("z", [None, 8], ids=["2d", "3d"])
def test_walls_keep_mass_and_angular_momentum(rapid, lay, z, settings, gas, scheme):
    case = disk(1, r=20, phi=32, z=z).but({**settings, **slopes(1, 0.25), "gas.eos": gas, **SCHEMES[scheme]})
    history = rapid(lay(case, lumpy)).log("history")
    assert measures.drift(history["mass"]) < 1e-12
    assert measures.drift(history["angular_momentum"]) < 1e-12


@every_gas
@pytest.mark.parametrize("kind", ["reflecting", "outflow", "fixed", "absorbing"])
@pytest.mark.parametrize("z, frame", [(None, "star, corotating"), (8, "barycenter, inertial")], ids=["2d", "3d"])
def test_budgets_close_with_a_planet_viscosity_and_damping(rapid, z, frame, kind, gas):
    run = rapid(disk(2, r=24, phi=48, z=z), {**JUPITER, **DAMPING, **FRAMES[frame], "gas.viscosity.alpha": 0.01,
                                             "gas.eos": gas, **boundaries(kind, "rz" if z else "r")})
    history, last = run.log("history"), run.snapshot()
    for name in ("mass", "angular_momentum"):
        assert measures.drift(history[name]) > 1e-6
        assert measures.budget_error(run, name) < 1e-12, name
    mass = last.density * np.diff(last.r_edges**2)[:, None] * np.pi / last.phi.size * (0.3 / z if z else 1)
    assert history["mass"][-1] == pytest.approx(mass.sum(), rel=1e-12)
    spin = mass * last.velocity_phi * last.r[:, None]
    assert history["angular_momentum"][-1] == pytest.approx(spin.sum(), rel=1e-12)


def test_the_gas_loses_the_angular_momentum_that_the_planet_gains(rapid):
    """The star is held still, so that it takes none. The logged torque is sampled, and so needs short steps."""
    run = rapid(disk(2, r=128, phi=192), {**JUPITER, "frame.indirect_term": False, "scheme.cfl": 0.2,
                                          "output.log_every": 0})
    log, lost = run.log("torque_0"), run.log("history")["angular_momentum_gravity"][-1]
    assert np.sum(np.diff(log["time"]) * (log["total"][1:] + log["total"][:-1]) / 2) == pytest.approx(lost, rel=0.1)


@every_scheme
@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_gap_that_empties_on_a_coarse_grid_neither_stalls_the_run_nor_loses_mass(rapid, precision, scheme):
    run = rapid(disk(100, r=32, phi=48), {**JUPITER, "scheme.precision": precision, **SCHEMES[scheme]})
    assert measures.drift(run.log("history")["mass"]) < 1e-5


@every_scheme
@every_gas
@pytest.mark.parametrize("kind", ["reflecting", "outflow", "fixed", "absorbing"])
def test_faint_noise_does_not_grow(rapid, kind, gas, scheme):
    """A Keplerian disk is stable, and must be so beside its boundaries too."""
    run = rapid(disk(5, r=64, phi=96), {"disk.noise.amplitude": 1e-9, "gas.eos": gas, **boundaries(kind, "r"),
                                        **SCHEMES[scheme]})
    assert measures.disturbance(run) < 1e-7


@every_scheme
@pytest.mark.parametrize("phi", [135, 251])
@pytest.mark.parametrize("frame_rate", [0, 1])
def test_large_shifts_carry_a_pattern_at_the_orbital_rate(rapid, lay, frame_rate, phi, scheme):
    """An entropy pattern in a cold disk is passive. In the turning frame the rings shift both ways."""
    case = disk(1, r=80, phi=phi).but({"grid.r.min": 0.8, "grid.r.max": 1.2, "disk.aspect_ratio": 0.002,
                                       "gas.eos": "adiabatic", **SCHEMES[scheme]})
    case = case.but({"planets": [{"mass": 0}], "frame.rotation": "corotating" if frame_rate else "inertial"})
    run = rapid(lay(case, lambda start: {"density": start.density * (1 + 1e-4 * np.cos(2 * start.phi))}))
    last = run.snapshot()
    angle = (run.snapshot(0).velocity_phi / last.r[:, None] - frame_rate) * last.time
    assert np.abs(angle).max() / (2 * np.pi / phi) / (run.log("history")["step"][-1] / 2) > 2
    assert measures.mean_error(last.density - 1, 1e-4 * np.cos(2 * (last.phi - angle))) < 0.05


@every_scheme
@pytest.mark.parametrize("advection", [True, False])
def test_a_wedge_is_a_part_of_a_disk_that_repeats(rapid, lay, advection, scheme):
    case = disk(1, r=32, phi=92).but({"gas.viscosity.nu": 1e-4, "scheme.orbital_advection": advection,
                                      **SCHEMES[scheme]})
    whole = rapid(lay(case, lumpy)).snapshot()
    wedge = rapid(lay(case.but({"grid.phi.min": 0, "grid.phi.max": np.pi / 2, **cells(phi=23)}), lumpy)).snapshot()
    np.testing.assert_allclose(wedge.density, whole.density[:, 46:69], rtol=1e-9)


@every_scheme
def test_a_cold_disk_rings_at_the_epicyclic_frequency(rapid, lay, scheme):
    case = disk(0.5, r=400, phi=1).but({"disk.aspect_ratio": 0.002, **SCHEMES[scheme]})
    last = rapid(lay(case, lambda start: {"velocity_r": 1e-7 + start.velocity_r})).snapshot()
    inside = (last.r > 0.8) & (last.r < 2.2)
    assert last.velocity_r[inside, 0] / 1e-7 == pytest.approx(np.cos(last.r[inside] ** -1.5 * last.time), abs=0.03)


@pytest.mark.parametrize("settings", [{}, TVD, {"grid.r.spacing": "log", **cells(phi=4)}], ids=str)
def test_a_ring_spreads_as_the_bessel_solution(rapid, settings):
    assert measures.ring_error(rapid("spreading_ring", {**cells(r=128), "gas.viscosity.nu": 4e-5, "time.end": 100,
                                                        **settings})) < 0.01


@pytest.mark.parametrize("advection", [True, False])
@pytest.mark.parametrize("law, value, nu", [("nu", 1e-6, lambda r: 1e-6), ("alpha", 4e-4, lambda r: 1e-6 * r**0.9)])
def test_a_viscous_disk_heats_at_nine_quarters_nu_sigma_omega_squared(rapid, law, value, nu, advection):
    run = rapid(isentropic_disk(0.2, r=96, phi=16),
                {f"gas.viscosity.{law}": value, "scheme.orbital_advection": advection})
    assert measures.heating_error(run, nu) < 0.02


@pytest.mark.parametrize("evaluated_at", ["wall", "cell"])
def test_damping_relaxes_at_its_stated_rate(rapid, lay, evaluated_at):
    """A uniform excess of density is in balance, so at first only the damping acts on it."""
    timescale, span = 1e-3, 2e-3
    case = disk(0, phi=4).but({**DAMPING, "boundaries.damping.timescale": timescale, "time.end": span,
                               "boundaries.damping.evaluated_at": evaluated_at})
    last = rapid(lay(case, lambda start: {"density": 1.1 * start.density})).snapshot()
    depth = np.interp(last.r, [0.4, 0.8, 1.25, 2.5], [1, 0, 0, 1])
    radius = last.r if evaluated_at == "cell" else np.where(last.r < 1, 0.4, 2.5)
    expected = 1 + 0.1 * np.exp(-span * depth**2 * radius**-1.5 / timescale)
    assert last.density[:, 0] == pytest.approx(expected, abs=1e-4)


LOW_MASS = Case("low_mass_torque", {**cells(r=128, phi=384), "time.end": "5 orbits"})


def test_the_lindblad_torque_is_paardekoopers_in_every_frame(rapid):
    torques = [measures.torques(rapid(LOW_MASS, frame), 3, 5).mean() for frame in FRAMES.values()]
    assert torques[0] == pytest.approx(exact.lindblad_torque(1.5, 0, 0.6), rel=0.15)
    assert torques == pytest.approx([torques[0]] * 4, rel=0.1)


def test_the_wake_follows_ogilvie_and_lubow(rapid):
    assert measures.wake_offset(rapid(linear_wake(160, 256), {"disk.aspect_ratio": 0.1}).snapshot(), 0.1) < 0.15


@every_scheme
@every_gas
@pytest.mark.parametrize("atmosphere, least_step", [(None, 0.2), (1e-100, 0.1)])
def test_a_planet_in_a_tall_disk_does_not_stall_the_run(rapid, gas, scheme, atmosphere, least_step):
    """Eight scale heights up, the true density is 1e-13 of the midplane's. Without an atmosphere the adiabatic flow
    there is chaotic, so several heights are tried."""
    for top in 0.38, 0.39, 0.4, 0.41, 0.42:
        run = rapid(disk(2, r=20, phi=48, z=20), {**JUPITER, "grid.z.min": 0, "grid.z.max": top, "gas.eos": gas,
                                                  "disk.atmosphere": atmosphere, **SCHEMES[scheme]})
        dt = run.log("history")["dt"]
        assert dt[1:-1].min() > least_step * dt.max()
        assert measures.budget_error(run, "mass") < 1e-12


def test_the_density_stops_falling_at_the_atmosphere(rapid):
    settings = {"grid.z.min": -0.6, "grid.z.max": 0.6, "disk.atmosphere": 1e-4}
    start = rapid(disk(0, r=8, phi=1, z=21), settings).snapshot()
    assert start.density.min(axis=0) == pytest.approx(1e-4 * start.density[10])


QUIET = disk(2, r=384, phi=4).but({"planets": [{"mass": 0}], **TVD})


@pytest.mark.parametrize("variable", ["angular_momentum", "inertial_velocity"])
@pytest.mark.parametrize("kind", ["reflecting", "fixed"])
def test_the_papers_inertial_variables_hold_a_quiet_disk_up_to_its_edges(rapid, kind, variable):
    assert measures.disturbance(rapid(QUIET, {**boundaries(kind, "r"), "scheme.angular_variable": variable})) < 1e-9


def test_the_corotating_velocity_holds_a_quiet_disk_to_second_order_away_from_its_edges(rapid):
    """Its Mach number climbs to 60 at the outer edge, where the limiter clips it and sends in ripples. The run ends
    before they arrive."""
    def error(count):
        last = rapid(QUIET, {**cells(r=count), "scheme.angular_variable": "corotating_velocity",
                             "time.end": "0.25 orbits"}).snapshot()
        return np.abs(last.density - 1)[(last.r > 0.9) & (last.r < 2)].max()

    coarse, fine = error(384), error(768)
    assert coarse < 3e-5 and fine < 0.3 * coarse


@pytest.mark.parametrize("variable", PAPERS_VARIABLES)
def test_the_papers_angular_variables_solve_the_same_equations(rapid, variable):
    """Each comes closer to the default as the grid is refined, and only H conserves angular momentum."""
    def difference(r):
        case = disk(1, r=r, phi=2 * r).but({**JUPITER, **TVD, **DAMPING, "grid.r.min": 0.6, "grid.r.max": 1.6,
                                            "disk.aspect_ratio": 0.15})
        runs = rapid(case, {"scheme.angular_variable": variable}), rapid(case)
        assert (measures.budget_error(runs[0], "angular_momentum") < 1e-12) == (variable == "angular_momentum")
        return measures.mean_error(*(run.at(ORBIT).density for run in runs))

    coarse, fine = difference(48), difference(96)
    assert fine < 0.7 * coarse and fine < 0.03
