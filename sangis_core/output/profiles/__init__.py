"""Profiles of collectors and force mains: described once, then laid out on sheets or in a live view."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.output.profiles.model import estaca
    from sangis_core.output.profiles.sheets import albums
    from sangis_core.output.profiles.view import ProfileView, draw_main, draw_path
    from sangis_core.output.profiles.wording import estaca_text, manhole_name, pipe_text, step_text
else:
    __getattr__ = door(__name__)
