"""Small pieces that the screens share."""

import textwrap
from collections.abc import Callable
from typing import TypeAlias

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QIcon, QWheelEvent
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sangis_core.workbench import _

from .environment import FOLDER

BLUE, RED, AMBER, GREEN = "#1f5f9e", "#c62828", "#b96f00", "#2e7d32"
SEVERITY_ICONS = {"error": "error", "warning": "mIconWarning", "note": "mIconInfo"}
_HEADING_LETTERS = 34
"""What a heading holds on one line of a narrow panel. A button would cut the rest."""

Piece: TypeAlias = QWidget | QLayout | None


def icon(name: str) -> QIcon:
    """Return one of our icons, or else one of QGIS's."""
    own = FOLDER / "icons" / f"{name}.svg"
    return QIcon(str(own)) if own.exists() else QgsApplication.getThemeIcon(f"/{name}.svg")


def text_label(text: str = "", style: str = "") -> QLabel:
    """Return a label that wraps, and never reads a user's text as markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setStyleSheet(style)
    return label


def hint_label(text: str = "") -> QLabel:
    return text_label(text, "color: #777")


def tool_button(
    name: str, text: str, action: Callable[[], object] | None = None, *, labelled: bool = True
) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(name))
    button.setIconSize(QSize(20, 20) if labelled else QSize(16, 16))
    button.setText(text)
    button.setToolTip(text)
    button.setAutoRaise(True)
    if labelled:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if action:
        button.clicked.connect(lambda: action())
    return button


def menu_button(name: str, text: str, menu: QMenu) -> QToolButton:
    button = tool_button(name, text)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def dialog_buttons(dialog: QDialog) -> QDialogButtonBox:
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def _filled(layout: QBoxLayout, items: tuple[Piece, ...], margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def row(*items: Piece, margin: int = 0) -> QBoxLayout:
    """Lay out widgets and layouts side by side. ``None`` takes up the spare room."""
    return _filled(QHBoxLayout(), items, margin)


def column(*items: Piece, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin)


def holder(layout: QBoxLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def clear(layout: QBoxLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


class StaleNote(QLabel):
    """Says that what stands beside it is out of date."""

    def __init__(self) -> None:
        super().__init__(_("Out of date"))
        self.setStyleSheet(
            f"background: {AMBER}; color: white; font-weight: bold; padding: 2px 6px; border-radius: 4px"
        )
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.hide()


class Page(QScrollArea):
    """A column that scrolls, and whose content can be made anew."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.content = column()
        self.setWidget(holder(column(self.content, None, margin=6)))

    def fill(self, *widgets: QWidget) -> None:
        clear(self.content)
        for widget in widgets:
            self.content.addWidget(widget)


class Choice(QComboBox):
    """A list that fits a narrow panel, and that scrolling past does not change."""

    def __init__(self) -> None:
        super().__init__()
        make_narrow(self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def make_narrow(box: QComboBox) -> None:
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)


class Section(QWidget):
    """A heading that folds. Its body is made when it is first opened."""

    def __init__(self, title: str, make_body: Callable[[], QWidget], *extras: QWidget) -> None:
        super().__init__()
        self._make_body, self.body = make_body, None
        self.heading = QToolButton()
        self.heading.setText(textwrap.fill(title, _HEADING_LETTERS - 9 * len(extras)).replace("&", "&&"))
        self.heading.setCheckable(True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setIconSize(QSize(12, 12))
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.heading.setStyleSheet(
            "QToolButton { border: none; border-radius: 3px; padding: 4px; font-weight: bold;"
            " background: rgba(31, 95, 158, 28) } QToolButton:hover, QToolButton:focus"
            " { background: rgba(31, 95, 158, 60) }"
        )
        self.heading.toggled.connect(self._fold)
        self._inside = column()
        self._inside.setContentsMargins(8, 0, 0, 0)
        top = row(*extras)
        top.insertWidget(0, self.heading, 1)
        self.setLayout(column(top, self._inside))
        self._fold(False)

    def open(self) -> QWidget:
        """Unfold, and return the body."""
        self.heading.setChecked(True)
        return self.body

    def _fold(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        if is_open and self.body is None:
            self.body = self._make_body()
            self._inside.addWidget(self.body)
        if self.body is not None:
            self.body.setVisible(is_open)
