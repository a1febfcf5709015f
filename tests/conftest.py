"""Fixtures for every Python test. The modules beside this file can be imported from any of them."""

import itertools

import pytest

from harness import Case


@pytest.fixture
def rapid(tmp_path):
    """rapid(source, settings, output=, flags=, threads=, status=) runs the binary and returns a harness.Run.

    The source is a harness.Case, or what one takes. Each call gets a new directory unless `output` is given.
    """
    numbers = itertools.count()

    def run(source, settings=None, output=None, **options):
        case = source if isinstance(source, Case) else Case(source)
        return case.but(settings or {}).run(output or tmp_path / f"run_{next(numbers)}", **options)

    return run
