"""A run that fails, is stopped or is killed leaves the inputs and the earlier results whole."""

import errno
import os
import signal
import sqlite3
from contextlib import closing

import pytest

import sangis_core
from sangis_core import OutputError
from sangis_core.output import results
from sangis_core.output.staging import workplace
from sangis_core.survey import compat
from tests.output.folders import OUTPUTS, content, lengths, run_python, small_design
from tests.towns import design_lines, line_frame, make_town, point_frame

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), OutputError)],
)
def test_a_writer_that_fails_changes_nothing(earlier, monkeypatch, fault, seen):
    def fail(system, job):
        raise fault

    before = content(earlier)
    monkeypatch.setattr(results, "write", fail)
    with pytest.raises(seen):
        small_design(60).write(earlier, OUTPUTS)
    assert content(earlier) == before


def test_a_program_that_holds_the_package_open_sees_the_new_results(earlier):
    with closing(sqlite3.connect(earlier / "design.gpkg")) as viewer:
        viewer.execute("pragma journal_mode = wal")
        assert viewer.execute("select length_m from stretches").fetchall() == [(50,)]
        small_design(60).write(earlier, "gpkg")
        assert viewer.execute("select length_m from stretches").fetchall() == [(60,)]
        assert viewer.execute("select maxx - minx from rtree_stretches_geom").fetchone()[0] == pytest.approx(
            60, abs=0.1
        )


@posix_only
@pytest.mark.parametrize(
    "moment", ["sangis_core.output.results.write", "sangis_core.output.delivery.write_journal"]
)
def test_a_kill_leaves_the_earlier_results_and_the_next_run_clears_up(earlier, moment):
    before = content(earlier)
    code = f"""
import os, signal, sys, {moment.rpartition(".")[0]}
from tests.output.folders import OUTPUTS, small_design
{moment} = lambda *arguments: os.kill(os.getpid(), signal.SIGKILL)
small_design(60).write(sys.argv[1], OUTPUTS)"""
    assert run_python(code, earlier).returncode == -signal.SIGKILL
    assert lengths(earlier) == [50]
    assert {name: (earlier / name).read_bytes() for name in before} == before
    small_design(60).write(earlier, OUTPUTS)
    assert (lengths(earlier), content(earlier).keys()) == ([60], before.keys())


@posix_only
def test_a_disk_that_fills_while_the_package_is_written(earlier, tmp_path):
    before = content(earlier)
    code = """
import resource, sys
from sangis_core.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))
sys.exit(main(["design", sys.argv[1], "-o", sys.argv[2], "--outputs", "gpkg,json", "--language", "en"]))"""
    run = run_python(code, make_town(600).write(tmp_path / "town"), earlier)
    assert (run.returncode, content(earlier)) == (2, before)
    assert "cannot be written" in run.stderr and "Traceback" not in run.stderr


def test_two_runs_do_not_share_a_folder(earlier):
    with workplace(earlier), pytest.raises(OutputError, match="another run"):
        small_design(60).write(earlier, "json")


def test_a_users_layer_and_files_survive(earlier):
    compat.write_frame(point_frame([(1, 2)], note=["mine"]), earlier / "design.gpkg", "notes", "Point")
    (earlier / "letter.txt").write_text("mine")
    small_design(60).write(earlier, OUTPUTS)
    assert list(compat.read_frame(earlier / "design.gpkg", "notes").note) == ["mine"]
    assert (lengths(earlier), (earlier / "letter.txt").read_text()) == ([60], "mine")


def test_an_edited_document_is_kept_and_an_untouched_one_is_replaced(earlier):
    assert small_design(60).write(earlier, OUTPUTS) == []
    (earlier / "design.xlsx").write_bytes(b"an afternoon of work")
    (remark,) = small_design(70).write(earlier, OUTPUTS)
    assert "design.edited-1.xlsx" in remark
    assert (earlier / "design.edited-1.xlsx").read_bytes() == b"an afternoon of work"
    assert (earlier / "design.xlsx").read_bytes()[:2] == b"PK"


def test_outputs_left_from_other_inputs_are_named(earlier):
    assert small_design(50).write(earlier, "json") == []
    (remark,) = small_design(60).write(earlier, "json")
    assert remark.endswith("gpkg, sheets.")


def test_the_files_of_a_station_that_is_gone_are_removed(tmp_path):
    for name in ("A", "B"):
        lines, mains = [[(0, 0), (50, 0)]], [[(50, 0), (0, 300)]]
        design_lines(
            [*lines, [(0, 300), (50, 300)]], lambda x, y: 100 + y / 50, mains=mains, stations=[name]
        ).write(tmp_path, "epanet")
    assert [path.name for path in tmp_path.glob("*.inp")] == ["B.epanet.inp"]


@pytest.mark.parametrize(
    ("layer", "message"), [("stretches", "is an input"), ("mine", "not written by SanGIS")]
)
def test_an_input_or_a_foreign_package_is_never_overwritten(tmp_path, layer, message):
    compat.write_frame(line_frame([[(0, 0), (50, 0)]]), tmp_path / "design.gpkg", layer, "LineString")
    manholes = point_frame([(0, 0), (50, 0)], ground_m=[100, 99])
    compat.write_frame(manholes, tmp_path / "design.gpkg", "manholes", "Point")
    settings = {"input": {"collectors": f"design.gpkg|layername={layer}"}}
    settings["demand"] = {"population_initial": 10, "population_final": 20}
    design, before = (
        sangis_core.design(sangis_core.make_project(settings, tmp_path, manholes=manholes)),
        content(tmp_path),
    )
    with pytest.raises(OutputError, match=message):
        design.write(tmp_path, "gpkg,json")
    assert content(tmp_path) == before
