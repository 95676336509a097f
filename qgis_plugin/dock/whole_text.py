"""Rows of a list that show all their text. Qt wraps it as if there were no icon, and cuts the last line."""

from qgis.PyQt.QtCore import QModelIndex, QRect, QSize, Qt
from qgis.PyQt.QtGui import QFontMetrics, QPainter
from qgis.PyQt.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

_ICON_PX, _MARGIN_PX = 16, 3
_ROLE, _WRAP = Qt.ItemDataRole, int(Qt.TextFlag.TextWordWrap)


def _indent(index: QModelIndex) -> int:
    return _MARGIN_PX + (_ICON_PX + 2 * _MARGIN_PX if index.data(_ROLE.DecorationRole) else 0)


class WholeText(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        view, metrics = self.parent(), QFontMetrics(index.data(_ROLE.FontRole) or option.font)
        width = (
            view.width()
            - view.verticalScrollBar().sizeHint().width()
            - 2 * (view.frameWidth() + view.spacing())
        )
        box = metrics.boundingRect(0, 0, width - _indent(index) - _MARGIN_PX, 0, _WRAP, index.data())
        return QSize(width, max(box.height(), _ICON_PX) + 2 * _MARGIN_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        row, palette = option.rect, option.palette
        is_chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        if background := palette.highlight() if is_chosen else index.data(_ROLE.BackgroundRole):
            painter.fillRect(row, background)
        if icon := index.data(_ROLE.DecorationRole):
            icon.paint(painter, QRect(row.left() + _MARGIN_PX, row.top() + _MARGIN_PX, _ICON_PX, _ICON_PX))
        painter.setFont(index.data(_ROLE.FontRole) or option.font)
        painter.setPen((palette.highlightedText() if is_chosen else palette.text()).color())
        painter.drawText(row.adjusted(_indent(index), _MARGIN_PX, -_MARGIN_PX, 0), _WRAP, index.data())
        painter.restore()
