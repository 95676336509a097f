"""What a program may rely on never goes away. `python -m tests.test_public_names` records new names."""

import argparse
import dataclasses
import inspect
import json
from pathlib import Path
from typing import Literal, get_args, get_origin

import sangis_core
from sangis_core import cli
from sangis_core.output.layers import LAYERS
from sangis_core.project.schema import alternatives, hints
from sangis_core.project.settings.root import Settings

RECORD = Path(__file__).with_name("public_names.json")


def api():
    yield "api", sangis_core.__all__
    for name in sangis_core.__all__:
        thing = getattr(sangis_core, name)
        if inspect.isfunction(thing):
            yield f"api {name}", inspect.signature(thing).parameters
    for kind in (sangis_core.Design, sangis_core.Layout):
        yield f"api {kind.__name__}", [name for name in vars(kind) if name[0] != "_"]
        yield f"api {kind.__name__}.write", inspect.signature(kind.write).parameters
    yield "api Finding", [field.name for field in dataclasses.fields(sangis_core.Finding)]


def flags():
    (commands,) = (action for action in cli._parser()._actions if action.nargs == argparse.PARSER)
    for name, parser in commands.choices.items():
        yield f"command {name}", [flag for action in parser._actions for flag in action.option_strings]


def keys(table=Settings, path="project"):
    names = []
    for name, hint in hints(table).items():
        names.append(name)
        for kind in alternatives(hint):
            inner = get_args(kind)[0] if get_origin(kind) is tuple else kind
            if dataclasses.is_dataclass(inner):
                yield from keys(inner, f"{path}.{name}")
            elif get_origin(inner) is Literal:
                names += [f"{name}={choice}".replace(" ", "_") for choice in get_args(inner)]
    yield path, names


def public_names():
    layers = ((f"layer {name}", [field.name for field in layer.fields]) for name, layer in LAYERS.items())
    return {group: set(names) for group, names in (*api(), *flags(), *keys(), *layers)}


def recorded():
    return {group: set(names.split()) for group, names in json.loads(RECORD.read_bytes()).items()}


def beyond(some, others):
    return {group: more for group, names in some.items() if (more := names - others.get(group, set()))}


def test_no_public_name_has_gone():
    assert not beyond(recorded(), public_names())


def test_every_public_name_is_on_record():
    assert not beyond(public_names(), recorded()), "run `python -m tests.test_public_names`"


if __name__ == "__main__":
    old, new = recorded(), public_names()
    both = {
        group: " ".join(sorted({*old.get(group, ()), *new.get(group, ())})) for group in sorted(old | new)
    }
    RECORD.write_text(json.dumps(both, indent=1, ensure_ascii=False) + "\n", "utf-8")
