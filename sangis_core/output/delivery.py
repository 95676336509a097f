"""Move a run's files into the results folder, and lose nothing that is already there."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from sangis_core.errors import OutputError
from sangis_core.files import split_reference
from sangis_core.i18n import N_, _
from sangis_core.output import ledger as ledgers
from sangis_core.output.package_update import table_names, updating
from sangis_core.output.staging import duplicate, swapping
from sangis_core.project import PACKAGE_FILE, SETTINGS_TABLE, Project, paths_in

_Update = AbstractContextManager[Callable[[], None]]


def deliver(work: Path, outputs: list[str], folder: Path, project: Project, digest: str) -> list[str]:
    """Swap in the files of ``work/<output>``, all or none. Return what the user should be told."""
    before = ledgers.read_ledger(folder)
    after = {name: entry for name, entry in before.items() if entry.output not in outputs}
    remarks = list(_outdated(after, digest))
    changes: dict[str, Path | None] = dict.fromkeys(name for name in before if name not in after)
    for output in outputs:
        for path in sorted(path for path in (work / output).rglob("*") if path.is_file()):
            name = path.relative_to(work / output).as_posix()
            changes[name], after[name] = path, ledgers.Entry(output, digest, ledgers.fingerprint(path))

    inputs = list(_inputs(project))
    update: _Update = nullcontext(lambda: None)
    if (package := folder / PACKAGE_FILE).is_file() and (new := changes.get(PACKAGE_FILE)):
        update = _package_update(package, new, [layer for path, layer in inputs if _same(path, package)])
        del changes[PACKAGE_FILE]
    kept: dict[Path, Path | None] = {}
    for name in changes:
        if any(_same(path, folder / name) for path, _layer in inputs):
            raise _overwrites_input(folder / name)
        if ledgers.is_edited(folder, name, before):
            copy, spare = work / f"kept-{len(kept)}", ledgers.spare_name(folder / name, _("edited"))
            duplicate(folder / name, copy)
            kept[spare] = copy
            remarks.append(_("{file} had been edited, and was kept as {copy}.", file=name, copy=spare.name))

    ledgers.write_ledger(work, after)
    changes[ledgers.LEDGER_FILE] = work / ledgers.LEDGER_FILE
    moves = kept | {folder / name: new for name, new in changes.items()}
    with update as commit, swapping(moves, work / "earlier"):
        commit()
    return remarks


def _outdated(others: ledgers.Ledger, digest: str) -> Iterator[str]:
    if outputs := sorted({entry.output for entry in others.values() if entry.design != digest}):
        message = N_("These outputs in the folder come from other inputs and were not renewed: {names}.")
        yield _(message, names=", ".join(outputs))


def _inputs(project: Project) -> Iterator[tuple[Path, str]]:
    """Yield each file that the project reads, with the layer in it where one is named."""
    for reference in () if project.snapshot else paths_in(project.settings):
        path, layer = split_reference(project.folder, reference)
        yield path, (layer or "").lower()


def _same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _overwrites_input(path: Path) -> OutputError:
    return OutputError(
        _("{file} is an input and would be overwritten. Choose another folder.", file=str(path))
    )


def _package_update(package: Path, new: Path, input_layers: list[str]) -> _Update:
    """Refuse to replace a layer that is an input, or one in a package that SanGIS did not write."""
    old, fresh = table_names(package), table_names(new)
    if any(not layer or layer in fresh for layer in input_layers):
        raise _overwrites_input(package)
    if SETTINGS_TABLE not in old and (clash := old & fresh - {"layer_styles"}):
        message = _(
            "{file} was not written by SanGIS and has layers called {names}. Choose another folder.",
            file=str(package),
            names=", ".join(sorted(clash)),
        )
        raise OutputError(message)
    return updating(package, new)
