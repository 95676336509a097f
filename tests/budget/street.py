"""A street of three pipes, whose quantities can be worked out by hand."""

from tests.towns import design_lines

STREET = [[(0, 0), (50, 0)], [(50, 0), (130, 0)], [(130, 0), (170, 0)]]


def street(cost=None, people=(30, 45), **fields):
    """Level ground at 100 m. Mean depths of 1.2, 2.4 and 3.6 m, with a step of 0.6 m after the first pipe."""
    given = {
        "diameter_mm": [150, 150, 300],
        "invert_up_m": [98.95, 98.05, 96.8],
        "invert_down_m": [98.65, 97.15, 96.0],
    }
    settings = {"language": "en", "cost": cost or {}}
    return design_lines(STREET, lambda x, y: 100, settings, people=people, **given | fields)


def lines_of(design):
    """The lines of the sewers and manholes, by code."""
    return {line.code: line for line in design._system.budget.lines if line.group != "connections"}


def quantities_of(design):
    return {code: line.quantity for code, line in lines_of(design).items()}


def price_findings(design):
    return [finding for finding in design._system.findings if finding.code.startswith("price")]


def priced(folder, text, encoding="utf-8", **cost):
    (folder / "prices.csv").write_text(text, encoding)
    return street({"prices": str(folder / "prices.csv")} | cost)
