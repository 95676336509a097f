import pytest

from tests.samples import sample_system


@pytest.mark.parametrize(("name", "warned"), [("chapadinha", True), ("sumare", False)])
def test_a_vacuum_by_the_estimate_is_a_finding_unless_the_main_is_simulated(name, warned):
    system = sample_system(name)
    assert bool(system.transients) != warned
    assert ("surge_vacuum_estimated" in {finding.code for finding in system.findings}) == warned
