"""Text for users: English in the code, Brazilian Portuguese in ``locale/pt_BR/*.po``."""

import gettext
import io
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

Language = Literal["pt-BR", "en"]
LANGUAGES: tuple[str, ...] = get_args(Language)
CATALOGUE_FOLDER = Path(__file__).parent / "locale" / "pt_BR"

_language: ContextVar[str] = ContextVar("language", default="pt-BR")


def language() -> str:
    """Return the language in use in this thread."""
    return _language.get()


def set_language(code: str) -> None:
    """Use a language in this thread from now on."""
    _language.set(code)


@contextmanager
def using_language(code: str | None) -> Iterator[None]:
    """Use a language inside a block; ``None`` keeps the present one."""
    token = _language.set(code or language())
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str, /, **values: Any) -> str:
    """Translate a message and fill its ``{fields}``. Floats take the language's decimal mark."""
    text = _portuguese(message) if language() == "pt-BR" else message
    return _FORMATTER.vformat(text, (), values) if values else text


def N_(message: str) -> str:
    """Mark a message that is translated later, when it is shown."""
    return message


def number(value: float, decimals: int = 2, *, grouped: bool = False) -> str:
    """Write a number in the language's style.

    >>> with using_language("pt-BR"):
    ...     number(1234.5, 1), number(1234.5, grouped=True), number(-0.001)
    ('1234,5', '1.234,50', '0,00')
    """
    return _localise(format(value, f"z{',' if grouped else ''}.{decimals}f"))


def _localise(text: str) -> str:
    return text.translate(_SWAP_MARKS) if language() == "pt-BR" else text


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, str) or not (format_spec or isinstance(value, float)):
            return format(value, format_spec)
        return _localise(format(value, format_spec or ".10g"))


_SWAP_MARKS = str.maketrans(".,", ",.")
_FORMATTER = _Formatter()


@cache
def _catalogue(path: Path) -> gettext.GNUTranslations:
    # Compiled in memory, so that neither the repository nor the plugin's zip holds a binary.
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(path)).to_binary()))


@cache
def _catalogue_paths() -> list[Path]:
    # The command's own text comes first: its help then needs no other catalogue.
    return sorted(CATALOGUE_FOLDER.glob("*.po"), key=lambda path: (path.stem != "commands", path.stem))


@cache
def _portuguese(message: str) -> str:
    for path in _catalogue_paths() if message else ():
        if (text := _catalogue(path).gettext(message)) != message:
            return text
    return message
