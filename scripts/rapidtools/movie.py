"""A run's snapshots as a film."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

from matplotlib.animation import FFMpegWriter, PillowWriter

from . import figures, maps
from .errors import RapidError
from .files import replacing
from .run import Run


def default_name() -> str:
    return "movie.mp4" if FFMpegWriter.isAvailable() else "movie.gif"


def write_movie(run: Run, path: Path, style: maps.Style = maps.Style(), fps: float = 10, dpi: float = 130) -> None:
    """One frame a snapshot, on one colour scale. Progress goes to standard error."""
    if path.suffix.lower() == ".gif":
        writer = PillowWriter(fps=fps)
    elif path.suffix.lower() != ".mp4":
        raise RapidError(f"{path}: a movie's name must end in .mp4 or .gif")
    elif FFMpegWriter.isAvailable():
        writer = FFMpegWriter(fps=fps)
    else:
        raise RapidError(f"{path}: ffmpeg is needed for .mp4; install it, or ask for a .gif")

    snapshots = list(run) or [run.snapshot()]
    style = maps.settle(style, snapshots[::-max(len(snapshots) // 8, 1)])
    figure, _ = figures.panels(1, 1, 6.8, 5.4)
    try:
        with replacing(path) as scratch:
            writer.setup(figure, str(scratch), dpi)
            for done, snapshot in enumerate(snapshots, start=1):
                figure.clear()
                maps.draw_field(figure.subplots(), snapshot, style)
                writer.grab_frame()
                _report(done, len(snapshots))
            writer.finish()
    except (subprocess.CalledProcessError, BrokenPipeError):
        raise RapidError(f"{path}: ffmpeg could not write the movie; try a .gif") from None


def _report(done: int, total: int) -> None:
    """One line that rewrites itself on a terminal; in a log, a line at each tenth."""
    if sys.stderr.isatty():
        print(f"\rframe {done} of {total}", end="\n" if done == total else "", file=sys.stderr, flush=True)
    elif 10 * done // total > 10 * (done - 1) // total:
        print(f"frame {done} of {total}", file=sys.stderr, flush=True)
