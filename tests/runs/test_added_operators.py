"""The operators of tests/operators/, each of which is one file and one line, in the binary `rapid_extended`."""

import re

import numpy as np
import pytest

from harness import ROOT, Case, binary
from jobs import CASES, DISK, ONE_STEP, Job, differences
from test_mpi import mpirun, needs_mpi, open_mpi_on_a_small_machine  # noqa: F401

MEAN = {"output.mean_density_over": 0.7}
UNITS = {"units.length": "10 au", "disk.surface_density": "10 g/cm2"}
GRAINS = {"size": "1 mm", "material_density": "1.6 g/cm3", "dust_to_gas": 0.2}
VARIED = {**UNITS, "dust": {"species": [GRAINS], "size_factor": 2, "size_slope": -1}}


@pytest.fixture(autouse=True)
def extended(monkeypatch):
    path = binary().with_name("rapid_extended")
    if not path.exists():
        pytest.skip("rapid_extended is built only with the tests")
    monkeypatch.setenv("RAPID_BINARY", str(path))


def test_the_manual_shows_the_example_as_it_is():
    source = " ".join((ROOT / "tests/operators/mean_density.simd.cpp").read_text("utf-8").split())
    blocks = re.findall(r"```cpp\n(.*?)```", (ROOT / "docs/operators.md").read_text("utf-8"), re.DOTALL)[1:]
    assert len(blocks) == 3 and all(" ".join(block.split()) in source for block in blocks)


@pytest.mark.parametrize("name", ["bands", "disk_3d", "without_phi", "single_precision"])
def test_a_field_of_its_own_follows_its_equation(rapid, name):
    """In a steady disk, every annulus must have been given just the run's time, whatever its band."""
    steady = {"planets": [], "gas": {}, "disk": {}, "dust": None, "boundaries": {},
              "scheme.angular_variable": "residual"}
    last = rapid(CASES[name].but({**steady, **MEAN})).snapshot()
    np.testing.assert_allclose(last.mean_density, -np.expm1(-last.time / 0.7) * last.density,
                               rtol=1e-5 if name == "single_precision" else 1e-10)


@needs_mpi
@pytest.mark.parametrize("layers", [{}, {"grid.z": {"min": -0.1, "max": 0.1, "cells": 3}}])
def test_it_resumes_bit_for_bit_on_three_ranks_with_local_time_steps(layers, tmp_path):
    case = CASES["bands"].but({**MEAN, **VARIED, **layers})
    whole, parts = Job(case, tmp_path / "whole"), Job(case, tmp_path / "parts")
    assert "bands" in whole.run().process.stdout
    parts.run(*ONE_STEP, launcher=mpirun(3), status=75)
    parts.run(*ONE_STEP, threads=2, status=75)
    parts.run("--resume", launcher=mpirun(3))
    assert {("snapshot_00004.h5", field) for field in ("gas/mean_density", "dust_0/tracer_size")} < set(whole.results())
    assert not differences(whole.results(), parts.results())


def test_it_leaves_the_fluids_alone(rapid):
    plain, with_mean = (rapid(CASES["bands"], settings).snapshot() for settings in ({}, MEAN))
    assert all(np.array_equal(values, with_mean.gas[name]) for name, values in plain.gas.items())


def test_a_snapshot_hands_it_on_and_refines_it(rapid):
    first = rapid(DISK, MEAN)
    old, start = first.snapshot(), {**MEAN, "start.snapshot": first.snapshot_files()[-1]}
    assert "gas/mean_density" in (first.directory / "snapshots.xdmf").read_text()
    np.testing.assert_array_equal(rapid(DISK, start).snapshot(0).mean_density, old.mean_density)
    fine = rapid(DISK, {**start, "grid.r.cells": 50, "grid.phi.cells": 60}).snapshot(0)
    totals = [np.sum(one.mean_density.mean(axis=1) * np.diff(one.r_edges**2)) for one in (old, fine)]
    assert totals[1] == pytest.approx(totals[0], rel=1e-13)


@pytest.mark.parametrize("name", ["bands", "disk_3d", "without_phi"])
def test_a_size_tracer_of_two_is_a_grain_twice_as_large(rapid, name):
    traced, plain = (rapid(CASES[name].but({**UNITS, "dust": {**dust, "start": "keplerian"}})).snapshot().dust[0]
                     for dust in ({"species": [GRAINS], "size_factor": 2}, {"species": [{**GRAINS, "size": "2 mm"}]}))
    np.testing.assert_allclose(traced.tracer_size, 2, rtol=1e-10)
    for field in "density", "velocity_r":
        expected = getattr(plain, field)
        np.testing.assert_allclose(getattr(traced, field), expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def test_each_grain_drifts_with_its_own_size_and_keeps_it(rapid):
    """With size = 1 / r at birth, Sigma = 1 / r and h uniform, a grain born at b has St = St0 r / b."""
    stokes, aspect, end = np.pi / 2 * 0.1 * 1.6 / 10, 0.05, 1000
    run = rapid(Case({
        "grid": {"r": {"min": 0.4, "max": 2.5, "cells": 256, "spacing": "log"}},
        "disk": {"density_slope": 1, "aspect_ratio": aspect},
        "dust": {"species": [GRAINS], "feedback": False, "size_factor": 1, "size_slope": -1},
        "boundaries": {"r": {"inner": "outflow"}}, "time": {"end": end}}), UNITS)
    last = run.snapshot()
    inside = (last.r > 0.6) & (last.r < 1.8)
    r, dust = last.r[inside], last.dust[0]
    born = dust.tracer_birthplace[inside]
    np.testing.assert_allclose(dust.tracer_size[inside] * born, 1, rtol=1e-3)
    # dr/dt = -2 h^2 St / sqrt(r), so sqrt(r) falls steadily.
    np.testing.assert_allclose(np.sqrt(born) - np.sqrt(r), aspect**2 * stokes * end / born, rtol=0.01)
