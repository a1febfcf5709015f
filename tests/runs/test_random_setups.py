"""A few dozen of the random set-ups. The validation tries a thousand others."""

import pytest

from jobs import DISK
from random_setups import random_setup, try_setup


@pytest.mark.parametrize("seed", range(36))
def test_it_ends_well(seed, tmp_path):
    assert not try_setup(random_setup(seed), tmp_path / "run")


@pytest.mark.parametrize("settings, fault", [({"sources.velocity_r": "1e30 * (t > 1)"}, "status 3"),
                                             ({"gas.floors.density": 0.5, "sources.density": "-density"}, "floors"),
                                             ({"gas.eos": "adiabatic", "sources.pressure": "1e3 * (t > 1) * density",
                                               "output.log_every": 0}, "the step fell")])
def test_a_bad_run_is_found_out(settings, fault, tmp_path):
    assert fault in " ".join(try_setup(DISK.but(settings), tmp_path / "run"))
