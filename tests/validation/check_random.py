"""Ordinary set-ups that combine the features at random, and that no change was tuned on."""

import os
import shutil

from random_setups import random_setup, try_setup

FIRST = 1000 * int(os.environ.get("RAPID_SEED", 1))


def test_random_setups(pool, expect, tmp_path):
    def faults(seed):
        found = try_setup(random_setup(seed), tmp_path / str(seed))
        shutil.rmtree(tmp_path / str(seed), ignore_errors=True)
        return found

    seeds = range(FIRST, FIRST + 1000)
    failed = {seed: found for seed, found in zip(seeds, pool.map(faults, seeds)) if found}
    expect.above("share of 1,000 that end well", 1 - len(failed) / len(seeds), 0.9949, percent=True)
    expect.below("crashes and hangs", sum(found[0].startswith(("status -", "hung")) for found in failed.values()), 1)
    for seed, found in failed.items():
        expect.report(f"seed {seed}", 1, "; ".join(found).split(": [")[0])
