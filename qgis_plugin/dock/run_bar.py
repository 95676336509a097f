"""The buttons that run the design, and the line that says how the results stand."""

from qgis.PyQt.QtWidgets import QCheckBox, QProgressBar, QPushButton, QSizePolicy, QStackedLayout, QWidget

from sangis_core.workbench import _

from ..widgets import AMBER, BLUE, RED, column, holder, row, text_label
from .runs import Runs

_RUN_STYLE = f"""
QPushButton {{ background: {BLUE}; color: white; font-weight: bold;
    border: none; border-radius: 4px; padding: 8px }}
QPushButton:hover, QPushButton:focus {{ background: #2a76c0 }}"""


class RunBar(QWidget):
    def __init__(self, runs: Runs) -> None:
        super().__init__()
        self._runs = runs
        self.run_button, self.check_button = QPushButton(_("Run the design")), QPushButton(_("Check only"))
        self.run_button.setStyleSheet(_RUN_STYLE)
        self.check_button.setToolTip(_("Check an existing network"))
        self.check_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Minimum)
        self.progress, self.cancel_button, self.state = QProgressBar(), QPushButton(_("Cancel")), text_label()
        self.cancel_button.clicked.connect(runs.cancel)
        self.automatic = QCheckBox(_("Redesign after each edit"))
        self.automatic.setChecked(runs.is_automatic)
        self.automatic.toggled.connect(runs.set_automatic)
        # One takes the other's place, so that nothing jumps while the user draws.
        self._modes = QStackedLayout()
        self._modes.addWidget(holder(row(self.run_button, self.check_button)))
        self._modes.addWidget(holder(row(self.progress, self.cancel_button)))
        self.setLayout(column(self.state, self._modes, self.automatic))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        runs.changed.connect(self._show)
        runs.advanced.connect(lambda percent: self.progress.setValue(round(percent)))
        runs.stepped.connect(self.progress.setFormat)

    def _show(self) -> None:
        runs, text, colour = self._runs, "", AMBER
        self._modes.setCurrentIndex(runs.task is not None and not runs.is_reopening)
        if runs.is_reopening:
            text, colour = _("Reading the last results…"), BLUE
        elif runs.is_pending:
            text = self.state.text() if runs.outcome else ""
            colour = RED if runs.has_failed else AMBER
        elif runs.has_failed:
            text, colour = _("The design did not run. See Results."), RED
        elif runs.is_stale:
            text = _("The results are out of date.")
        self.state.setText(text)
        self.state.setStyleSheet(f"color: {colour}; font-weight: bold")
        self.state.setVisible(bool(text))
