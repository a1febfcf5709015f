"""Runs that the second release left (tests/format_2/README.md) go on from exactly what they stored."""

import shutil

import h5py
import numpy as np
import pytest

import rapidtools
from harness import ROOT, Run
from test_format_1 import INSTANT, assert_same, names, resume

STORED = ROOT / "tests" / "format_2"
TOLERANCE = {"dust": 1e-11, "radiation": 1e-11, "spherical": 1e-5}

each_run = pytest.mark.parametrize("name", TOLERANCE)


def accounts(path):
    with h5py.File(path, "r") as file:
        return dict(zip(names(file, "account_names"), file["accounts"][...].T))


@each_run
def test_the_resumed_state_is_the_stored_one(name, tmp_path):
    before, directory = Run(STORED / name).snapshot(), shutil.copytree(STORED / name, tmp_path / name)
    (directory / "checkpoint.h5").unlink()
    after = resume(directory, {"time.end": before.time + INSTANT}).snapshot(2)
    for old, new in zip([before.gas, *map(vars, before.dust)], [after.gas, *map(vars, after.dust)], strict=True):
        assert old.keys() == new.keys()
        for field, values in old.items():
            assert_same(new[field], values, TOLERANCE[name], field)

    old, new = accounts(STORED / name / "checkpoint_previous.h5"), accounts(directory / "checkpoint.h5")
    assert set(old) <= set(new)
    for column in old:
        if column.startswith(("gas/", "dust_")):
            np.testing.assert_allclose(new[column], old[column], rtol=TOLERANCE[name], atol=1e-11, err_msg=column)


def test_the_rates_of_radiation_are_read(tmp_path):
    """They act only in the next cycle, so a run that cannot find them in its checkpoint ends differently."""
    directory = shutil.copytree(STORED / "radiation", tmp_path / "run")
    stored = accounts(directory / "checkpoint.h5")["radiative_rate"]
    assert stored.min() > 0
    after = resume(directory).snapshot().pressure

    forgetful = shutil.copytree(STORED / "radiation", tmp_path / "forgetful")
    with h5py.File(forgetful / "checkpoint.h5", "r+") as file:
        file.attrs["account_names"] = np.bytes_(file.attrs["account_names"].replace(b"radiative_", b"forgotten_"))
    assert not np.array_equal(resume(forgetful).snapshot().pressure, after)


@each_run
def test_a_stopped_run_finishes_and_its_budgets_close(name, tmp_path):
    old, new = Run(STORED / name), resume(shutil.copytree(STORED / name, tmp_path / name))
    assert "checkpoint" not in new.process.stderr and not list(new.directory.glob("set_aside_*"))
    assert [snapshot.time for snapshot in new.snapshots()] == [0, old.snapshot().time, 2 * old.snapshot().time]
    for path in [*old.directory.glob("*.csv"), *old.snapshot_files()]:
        assert (new.directory / path.name).read_bytes().startswith(path.read_bytes())
    history = new.log("history")
    for total in [column for column in history if column.endswith("mass")]:
        budget = sum(values for column, values in history.items() if column.startswith(total))
        np.testing.assert_allclose(budget, budget[0], rtol=TOLERANCE[name], err_msg=total)
    np.testing.assert_array_equal(rapidtools.open(old.directory)[1]["density"].values, old.snapshot().density)
