"""rapidtools.open, against exact values and against what the solver itself logged."""

import shutil
import subprocess
import time

import h5py
import numpy as np
import pytest

import rapidtools
from harness import ORBIT, Case, binary
from rapidtools import RapidError, Table


def test_snapshots_by_number_orbit_and_time(sample):
    run = rapidtools.open(sample("disk"))
    assert run.numbers == [0, 1, 2, 3, 4]
    assert [snapshot.orbits for snapshot in run] == pytest.approx([0, 0.25, 0.5, 0.75, 1])
    assert [run.snapshot(orbit=orbit).number for orbit in (0, 0.12, 0.13, 0.5, 0.7, 1)] == [0, 0, 1, 2, 3, 4]
    assert (run.snapshot().number, run[-2].number, run.snapshot(time=np.pi).number) == (4, 3, 2)
    for choice in {"number": 5}, {"number": -6}, {"orbit": 1.5}, {"orbit": np.nan}, {"number": 1, "orbit": 1}:
        with pytest.raises(RapidError):
            run.snapshot(**choice)


@pytest.mark.parametrize("name", ["disk", "inertial", "adiabatic"])
def test_the_initial_disk_has_its_exact_profiles(sample, name):
    first = rapidtools.open(sample(name))[0]
    r = first["density"].coords["r"]
    assert first["density"].dims == ("r", "phi")
    sigma, h2 = 2e-3 * r**-0.5, 0.08**2 * r**0.5
    assert first.ring_mean().values == pytest.approx(sigma)
    assert first.ring_mean("pressure").values == pytest.approx(sigma * h2 / r)
    # (r u)^2 = r (1 - h^2), since the pressure falls as 1/r.
    vorticity = (1 - 1.5 * h2) / (2 * r * np.sqrt(r * (1 - h2)))
    assert first.vortensity().average("phi").values == pytest.approx(vorticity / sigma, rel=3e-3)


def test_vorticity_of_a_uniform_stream_is_zero(scratch_disk):
    with h5py.File(scratch_disk / "snapshot_00000.h5", "r+") as file:
        phi = file["grid/phi"][()]
        file["gas/velocity_r"][...] = np.cos(phi + 1)
        file["gas/velocity_phi"][...] = -np.sin(phi + 1)
    assert np.abs(rapidtools.open(scratch_disk)[0]["vorticity"]).max() < 4e-3  # each of its two terms reaches 2


def test_cartesian_vorticity_across_a_periodic_edge(sample):
    vorticity = rapidtools.open(sample("shear"))[0]["vorticity"]
    exact = 0.04 * np.pi * np.cos(4 * np.pi * vorticity.coords["x"])  # the shear's part has no mean over y
    assert vorticity.average("y").values == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize("name", ["disk", "inertial", "pair", "whole", "half", "wedge"])
def test_torque_density_adds_up_to_the_logged_torque(sample, name):
    run = rapidtools.open(sample(name))
    for planet in range(run.planet_count):
        density, log = run.snapshot().torque_density(planet), run.torque(planet)
        parts = density.values * density.axis("r").widths
        assert parts.sum() == pytest.approx(log["total"][-1], rel=1e-6, abs=0)
        assert parts[density.coords["r"] < run.snapshot().planets[planet].r].sum() == \
            pytest.approx(log["inner"][-1], rel=1e-6, abs=0)


def test_half_a_disk_has_the_surface_density_of_a_whole_one(sample):
    half, whole = (rapidtools.open(sample(name))[0]["surface_density"] for name in ("half", "whole"))
    assert half.values == pytest.approx(whole.values)
    assert half.at(r=0.5, phi=0).values == pytest.approx(2e-3 * half.coords["r"][0] ** -0.5, rel=0.1)


def test_gamma0(sample):
    run = rapidtools.open(sample("disk"))
    gamma0 = (2e-4 / (0.08 * 1.2**0.25)) ** 2 * 2e-3 * 1.2**-0.5 * 1.2**4 * 1.2**-3
    assert run.torque(normalized=True)["outer"] == pytest.approx(run.torque()["outer"] / gamma0)
    assert run.torque(normalized=True)["orbits"][-1] == pytest.approx(1)


def test_each_row_of_torque_has_the_gamma0_of_its_own_mass(rapid, scratch_disk):
    case, masses = Case(shutil.copy(scratch_disk / "parameters.yaml", scratch_disk.parent / "again.yaml")), [2e-4]
    for orbits, mass in (1.25, 0), (1.5, 5e-5):
        rapid(case, {"time.end": f"{orbits} orbits", "planets.0.mass": mass}, output=scratch_disk,
              flags=["--resume", "--allow-changes"])
        masses.append(mass)
    run = rapidtools.open(scratch_disk)
    logged = run.torque()
    mass = np.select([logged["orbits"] < 1 + 1e-9, logged["orbits"] < 1.25 + 1e-9], masses[:2], masses[2])
    expected = logged["total"] / run.gamma0() * (5e-5 / np.where(mass > 0, mass, np.inf)) ** 2
    assert run.torque(normalized=True)["total"] == pytest.approx(expected, rel=1e-12)
    (scratch_disk / "changes.txt").unlink()
    assert run.torque(normalized=True)["total"] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("name", ["disk", "viscous"])  # phi starts at -pi and at 0
@pytest.mark.parametrize("low, high", [(0, 2), (-1, 1), (0, 1), (0.5, 1.5), (-0.25, 0.5), (-7, -6.5), (3, 5)])
def test_a_mean_along_phi_may_cross_the_grid_s_ends(sample, name, low, high):
    axis = rapidtools.open(sample(name))[0].axes[-1]
    wave = rapidtools.Field("wave", np.cos(axis.centres - 1), (axis,))
    exact = (np.sin(high * np.pi - 1) - np.sin(low * np.pi - 1)) / ((high - low) * np.pi)
    assert wave.average("phi", low * np.pi, high * np.pi).values == pytest.approx(exact, abs=5e-4)


def test_a_planet_stays_at_phi_zero_of_a_corotating_grid(sample):
    run = rapidtools.open(sample("disk"))
    planet, orbit = run.snapshot().planets[0], run.orbit()
    assert (planet.r, planet.phi) == pytest.approx((1.2, 0), abs=1e-9)
    assert planet.position[:2] == pytest.approx([orbit["x"][-1], orbit["y"][-1]])


def test_running_mean_is_over_time_and_not_over_rows():
    orbits = np.linspace(0, 2, 4001) ** 2
    mean = Table({"time": orbits * ORBIT, "x": 3 * orbits + np.sin(ORBIT * orbits)}).running_mean(1).between(0.5, 3.5)
    assert mean["x"] == pytest.approx(3 * mean["time"] / ORBIT, abs=1e-4)


def test_a_running_mean_lets_no_oscillation_through_at_its_ends():
    orbits = np.linspace(0, 4, 4001)
    table = Table({"time": orbits * ORBIT, "x": 2 + np.sin(ORBIT * orbits)})
    for window in 1, 3, 10:
        assert table.running_mean(window)["x"] == pytest.approx(2, abs=1e-6)


def test_snapshots_by_number_need_no_listing_and_one_reading_of_the_parameters(sample, monkeypatch):
    run = rapidtools.open(sample("disk"))
    run[0].parameters["time"]["end"] = 0  # each has a copy of its own
    monkeypatch.delattr("pathlib.Path.iterdir")
    monkeypatch.delattr("yaml.safe_load")
    assert [run[number].parameters["time"]["end"] for number in (0, np.int64(4))] == [ORBIT, ORBIT]


def test_a_log_cut_at_any_byte_gives_only_whole_rows(scratch_disk):
    run, log = rapidtools.open(scratch_disk), scratch_disk / "torque_0.csv"
    whole, text = run.torque(), b"".join(log.read_bytes().splitlines(keepends=True)[:4])
    for size in range(len(text) + 1):
        log.write_bytes(text[:size])
        rows = text[:size].count(b"\n") - 1
        if rows < 0:
            with pytest.raises(RapidError, match="half written"):
                run.torque()
        elif text[:size].endswith(b"\n"):
            assert len(run.torque(window=1)) == rows
        else:
            with pytest.warns(UserWarning, match="half-written"):
                assert list(run.torque()["total"]) == list(whole["total"][:rows])


@pytest.mark.filterwarnings("ignore:.*half-written")
def test_follows_a_run_in_progress(sample, tmp_path):
    output = tmp_path / "running"
    case = Case(sample("disk") / "parameters.yaml", {"time.end": "2000 orbits", "output.snapshot_every": "5 orbits"})
    with subprocess.Popen([binary(), "run", *case.arguments(output), "--output", output, "--threads", "1"]) as job:
        try:
            while job.poll() is None and not (output / "snapshot_00001.h5").exists():
                time.sleep(0.01)
            run = rapidtools.open(output)
            seen = len(run)
            while job.poll() is None and len(run) < seen + 2:
                assert run.snapshot()["density"].values.min() > 0
            assert run.torque()["orbits"][-1] > 4.9
            assert job.poll() is None
        finally:
            job.kill()
