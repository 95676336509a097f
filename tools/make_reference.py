"""Write docs/reference.md from the declarations of the settings and the result layers."""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from sangis_core.figures import label_of
from sangis_core.i18n import using_language
from sangis_core.output.layers import LAYERS
from sangis_core.project.schema import alternatives, dump, hints
from sangis_core.project.settings.root import Settings

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
_KINDS = {bool: "true, false", int: "integer", float: "number", str: "text"}
_INTRODUCTION = """# Reference

Every key of `project.toml` and every field of the result layers. `make reference` writes this page from
the code. A key with no default is sized, or taken from the standard, when it is left out. Paths are
relative to the project file.

## project.toml
"""


def page() -> str:
    """Return the whole page."""
    lines = [_INTRODUCTION, *_settings(Settings, "", "Top level"), "## design.gpkg", ""]
    for name, layer in LAYERS.items():
        lines += [f"### `{name}`", "", "| Field | Meaning | Em português |", "| --- | --- | --- |"]
        lines += [*(f"| `{field.name}` | {_labels(field)} |" for field in layer.fields), ""]
    return "\n".join(lines)


def _labels(field: dataclasses.Field[Any]) -> str:
    with using_language("en"):
        english = label_of(field)
    with using_language("pt-BR"):
        return f"{english} | {label_of(field, with_unit=False)}"


def _table_in(hint: Any) -> tuple[Any, bool]:
    """Return the table that a setting holds, if any, and whether it is a list of them."""
    for kind in alternatives(hint):
        many = get_origin(kind) is tuple
        if dataclasses.is_dataclass(inner := get_args(kind)[0] if many else kind):
            return inner, many
    return None, False


def _values(field: dataclasses.Field[Any], hint: Any) -> str:
    words = []
    for kind in alternatives(hint):
        if get_origin(kind) is Literal:
            words += [f'`"{choice}"`' for choice in get_args(kind)]
        else:
            words.append(
                "our field = the file's"
                if get_origin(kind) is dict
                else "path"
                if kind is str and field.metadata["path"]
                else _KINDS.get(kind, "list")
            )
    signs = {"above": ">", "least": "≥", "most": "≤"}
    bounds = [
        f"{sign} {field.metadata[key]:g}" for key, sign in signs.items() if field.metadata[key] is not None
    ]
    return ", ".join(words + bounds)


def _default(field: dataclasses.Field[Any]) -> str:
    if field.default is dataclasses.MISSING:
        return "required"
    return (
        "" if field.default in (None, "", ()) else f"`{json.dumps(dump(field.default), ensure_ascii=False)}`"
    )


def _settings(table: Any, key: str, title: str, seen: dict[Any, str] | None = None) -> Iterator[str]:
    seen = {} if seen is None else seen
    yield from (f"### {title}", "")
    if seen.setdefault(table, title) != title:
        yield from (f"The same keys as {seen[table]}.", "")
        return
    yield from ("| Key | Values | Default | Meaning | Em português |", "| --- | --- | --- | --- | --- |")
    inner = {field.name: _table_in(hints(table)[field.name]) for field in dataclasses.fields(table)}
    for field in dataclasses.fields(table):
        if inner[field.name][0] is None:
            values = _values(field, hints(table)[field.name])
            yield f"| `{field.name}` | {values} | {_default(field)} | {_labels(field)} |"
    yield ""
    for name, (child, many) in inner.items():
        if child is not None:
            yield from _settings(
                child, f"{key}{name}.", f"`[[{key}{name}]]`" if many else f"`[{key}{name}]`", seen
            )


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
