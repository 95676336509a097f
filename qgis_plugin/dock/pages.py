"""The pages on which layers and settings are chosen."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QWidget

from sangis_core.workbench import DemandSettings, InputSettings, Settings, _

from ..draft import Draft
from ..forms.calculated import of_project
from ..forms.form import Form, Place
from ..values import EARLIER_DESIGNS, LAYER_FIELDS, fields_of
from ..widgets import Page, Section, column, hint_label, holder, row, text_label, tool_button
from .commands import Commands
from .fields_dialog import FieldsDialog
from .layer_picker import LayerPicker

if TYPE_CHECKING:
    from sangis_core.workbench import System

_FIRST_LAYERS = ("collectors", "terrain", "manholes", "force_mains")
_FIRST_DEMAND = ("population_initial", "population_final", "per_capita_l_day", "infiltration_ls_km")
_SHOWN_ELSEWHERE = ("format", "name", "input", "demand", "station", "layout")

LastSystem = Callable[[], "System | None"]


def _root(draft: Draft, system: LastSystem) -> Place:
    return Place(lambda: draft.values, draft.set_values, lambda: of_project(system()))


def _others(cls: type, shown: Collection[str]) -> list[str]:
    return [name for name in fields_of(cls) if name not in shown]


def _opened(title: str, *widgets: QWidget) -> Section:
    section = Section(title, lambda: holder(column(*widgets)))
    section.open()
    return section


class DataPage(Page):
    """All that a first design needs."""

    def __init__(self, draft: Draft, system: LastSystem) -> None:
        super().__init__()
        self._system = system
        self._draft, self._place = draft, _root(draft, system)

    def rebuild(self) -> None:
        draft, place = self._draft, self._place
        self.pickers = {key: LayerPicker(draft, key) for key in _FIRST_LAYERS}
        self.demand = Form(DemandSettings, place.key("demand"), _FIRST_DEMAND)
        self.fields_button = tool_button("mActionOpenTable", _("Fields…"), self._show_fields)
        self.fields_button.setToolTip(_("See which field of each layer is read as what, and change it"))
        rest = _others(DemandSettings, _FIRST_DEMAND)
        self.fill(
            _opened(_("Layers"), *self.pickers.values(), holder(row(self.fields_button, None))),
            _opened(_("Demand"), self.demand),
            Form(Settings, place, ["name"]),
            Section(_("More layers and options"), self._more_layers),
            Section(_("Years and coefficients"), lambda: Form(DemandSettings, place.key("demand"), rest)),
        )

    def _show_fields(self) -> None:
        dialog = FieldsDialog(self._draft, self._system(), self)
        dialog.exec()
        dialog.deleteLater()

    def _more_layers(self) -> QWidget:
        pickers = [LayerPicker(self._draft, key) for key in LAYER_FIELDS if key not in _FIRST_LAYERS]
        reading = Form(
            InputSettings,
            self._place.key("input"),
            _others(InputSettings, [*LAYER_FIELDS, *EARLIER_DESIGNS, "fields"]),
        )
        return holder(column(*pickers, reading))


class SettingsPage(Page):
    """Every other table of the project file."""

    def __init__(self, draft: Draft, system: LastSystem, commands: Commands) -> None:
        super().__init__()
        self._commands = commands
        self._draft, self._place = draft, _root(draft, system)

    def rebuild(self) -> None:
        self.form = Form(Settings, self._place, _others(Settings, _SHOWN_ELSEWHERE))
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.setFilePath(self._draft.chosen_results)
        self.folder.lineEdit().setPlaceholderText(_("'results', beside the project's layers"))
        self.folder.fileChanged.connect(self._draft.set_results)
        note = hint_label(_("An empty field takes the value shown in grey."))
        self.load_button = tool_button("mActionFileOpen", _("Load criteria"), self._commands.load_criteria)
        self.save_button = tool_button("mActionFileSave", _("Save criteria"), self._commands.save_criteria)
        files = holder(row(self.load_button, self.save_button, None))
        self.fill(files, note, self.form, text_label(_("Results folder")), self.folder)
