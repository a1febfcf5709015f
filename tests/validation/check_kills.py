"""A hundred kills at random moments, writes included, each followed by --resume."""

from jobs import BUSY_DISK, kill_and_resume


def test_hundred_kills(expect, tmp_path):
    case = BUSY_DISK.but({"time.end": 200, "output.snapshot_every": 0.2, "output.log_every": 0})
    hits, torn, different = kill_and_resume(case, tmp_path, kills=100, seed=2)
    expect.above("jobs killed", hits, 99)
    expect.above("killed in the middle of a write", torn, 10)
    expect.below("files that differ from the unbroken run's", len(different), 1)
