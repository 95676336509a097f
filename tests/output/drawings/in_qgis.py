"""Run by test_print_layout.py in a process of its own: make a layout, reopen its project and export it."""

import json
import os
import sys
from pathlib import Path


def main(folder):
    from qgis.core import (
        QgsApplication,
        QgsLayoutExporter,
        QgsLayoutItemPicture,
        QgsProject,
        QgsRenderContext,
    )

    application = QgsApplication([], True)
    application.initQgis()
    from qgis_plugin.jobs import Outcome
    from qgis_plugin.print_layout import SheetChoice, make_layout
    from tests.output.drawings import cases

    project = QgsProject.instance()
    outcome = Outcome(cases.town(), folder, [], "", [])
    make_layout(project, outcome, SheetChoice("A3", 1000), stale=True)
    make_layout(project, outcome, SheetChoice("A0", 500))
    project.write(str(folder / "map.qgz"))
    project.clear()
    project.read(str(folder / "map.qgz"))
    first, second = sorted(project.layoutManager().layouts(), key=lambda layout: layout.name())
    options = QgsLayoutExporter.PdfExportSettings()
    options.textRenderFormat = QgsRenderContext.TextFormatAlwaysText
    QgsLayoutExporter(first).exportToPdf(str(folder / "plan.pdf"), options)
    report = {
        "scales": [layout.referenceMap().scale() for layout in (first, second)],
        "widths": [layout.pageCollection().page(0).pageSize().width() for layout in (first, second)],
        "pictures": [item.picturePath() for item in first.items() if isinstance(item, QgsLayoutItemPicture)],
    }
    (folder / "report.json").write_text(json.dumps(report))
    os._exit(0)  # layers that are still alive crash QGIS's own exit


if __name__ == "__main__":
    main(Path(sys.argv[1]))
