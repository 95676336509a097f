"""The language of the plugin's screens."""

from qgis.core import QgsApplication, QgsSettings

from sangis_core.workbench import LANGUAGES

_KEY = "sangis/language"
NAMES = {"pt-BR": "Português", "en": "English"}


def screen_language() -> str:
    """Return the user's choice. With none, it is Portuguese unless QGIS itself is in English."""
    chosen = QgsSettings().value(_KEY, "")
    if chosen in LANGUAGES:
        return chosen
    return "en" if QgsApplication.locale().startswith("en") else "pt-BR"


def choose_language(code: str) -> None:
    QgsSettings().setValue(_KEY, code)
