"""A small design, and ways to look at the folder that it is written to."""

import json
import subprocess
import sys

import openpyxl

from sangis_core.survey import compat
from tests.samples import ROOT
from tests.towns import design_lines

OUTPUTS = "gpkg,json,sheets"


def small_design(length_m):
    return design_lines([[(0, 0), (length_m, 0)]], lambda x, y: 100 - 0.02 * x)


def content(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def lengths(folder):
    return list(compat.read_frame(folder / "design.gpkg", "stretches").length_m)


def json_length(folder):
    return json.loads((folder / "results.json").read_bytes())["network"]["length_m"]


def workbook_length(path):
    rows = openpyxl.load_workbook(path).worksheets[0].values
    header = next(row for row in rows if "Length (m)" in row)
    return next(rows)[header.index("Length (m)")]


def run_python(code, *arguments):
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        cwd=ROOT,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
