"""Run in the background again and again, on Qt's pooled threads, where pyproj 3.7 can crash QGIS."""

import os
import sys
from pathlib import Path

import qgis_driver as user
from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback

sys.path.append(str(Path(__file__).parent))
import village

RUNS = 20

dock = village.set_up_dock(user.HOME)
assert dock.bar.run_button.text() == "Run the design"
designs = []
for _run in range(RUNS):
    designs.append(user.run())
    assert designs[-1], village.listed(dock)

algorithm = QgsApplication.processingRegistry().algorithmById("sangis:design")
given = {"COLLECTORS": dock.draft.layer("collectors"), "TERRAIN": dock.draft.layer("terrain")}
given |= village.PEOPLE | {"OUTPUTS": [1], "OUTPUT": str(user.HOME / "processing")}
context, feedback, endings = QgsProcessingContext(), QgsProcessingFeedback(), []
for run in range(RUNS):
    task = QgsProcessingAlgRunnerTask(algorithm, given, context, feedback)
    task.executed.connect(lambda succeeded, _results: endings.append(succeeded))
    QgsApplication.taskManager().addTask(task)
    user.wait(lambda run=run: len(endings) > run)

version = sys.modules["pyproj"].__version__
print(f"pyproj {version}: {len(set(map(id, designs)))} runs from the dock, {sum(endings)} from Processing")
sys.stdout.flush()
# With the wheel's own PROJ loaded beside the system's, QGIS crashes as it closes, even if SanGIS never ran.
os._exit(0)
