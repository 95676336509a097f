"""Results are renewed past files that are held, and a swap that is stopped is carried to its end."""

import ctypes
import errno
import os
import sqlite3
import stat
import threading
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pytest

from sangis_core import OutputError, disk
from sangis_core.cli import main
from tests.output.folders import (
    OUTPUTS,
    content,
    json_length,
    lengths,
    run_python,
    small_design,
    workbook_length,
)
from tests.towns import make_town

FILES = {".sangis.json", "design.gpkg", "results.json", "design.xlsx"}


@contextmanager
def held_by_excel(path):
    """On Windows, open a file as Excel does. Elsewhere, forbid what Windows then forbids."""
    if os.name == "nt":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateFileW.restype = ctypes.c_void_p
        read_and_write, share_reading, existing = 0xC0000000, 1, 3
        handle = kernel.CreateFileW(
            str(path), ctypes.c_uint32(read_and_write), share_reading, None, existing, 0, None
        )
        assert handle != ctypes.c_void_p(-1).value
        try:
            yield
        finally:
            kernel.CloseHandle(ctypes.c_void_p(handle))
        return

    holding = True

    def guarded(action):
        def attempt(*arguments, **options):
            if path in arguments and holding:
                raise PermissionError(errno.EACCES, "in use", str(path))
            return action(*arguments, **options)

        return attempt

    with pytest.MonkeyPatch.context() as patch:
        for name in ("replace", "rename", "unlink"):
            patch.setattr(Path, name, guarded(getattr(Path, name)))
        yield
    holding = False


@contextmanager
def read_only(path):
    path.chmod(stat.S_IREAD)
    yield
    path.chmod(stat.S_IREAD | stat.S_IWRITE)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(disk, "_PAUSES_S", (0.01,))
    monkeypatch.setattr("sangis_core.output.package_update._BUSY_WAIT_S", 0)


@pytest.mark.parametrize("hold", [held_by_excel, read_only])
def test_a_held_workbook_is_named_and_blocks_nothing(earlier, impatient, hold):
    with hold(earlier / "design.xlsx"):
        (remark,) = small_design(60).write(earlier, OUTPUTS)
        assert remark.startswith("design.xlsx is open") and remark.endswith("design.new.xlsx.")
        assert (lengths(earlier), json_length(earlier)) == ([60], 60)
        assert [workbook_length(earlier / name) for name in ("design.xlsx", "design.new.xlsx")] == [50, 60]
        (remark,) = small_design(70).write(earlier, "gpkg,json")
        assert remark.endswith("not renewed: sheets.") and lengths(earlier) == [70]
    assert small_design(80).write(earlier, OUTPUTS) == []
    assert (set(content(earlier)), workbook_length(earlier / "design.xlsx")) == (FILES, 80)


def test_edits_in_a_held_workbook_are_kept_once_it_is_closed(earlier, impatient):
    (earlier / "design.xlsx").write_bytes(b"an afternoon of work")
    with held_by_excel(earlier / "design.xlsx"):
        small_design(60).write(earlier, OUTPUTS)
    small_design(60).write(earlier, OUTPUTS)
    assert set(content(earlier)) == {*FILES, "design.edited-1.xlsx"}
    assert content(earlier)["design.edited-1.xlsx"] == b"an afternoon of work"


def test_a_brief_hold_is_waited_for(earlier):
    design = small_design(60)
    with ExitStack() as hold:
        hold.enter_context(held_by_excel(earlier / "results.json"))
        scanner = threading.Timer(0.2, hold.close)
        remarks = design.write(earlier, "json", progress=lambda done, step: done == 1 and scanner.start())
        scanner.join()
    assert json_length(earlier) == 60 and not any("is open" in remark for remark in remarks)


@contextmanager
def being_edited(package):
    with closing(sqlite3.connect(package, isolation_level=None)) as other:
        other.execute("begin immediate")
        yield


@pytest.mark.parametrize(
    ("name", "hold"),
    [("results.json", held_by_excel), ("design.gpkg", being_edited), ("design.gpkg", read_only)],
)
def test_a_held_file_that_programs_read_fails_the_run(earlier, impatient, name, hold):
    before = content(earlier)[name]
    with hold(earlier / name), pytest.raises(OutputError, match=rf"{name} is open.*EARLIER"):
        small_design(60).write(earlier, OUTPUTS)
    assert (content(earlier)[name], workbook_length(earlier / "design.xlsx")) == (before, 60)
    assert small_design(70).write(earlier, OUTPUTS) == []
    assert (set(content(earlier)), lengths(earlier)) == (FILES, [70])


def test_what_an_earlier_run_could_not_delete_is_no_obstacle(earlier):
    for name in ("files/earlier", "0"):
        (left := earlier / ".sangis-work" / name).mkdir(parents=True)
        (left / "0").write_text("a backup")
    with held_by_excel(left / "0"):
        assert small_design(60).write(earlier, OUTPUTS) == []
    small_design(70).write(earlier, OUTPUTS)
    assert set(content(earlier)) == FILES


def stop_at(monkeypatch, name, *, after):
    replace, stops = Path.replace, [KeyboardInterrupt]

    def interrupted(path, target):
        if target.name != name or not stops:
            return replace(path, target)
        if after:
            replace(path, target)
        raise stops.pop()

    monkeypatch.setattr(Path, "replace", interrupted)


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("name", ["results.json", "design.xlsx", ".sangis.json"])
def test_ctrl_c_in_the_swap_waits_for_its_end(earlier, monkeypatch, name, after):
    stop_at(monkeypatch, name, after=after)
    with pytest.raises(KeyboardInterrupt):
        small_design(60).write(earlier, OUTPUTS)
    assert (lengths(earlier), json_length(earlier), workbook_length(earlier / "design.xlsx")) == (
        [60],
        60,
        60,
    )
    assert small_design(70).write(earlier, OUTPUTS) == []
    assert set(content(earlier)) == FILES


@pytest.mark.parametrize(
    ("name", "after", "said", "saved"),
    [
        ("journal.json", False, "untouched", False),
        ("journal.json", True, "were saved", True),
        ("results.json", False, "were saved", True),
    ],
)
def test_the_command_says_truly_what_ctrl_c_left(
    earlier, tmp_path, monkeypatch, capsys, name, after, said, saved
):
    town = make_town(6).write(tmp_path / "town")
    stop_at(monkeypatch, name, after=after)
    assert main(["design", str(town), "-o", str(earlier), "--outputs", "gpkg,json"]) == 130
    assert said in capsys.readouterr().err
    assert (lengths(earlier) != [50], json_length(earlier) != 50, set(content(earlier))) == (
        saved,
        saved,
        FILES,
    )


def test_the_run_after_a_kill_finishes_the_swap(earlier):
    code = """
import os, pathlib, sys
from sangis_core.i18n import set_language
from tests.output.folders import OUTPUTS, small_design
replace = pathlib.Path.replace
pathlib.Path.replace = lambda old, new: os._exit(9) if new.name == sys.argv[2] else replace(old, new)
set_language("en")
small_design(int(sys.argv[3])).write(sys.argv[1], OUTPUTS)"""
    for name, length_m in (("design.xlsx", 60), (".sangis.json", 70)):
        assert run_python(code, earlier, name, length_m).returncode == 9
        assert small_design(length_m).write(earlier, "json") == []
        assert (set(content(earlier)), workbook_length(earlier / "design.xlsx")) == (FILES, length_m)
