"""The templates of both formats. They escape every text, and drop what XML cannot hold."""

import base64
import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sangis_core.i18n import _
from sangis_core.output.memo.equations import mathml, omml

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Put a space in place of each control character.

    >>> printable("PV\x0b1")
    'PV 1'
    """
    return _UNPRINTABLE.sub(" ", text)


def render(template: str, **context: object) -> bytes:
    """Fill a template, in the language in use."""
    words = {
        "contents": _("Contents"),
        "table": _("Table"),
        "figure": _("Figure"),
        "where": _("where:"),
        "page": _("Page"),
        "digest": _("Digest of the inputs (SHA-256)"),
    }

    return printable(_environment().get_template(template).render(words=words, **context)).encode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": mathml, "omml": omml, "kind": lambda block: type(block).__name__}
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.globals["zip"] = zip
    return environment
