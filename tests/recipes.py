"""The parameter files of docs/recipes.md, by their headings, and the exact solutions of two of them."""

import re

import numpy as np

from harness import ROOT, Case

RECIPES = {heading: Case(text) for heading, text in re.findall(
    r"^## (.*?)\n.*?^```yaml\n(.*?)^```$", (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8"), re.M | re.S)}


def spreading_error(run):
    """Of each annulus, as a fraction of Lynden-Bell & Pringle's surface density."""
    last = run.snapshot()
    age = 1 + last.time / float(run.parameters["constants"]["tv"])
    return np.abs(last.density.ravel() / (age**-1.5 * np.exp(-last.r / age) / last.r) - 1)


def steady_dead_zone(r):
    """The surface density at which nu Sigma is that of the first disk where it is active."""
    return 0.08 / (0.08 - 0.03 * (np.tanh((r - 1) / 0.2) - np.tanh((r - 1.6) / 0.2))) / np.sqrt(r)
