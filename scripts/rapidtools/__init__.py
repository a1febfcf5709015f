"""Read, plot and export the output of rapid.

    run = rapidtools.open("output/jupiter")
    gap = run.snapshot(orbit=100).ring_mean("density")
"""

from __future__ import annotations

import os

from .errors import RapidError
from .fargo3d import export_fargo3d
from .field import Axis, Field
from .logs import Table
from .run import Run
from .snapshot import Planet, Snapshot

__version__ = "1.0.0"
__all__ = ["Axis", "Field", "Planet", "RapidError", "Run", "Snapshot", "Table", "export_fargo3d", "open"]


def open(directory: str | os.PathLike[str]) -> Run:
    """The run in an output directory, finished or in progress."""
    return Run(directory)
