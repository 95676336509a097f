"""``sangis check``: hold given diameters and inverts against the rules."""

import argparse

from sangis_core.commands import design
from sangis_core.commands.console import run_and_report
from sangis_core.i18n import N_

HELP = N_("verify a network whose diameters and inverts are given, and resize nothing")

add_arguments = design.add_arguments


def run(arguments: argparse.Namespace) -> int:
    from sangis_core.pipeline import check_system

    return run_and_report(arguments, design.project_of(arguments), check_system)
