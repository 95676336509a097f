"""Settings as the text of a project file."""

from collections.abc import Mapping

from sangis_core.project.settings import FORMAT


def project_text(values: Mapping[str, object]) -> str:
    """Return tables of settings as TOML, with the format's number first.

    >>> project_text({"name": "Vila"}).splitlines()[1:]
    ['name = "Vila"']
    """
    import tomli_w

    return tomli_w.dumps({"format": FORMAT, **values})
