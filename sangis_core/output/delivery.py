"""Hand a run's files to the results folder: refuse what would lose data, and tell what was held back."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sangis_core.disk import same_file
from sangis_core.errors import OutputError
from sangis_core.files import split_reference
from sangis_core.i18n import N_, _
from sangis_core.output import ledger as ledgers
from sangis_core.output.package_update import table_names
from sangis_core.output.staging import unfinished
from sangis_core.output.swap import Swapped, swap, write_journal
from sangis_core.project import PACKAGE_FILE, SETTINGS_TABLE, Project, paths_in

_READ_BY_PROGRAMS = (PACKAGE_FILE, "results.json")
"""A program would take the old file for the new result, so these fail the run when they are held."""


def deliver(work: Path, outputs: list[str], folder: Path, project: Project, digest: str) -> list[str]:
    """Swap in the files of ``work/<output>``. Return what the user should be told."""
    remarks: list[str] = []
    for earlier in unfinished(folder):
        with suppress(ValueError):  # a journal that the disk lost
            remarks += _kept(swap(earlier, folder))
    files = {
        path.relative_to(work / output).as_posix(): ledgers.Entry(output, digest, ledgers.fingerprint(path))
        for output in outputs
        for path in sorted((work / output).rglob("*"))
        if path.is_file()
    }
    before = ledgers.read_ledger(folder)
    others = {name: entry for name, entry in before.items() if entry.output not in outputs}
    _guard_inputs(folder, {*files, *before.keys() - others.keys()}, work, project)
    try:
        write_journal(work, outputs, files)
    finally:  # once the journal exists, even Ctrl-C waits
        swapped = swap(work, folder)
    if swapped.locked.keys() & _READ_BY_PROGRAMS:
        raise OutputError("\n".join([*_held(swapped), *_kept(swapped), _("The other results were renewed.")]))
    return [*_outdated(others, digest), *remarks, *_kept(swapped), *_held(swapped)]


def _kept(swapped: Swapped) -> Iterator[str]:
    for name, copy in swapped.edited.items():
        yield _("{file} had been edited, and was kept as {copy}.", file=name, copy=copy)


def _held(swapped: Swapped) -> Iterator[str]:
    for name, beside in swapped.locked.items():
        message = _(
            "{file} is open in another program or is read-only, and still holds the EARLIER results. "
            "Close or unlock it, and run again.",
            file=name,
        )
        yield " ".join([message, _("The new one is {file}.", file=beside)]) if beside else message


def _outdated(others: ledgers.Ledger, digest: str) -> Iterator[str]:
    if outputs := sorted({entry.output for entry in others.values() if entry.design != digest}):
        message = N_("These outputs in the folder come from other inputs and were not renewed: {names}.")
        yield _(message, names=", ".join(outputs))


def _guard_inputs(folder: Path, names: set[str], work: Path, project: Project) -> None:
    inputs = list(_inputs(project))
    for name in sorted(names):
        layers = [layer for path, layer in inputs if same_file(path, folder / name)]
        if name == PACKAGE_FILE and (folder / name).is_file():
            _guard_package(folder / name, work / "gpkg" / name, layers)
        elif layers:
            raise _overwrites_input(folder / name)


def _inputs(project: Project) -> Iterator[tuple[Path, str]]:
    """Yield each file that the project reads, with the layer in it where one is named."""
    # The previous design is most often the very one to replace, and lives on in the new package.
    settings = replace(project.settings, input=replace(project.settings.input, previous=None))
    for reference in () if project.snapshot else paths_in(settings):
        path, layer = split_reference(project.folder, reference)
        yield path, (layer or "").lower()


def _overwrites_input(path: Path) -> OutputError:
    return OutputError(
        _("{file} is an input and would be overwritten. Choose another folder.", file=str(path))
    )


def _guard_package(package: Path, new: Path, input_layers: list[str]) -> None:
    """Refuse to replace a layer that is an input, or one in a package that SanGIS did not write."""
    fresh = table_names(new)
    if any(not layer or layer in fresh for layer in input_layers):
        raise _overwrites_input(package)
    old = table_names(package)
    if SETTINGS_TABLE not in old and (clash := old & fresh - {"layer_styles"}):
        message = _(
            "{file} was not written by SanGIS and has layers called {names}. Choose another folder.",
            file=str(package),
            names=", ".join(sorted(clash)),
        )
        raise OutputError(message)
