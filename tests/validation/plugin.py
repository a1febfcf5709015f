"""The pytest plugin behind scripts/validate: it starts the runs ahead of their checks and gathers the table."""

import pytest

from validation import OUT, Expectations, Row, each_case


def check_name(item):
    return item.name.removeprefix("test_").replace("[", " ").rstrip("]")


class Validation:
    def __init__(self, runs):
        self.runs = runs
        self.rows = []

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        for item in [] if session.testsfailed else session.items:
            if "run" in item.fixturenames:
                each_case(self.runs.start, item.callspec.params["run"])

    def pytest_sessionfinish(self):
        self.runs.pool.shutdown(cancel_futures=True)

    @pytest.fixture
    def run(self, request):
        return each_case(lambda case: self.runs.start(case).result(), request.param)

    @pytest.fixture
    def pool(self):
        return self.runs.pool

    @pytest.fixture
    def expect(self, request):
        return Expectations(check_name(request.node))

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self, item, call):
        report = (yield).get_result()
        rows = item.funcargs["expect"].rows if call.when == "call" and "expect" in item.funcargs else []
        self.rows += rows
        if report.failed:
            self.rows.append(Row(check_name(item), "the run or its analysis failed", "", "", OUT))
        elif out := [f"{row.measure}: {row.measured}, not {row.expected}" for row in rows if row.verdict == OUT]:
            report.outcome, report.longrepr = "failed", "\n".join(out)
