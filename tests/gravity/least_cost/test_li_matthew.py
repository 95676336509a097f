import pytest

from tests.gravity.least_cost import li_matthew


@pytest.mark.parametrize(("depth", "lifts"), li_matthew.GRID_YUAN)
def test_no_dearer_than_the_reference_and_within_their_rules(depth, lifts):
    rows = li_matthew.read_pipes()
    best = li_matthew.solve(rows, depth, lifts)
    cost, broken = li_matthew.recheck(rows, best, depth)
    assert broken == []
    assert cost == pytest.approx(best.cost)
    assert cost <= li_matthew.GRID_YUAN[depth, lifts]
    assert [row["pipe"] for row, lifted in zip(rows, best.lifted, strict=True) if lifted] == ["7"] * lifts
