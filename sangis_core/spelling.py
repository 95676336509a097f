"""What to offer for a word that is not known."""

import difflib
from collections.abc import Iterable

from sangis_core.i18n import _


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or lists them all."""
    by_case = {name.lower(): name for name in known}
    close = [name for name in by_case if name.startswith(word.lower() + "_")]
    close = close or difflib.get_close_matches(word.lower(), by_case, 1, 0.5)
    if close:
        return _("Did you mean '{name}'?", name=by_case[close[0]])
    return _("Choose from: {names}.", names=", ".join(by_case.values()))
