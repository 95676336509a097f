"""What the memo does with users' text, broken rules and large projects."""

from dataclasses import replace

import pytest

import sangis_core
from sangis_core.findings import Finding
from sangis_core.output.memo import writer
from sangis_core.output.memo.verdicts import Criterion, verdict
from sangis_core.pipeline import design_system
from tests.output.memo.reading import Written
from tests.samples import sample_system
from tests.towns import design_lines

pytestmark = pytest.mark.usefixtures("no_pictures")
STREET = [[(0, 0), (80, 0)], [(80, 0), (160, 0)]]
AWKWARD = '<script>"A & B"</script> {{ 7*7 }} {x} São João'


def street(settings=None, **fields):
    return design_lines(STREET, lambda x, y: 20.0, {"language": "en"} | (settings or {}), **fields)._system


def test_users_text_stays_text():
    text = f"{AWKWARD}\x00\x0b\x1b" + "long " * 70
    station = {"name": text, "ground_m": 5, "inflow": {"max_ls": 9}}
    station["force_main"] = {"outlet_level_m": 15, "reach": [{"length_m": 200}]}
    document = dict.fromkeys(("engineer", "client", "art"), text)
    written = Written(
        design_system(sangis_core.make_project({"name": text, "document": document, "station": [station]}))
    )
    assert not written.page.xpath("//script")
    assert all(each.count(AWKWARD) >= 8 and "\x1b" not in each for each in written.texts())
    assert written.word.core_properties.author.startswith(AWKWARD)


def test_the_engineer_is_blank_unless_given():
    blank, named = (Written(street({"document": given})) for given in ({}, {"engineer": "Test Name"}))
    where = "//dt[.='Responsible engineer:']/following-sibling::dd[1]"
    assert [each.text for each in blank.page.xpath(where)] == [None, None]
    assert [each.text for each in named.page.xpath(where)] == ["Test Name", "Test Name"]
    assert (blank.word.core_properties.author, named.texts()[0].count("Test Name")) == ("", 2)


def test_a_broken_rule_shows_in_the_checks_and_the_sheet():
    written = Written(street(diameter_mm=[150, 150], invert_up_m=[19.5, 17.9], invert_down_m=[18.0, 17.4]))
    checks = {row[0]: row for row in written.table("Checks of the network")}
    assert checks["Cover"][3:] == ["0.35\xa0m", "1-1", "1", "Does not comply"]
    assert checks["Velocity"][5:] == ["0", "Complies"]
    assert len(written.page.xpath("//table[@class='paired']//tr[@class='failed']")) == 2


def test_a_network_that_runs_uphill_has_no_worked_example():
    written = Written(street(diameter_mm=[150, 150], invert_up_m=[18.0, 18.1], invert_down_m=[18.1, 18.2]))
    assert not any(title.startswith("Worked example") for title in written.headings())
    assert written.table("Checks of the network")[0][-1] == "Does not comply"


def test_a_broken_limit_never_prints_as_equal():
    shown = verdict(Criterion("Velocity", "m/s", 0.5996, "≥", 0.6, met=False))
    assert (shown.value, shown.limit) == ("0.5996\xa0m/s", "≥\xa00.6000\xa0m/s")


def test_least_cost_and_checked_projects_say_so():
    assert "Least-cost design" in Written(street({"gravity": {"method": "least_cost"}})).headings()
    assert "Verification report" in Written(replace(street(), checked=True)).texts()[0]


def test_a_default_run_leaves_out_the_long_parts_and_says_so(monkeypatch):
    monkeypatch.setattr(writer, "MOST_STRETCHES", 10)
    monkeypatch.setattr(writer, "MOST_STATIONS", 0)
    short, whole = (Written(sample_system("sumare"), asked_by_name) for asked_by_name in (False, True))
    assert ["--outputs memo" in remark for remark in short.remarks] == [True, True]
    assert all(text.count("design.xlsx") == 2 for text in short.texts())
    assert not short.page.xpath("//table[@class='paired']") and len(short.word.inline_shapes) == 1
    assert whole.remarks == [] and len(whole.table("Calculation sheet of the sewer network")) == 68


def test_a_sheet_beyond_any_word_processor_is_left_out_even_when_asked_for(monkeypatch):
    monkeypatch.setattr(writer, "MOST_STRETCHES_ASKED", 1)
    written = Written(street())
    assert ["--outputs sheets" in remark for remark in written.remarks] == [True]
    assert not written.page.xpath("//table[@class='paired']")


def test_repeated_findings_are_grouped_and_hide_no_other():
    many = [Finding("cover_low", "error", f"T{i}", "Shallow.") for i in range(500)]
    system = replace(street(), findings=(*many, Finding("fill_high", "error", "X", "Full.")))
    rows = Written(system).table("Errors, warnings and notes")
    assert len(rows) == 7
    assert rows[5][2].startswith("Others of the same kind: 495. In: T5, T6")
    assert rows[6][1:3] == ["X", "Full."]
