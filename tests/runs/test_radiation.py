"""Radiation in a flat disk, against its equilibria, its exact rates and the conservation of energy."""

import numpy as np
import pytest
from scipy import integrate

import heavy
import measures
from heavy import AU, HOT, LIT, STEFAN, VISCOUS, Physical

# So massive a star's disk is too thin to move while its heat does.
STILL = HOT.but({"disk.aspect_ratio": None, "disk.temperature": "100 K", "disk.flaring_index": 0.5})

BELL_LIN = [(50, 2e-4, 0, 2), (180, 2e16, 0, -7), (500, 0.1, 0, 0.5), (1300, 2e81, 1, -24), (2500, 1e-8, 2 / 3, 3),
            (6000, 1e-36, 1 / 3, 10), (2e4, 1.5e20, 1, -2.5), (1e5, 0.348, 0, 0)]
LIN_PAPALOIZOU = [(50, 2e-4, 0, 2), (180, 2e16, 0, -7), (500, 5e-3, 0, 1), (1500, 2e34, 2 / 3, -9),
                  (3300, 2e-8, 2 / 3, 3), *BELL_LIN[5:]]
TABLE = [[t, rho, 3e4 * t**1.5 * rho**0.75] for t in (5, 60, 90, 4000) for rho in (1e-16, 1e-11, 3e-11, 1e-6)]


def cooling_flux(gas):
    return 2 * STEFAN * (gas.temperature**4 - 3.0**4) / heavy.effective_depth(gas.opacity * gas.column / 2)


def heat(gas):
    return gas.column * heavy.GAS_CONSTANT / 2.35 * gas.temperature / 0.4


@pytest.mark.parametrize("opacity, regimes", [
    ("bell_lin", BELL_LIN), ("lin_papaloizou", LIN_PAPALOIZOU), ({"table": TABLE}, [(80, 3e4, 0.75, 1.5)]),
    ({"coefficient": 3e4, "temperature_exponent": 1.5, "density_exponent": 0.75}, [(80, 3e4, 0.75, 1.5)])])
def test_gas_cools_through_each_regime_of_the_opacity(rapid, opacity, regimes):
    for temperature, coefficient, of_density, of_temperature in regimes:
        length = min(5, 500 / temperature)
        case = STILL.but({"gas.radiation": {"opacity": opacity, "in_plane": False}, "disk.temperature": temperature,
                          "units.length": f"{length} au", "grid.r": {"min": 0.95, "max": 1.05, "cells": 9},
                          "disk.surface_density": f"{300 if temperature < 1000 else 2000 * length} g/cm2"})
        first = Physical(rapid(case).snapshot())
        assert first.temperature == pytest.approx(temperature, rel=1e-9)
        assert first.opacity == pytest.approx(
            coefficient * first.density**of_density * first.temperature**of_temperature)
        span = 1e-5 * min((heat(first) / cooling_flux(first)).min(), first.time_unit)
        last = Physical(rapid(case, {"time.end": float(span / first.time_unit)}).snapshot())
        assert heat(first) - heat(last) == pytest.approx(span * cooling_flux(first), rel=1e-3)


def test_hot_thin_gas_follows_its_cooling_curve_through_steps_far_longer_than_its_cooling_time(rapid):
    run = rapid(STILL, {"gas.radiation": {"opacity": {"coefficient": 1}, "in_plane": False}, "time.end": 0.02,
                        "disk.surface_density": "1 g/cm2", "disk.temperature": "1000 K"})
    first, last = Physical(run.snapshot(0)), Physical(run.snapshot())
    rate = (cooling_flux(first) / heat(first))[32]
    assert rate * last.time / run.log("history")["step"][-1] > 10
    assert last.temperature[32] == pytest.approx(1000 * (1 + 3 * rate * last.time) ** (-1 / 3), rel=0.03)


@pytest.mark.parametrize("settings", [{}, {"scheme.precision": "single", "grid.r.cells": 32, "time.end": 60}])
def test_viscosity_heats_a_disk_to_its_equilibrium(rapid, settings):
    gas = Physical(rapid(VISCOUS, {"time.end": 150, "gas.radiation.in_plane": False, **settings}).snapshot())
    middle = len(gas.r) // 2
    expected = heavy.viscous_temperature(gas.column[middle], gas.omega[middle], lambda _: 5e16, lambda t: 2e-6 * t**2)
    assert gas.temperature[middle] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("opacity", ["bell_lin", {"coefficient": 0.1}])
def test_the_star_heats_a_disk_to_the_same_temperature_at_any_opacity(rapid, opacity):
    gas = Physical(rapid(LIT, {"gas.radiation": {"opacity": opacity, "in_plane": False}, "time.end": 60}).snapshot())
    assert heavy.irradiated_temperature(AU) == pytest.approx(89.75, rel=1e-3)
    assert gas.temperature[4:-4] == pytest.approx(heavy.irradiated_temperature(gas.r[4:-4]), rel=0.005)


def test_a_disk_starts_in_thermal_balance_and_stays_there(rapid):
    run = rapid(VISCOUS, {"gas.viscosity": {"alpha": 3e-3}, "gas.radiation": {"start": "balanced", "in_plane": False},
                          "disk": {"surface_density": "700 g/cm2", "density_slope": 1}, "time.end": 10})
    first, last = Physical(run.snapshot(0)), Physical(run.snapshot())
    nu = 3e-3 * first.height**2 * first.omega
    assert first.temperature.min() < 160 and first.temperature.max() > 210  # across the ice line
    assert cooling_flux(first) == pytest.approx(2.25 * nu * first.column * first.omega**2, rel=1e-6)
    assert last.temperature[3:-3] == pytest.approx(first.temperature[3:-3], rel=0.01)
    assert float(run.parameters["disk"]["aspect_ratio"]) == pytest.approx((first.height / first.r).mean(), rel=0.03)
    again = rapid(run.directory / "parameters.yaml")
    assert np.array_equal(again.snapshot().pressure, run.snapshot().pressure)


def test_alpha_follows_the_present_temperature_only_with_radiation(rapid, lay):
    def heating(settings):
        case = lay(HOT.but({"gas.viscosity.alpha": 0.01, "disk.density_slope": -1, **settings}),
                   lambda snapshot: {"pressure": 3 * snapshot.pressure})
        run = rapid(case, {"time.end": 1e-3})
        first, last = run.snapshot(0), run.snapshot()
        return ((last.pressure / first.pressure - 1) / (1e-3 * 0.4 * 2.25 * 0.01 * first.r**-1.5))[20:-20]

    assert heating({"gas.radiation.opacity": {"coefficient": 1e9}}) == pytest.approx(1, rel=0.02)
    assert heating({"gas.radiation": None}) == pytest.approx(1 / 3, rel=0.02)


def test_a_pulse_of_heat_diffuses(rapid, lay):
    case, exact = heavy.pulse(rapid, lay)
    run = rapid(case)
    assert np.abs(Physical(run.snapshot()).temperature / 3000 - 1 - exact).max() < 0.01 * exact.max()
    assert measures.budget_error(run, "energy") < 1e-10


def test_transparent_gas_carries_no_more_heat_than_light_can(rapid):
    """The flux is c E = 4 sigma T^4, through a layer sqrt(2 pi) H thick, whatever the gradient."""
    case = HOT.but({"gas.radiation": {"opacity": {"coefficient": 1e-11}, "surface": False}, "time.end": 1e-8})
    run = rapid(case)
    first, last = Physical(run.snapshot(0)), Physical(run.snapshot())
    luminosity = 2 * np.pi * first.r * np.sqrt(2 * np.pi) * first.height * 4 * STEFAN * first.temperature**4
    areas = np.pi * np.diff((run.snapshot().r_edges * first.length_unit) ** 2)
    carried = np.cumsum((heat(first) - heat(last)) * areas)[:-1] / last.time
    assert carried == pytest.approx(np.sqrt(luminosity[1:] * luminosity[:-1]), rel=2e-3)


@pytest.mark.parametrize("precision, limit", [("double", 1e-12), ("single", 1e-6)])
def test_diffusion_keeps_the_energy_and_makes_no_new_extremes_however_stiff(rapid, lay, precision, limit):
    case = STILL.but({"grid.phi.cells": 37, "disk.surface_density": "0.01 g/cm2", "disk.noise.amplitude": 0.9,
                      "gas.radiation": {"opacity": {"coefficient": 1}, "surface": False}, "disk.temperature": 1000,
                      "scheme.precision": precision})
    random = np.random.default_rng(1)
    case = lay(case, lambda one: {"pressure": one.pressure * random.uniform(0.5, 2, one.pressure.shape)})
    run = rapid(case, {"time.end": 1e-6})
    first, last = Physical(run.snapshot(0)), Physical(run.snapshot())
    assert np.ptp(last.temperature) < 0.2 * np.ptp(first.temperature)
    assert first.temperature.min() < last.temperature.min() and last.temperature.max() < first.temperature.max()
    assert measures.budget_error(run, "energy") < max(limit, 1e-11)


def test_the_energy_budget_closes(rapid):
    """What the gas holds, with its orbital energy, changes by what it radiates and what the edges' stresses do."""
    run = rapid(VISCOUS, {"boundaries": None, "time.end": 20, "output.snapshot_every": 1, "star.luminosity": 3})
    assert abs(heavy.energy_residual(run)) < 0.01
    seen = [Physical(snapshot) for snapshot in run.snapshots()]
    areas = np.pi * np.diff((run.snapshot().r_edges * seen[0].length_unit) ** 2)

    def net_flux(gas):
        light = 0.5 * 3 * heavy.SOLAR_LUMINOSITY / (4 * np.pi * gas.r**2) * 2 / 7 * gas.height / gas.r
        return 2 * (STEFAN * gas.temperature**4 - light) / heavy.effective_depth(gas.opacity * gas.column / 2, True)

    radiated = integrate.simpson([np.sum(net_flux(gas) * areas) for gas in seen], x=[gas.time for gas in seen])
    assert run.log("history")["energy_cooling"][-1] * seen[0].energy_unit == pytest.approx(radiated, rel=0.01)


@pytest.mark.parametrize("column, limit", [(1e-3, "locally_isothermal"), (1e7, "adiabatic")])
def test_the_wake_is_isothermal_where_cooling_is_fast_and_adiabatic_where_it_is_slow(rapid, column, limit):
    case = heavy.wake(column, 48, 128, 3)
    radiative = rapid(case)
    plain = {eos: rapid(case, heavy.without_radiation(eos)) for eos in ("locally_isothermal", "adiabatic")}
    apart = heavy.wake_difference(*plain.values())
    assert apart > 0.3 and heavy.wake_difference(radiative, plain[limit]) < 0.1 * apart
    assert radiative.log("history")["step"][-1] <= 1.02 * plain["adiabatic"].log("history")["step"][-1]


def test_a_table_is_read_from_a_file_and_kept_with_the_run(rapid, tmp_path):
    path = tmp_path / "opacity.csv"
    path.write_text("# ice\nT [K], kappa [cm2/g]\n1000, 2\n10,2e-4\n\n30\t1.8e-3  # between\n", encoding="utf-8")
    case = VISCOUS.but({"time.end": 1})
    table = rapid(case, {"gas.radiation.opacity": {"table": str(path)}})
    path.unlink()
    again = rapid(table.directory / "parameters.yaml")
    assert again.snapshot().pressure == pytest.approx(rapid(case).snapshot().pressure, rel=1e-7)
    assert again.log("history")["cells_beyond_opacity_table"][-1] == 0


def test_a_table_in_si_units_is_converted(rapid, tmp_path):
    path = tmp_path / "opacity.csv"
    path.write_text("T [K], kappa [m2/kg]\n1,1e-5\n1e4,0.1\n", encoding="utf-8")
    gas = Physical(rapid(STILL, {"gas.radiation.opacity": {"table": str(path)}}).snapshot())
    assert gas.opacity == pytest.approx(1e-4 * gas.temperature)


@pytest.mark.parametrize("text, words", [("T,kappa\nn/a,1\n1,1\n1e4,1\n", "opacity.csv:2"),
                                         ("#N/A,1\n1,1\n1e4,1\n", "number"),
                                         ("# kappa T\n1 1\n1e4 2\n", "first column")])
def test_a_damaged_first_row_or_another_order_of_columns_is_not_passed_over(rapid, tmp_path, text, words):
    path = tmp_path / "opacity.csv"
    path.write_text(text, encoding="utf-8")
    assert words in rapid(HOT, {"gas.radiation.opacity": {"table": str(path)}}, status=2).process.stderr


def test_gas_that_leaves_its_table_is_counted_after_a_warning(rapid):
    run = rapid(STILL, {"gas.radiation.opacity": {"table": [[99, 0.01], [200, 0.01]]}, "time.end": 1})
    assert "will settle at 3 K" in run.process.stderr and run.log("history")["cells_beyond_opacity_table"][-1] > 64
    assert Physical(run.snapshot()).opacity == pytest.approx(0.01)


@pytest.mark.parametrize("settings, words", [
    ({"units": None, "disk.surface_density": 1e-3}, "needs physical units"),
    ({"units": None, "disk": {"temperature": 100}, "gas": None}, "disk.temperature: needs physical units"),
    ({"gas.eos": "locally_isothermal"}, "needs gas.eos: adiabatic"),
    ({"grid.z": {"min": 0, "max": 0.2, "cells": 4}}, "needs a 2D grid"),
    ({"gas.cooling.beta": 1}, "takes its place"),
    ({"disk.temperature": 100}, "takes its place"),
    ({"gas.radiation": None, "star.luminosity": 1}, "only gas.radiation"),
    ({"star.radius": 2}, "R_sun"),
    ({"star.luminosity": 1, "gas.radiation.surface": False}, "must be true"),
    ({"gas.radiation.start": "balanced", "gas.viscosity.nu": 100}, "H would exceed r"),
    ({"gas.radiation.opacity": {"table": [[10, 1], [100, 2]]}}, "does not cover the disk: it covers 10 to 100 K"),
    ({"gas.radiation.opacity": {"table": [[t, rho, 1] for t in (1, 1e4) for rho in (1e-9, 1)]}}, "g/cm3, but at r"),
    ({"gas.radiation.opacity": {"table": TABLE[:-1]}}, "each of its 4 temperatures at each of its 4 densities"),
    ({"gas.radiation.opacity": {"table": [[1, -1], [3, 0.5]]}}, "not as logarithms"),
    ({"gas.radiation.opacity": {"table": [[1, 1], [1, 2], [1e4, 1]]}}, "repeats"),
    ({"gas.radiation.opacity": {"table": [[1, 1], [1e4, 1e-9, 1]]}}, "every row")])
def test_what_radiation_cannot_do_is_refused(rapid, settings, words):
    assert words in rapid(HOT, settings, status=2).process.stderr


@pytest.mark.parametrize("opacity", ["bell_lin", "lin_papaloizou"])
@pytest.mark.parametrize("density", [1e-27, 1e-21, 1e-12, 1e-9, 0.1])
def test_an_opacity_is_continuous_at_every_density(rapid, opacity, density):
    # Around one ring T rises from 10 to 1e5 K, while the column keeps the midplane's density fixed.
    case = STILL.but({"gas.radiation": {"opacity": opacity, "in_plane": False}, "units.length": "0.1 au",
                      "grid": {"r": {"min": 0.999, "max": 1.001, "cells": 1}, "phi": {"cells": 4000}},
                      "disk.surface_density": f"{density * 2e10} g/cm2"})
    warmth = "10^(1 + 2 * phi / pi)"
    gas = Physical(rapid(case, {"initial": {"density": f"density * ({warmth})^0.5",
                                            "pressure": f"pressure * ({warmth})^1.5"}}).snapshot())
    assert gas.density == pytest.approx(density, rel=0.5, abs=0)
    assert np.abs(np.diff(np.log(gas.opacity)) / np.diff(np.log(gas.temperature))).max() < 24.001  # the steepest law
    if density == 1e-12:  # Kramers's regime is squeezed out, and H- rises until it meets the electrons
        hot = gas.temperature > 5000
        ions = 1e-36 * gas.density ** (1 / 3) * gas.temperature**10
        assert gas.opacity[hot] == pytest.approx(np.minimum(ions, 0.348)[hot])
