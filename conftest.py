import os

import pytest

from sangis_core.i18n import using_language

BENCHMARK_ONLY = "rthym_moc"


def fail_if_a_library_is_missing(report):
    """Where every test library was installed, one that does not import must not pass as a skip."""
    reason = str(report.longrepr)
    strict = os.environ.get("SANGIS_REQUIRE_TEST_LIBRARIES")
    if strict and report.skipped and "could not import" in reason and BENCHMARK_ONLY not in reason:
        report.outcome, report.longrepr = "failed", reason
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_if_a_library_is_missing((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_if_a_library_is_missing((yield))


@pytest.fixture(autouse=True)
def english():
    """Tests and doctests read English unless they ask for Portuguese."""
    with using_language("en"):
        yield
