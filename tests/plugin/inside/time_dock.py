"""The part of tests/benchmarks/dock.py that runs inside QGIS."""

import statistics
import time
from itertools import pairwise

import qgis_driver as user
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from sangis.exchange import open_project

dock, beats, heart = user.dock(), [], QTimer()
heart.timeout.connect(lambda: beats.append(time.perf_counter()))
heart.start(5)


def measure(title, runs=5):
    """Time from the click until the layers, the lists and the profile show the new design."""
    walls, processors, stalls = [], [], []
    for _run in range(runs):
        user.pause(0.5)
        user.wait(lambda: not user.iface.mapCanvas().isDrawing())
        beats[:], processor = [time.perf_counter()], time.process_time()
        system = user.run()
        beats.append(time.perf_counter())
        walls.append(beats[-1] - beats[0])
        processors.append(time.process_time() - processor)
        stalls.append(max(later - earlier for earlier, later in pairwise(beats)))
    figures = statistics.median(walls), statistics.median(processors), max(stalls)
    print(
        "", title, len(system.sewers.network), *(f"{each:.2f}" for each in figures), "", sep="|", flush=True
    )


print("|Run|Stretches|Median (s)|Processor (s)|Longest stall (s)|\n|---|---|---|---|---|")
open_project(dock.draft, user.HOME / "town")
measure("first", 1)
measure("again")
user.click(dock.after["profile"])
user.pause(0.5)
user.type_in(dock.profile.adoption.boxes["diameter_mm"], "200")
dock.profile.adoption.apply()
measure("with unsaved edits and the profile open")

network, layer = dock.system().sewers.network, QgsVectorLayer("LineString", "main", "memory")
layer.setCrs(dock.draft.layer("collectors").crs())
x, y = network.nodes.xy[network.outlets[0]].tolist()
main = QgsFeature()
main.setGeometry(QgsGeometry.fromPolylineXY([QgsPointXY(x, y), QgsPointXY(x + 500, y + 530)]))
layer.dataProvider().addFeature(main)
dock.draft.set_input("force_mains", QgsProject.instance().addMapLayer(layer))
user.run()
measure("and a lift station, with its water hammer", 3)
heart.stop()
