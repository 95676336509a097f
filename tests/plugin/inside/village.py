"""A village small enough to work out by hand, on ground that falls 1 % to the east.

A ──80── B ──80── C ──80── D      one line
         │60
         E                        a branch, drawn from E to B
"""

import json

import qgis_driver as user
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)

X0, Y0, CRS = 420_000, 9_480_000, "EPSG:31984"
A, B, C, D, E = (0, 0), (80, 0), (160, 0), (240, 0), (80, -60)
LINES = [[A, B, C, D], [E, B]]
MAIN = [D, (240, 90), (-60, 90)]
PEOPLE = {"POPULATION_INITIAL": 800, "POPULATION_FINAL": 1200}
LAYERS_AND_JSON = {"OUTPUTS": [0, 1]}


def ground_m(x):
    return 100 - 0.01 * x


def point(place):
    return QgsPointXY(X0 + place[0], Y0 + place[1])


def feature(layer, line, **values):
    made = QgsFeature(layer.fields())
    made.setGeometry(QgsGeometry.fromPolylineXY([point(place) for place in line]))
    for name, value in values.items():
        made[name] = value
    return made


def lines(drawn=LINES, name="rede", fields="", values=()):
    layer = QgsVectorLayer(f"LineString?crs={CRS}{fields}", name, "memory")
    rows = values or [{}] * len(drawn)
    layer.dataProvider().addFeatures(
        [feature(layer, line, **row) for line, row in zip(drawn, rows, strict=True)]
    )
    return QgsProject.instance().addMapLayer(layer)


def terrain(folder):
    """Return a raster whose file has no coordinate system, to which one is given in QGIS."""
    row = " ".join(f"{ground_m(x):.2f}" for x in range(-190, 500, 20))
    header = f"ncols 35\nnrows 20\nxllcorner {X0 - 200}\nyllcorner {Y0 - 200}\ncellsize 20\n"
    (folder / "ground.asc").write_text(header + f"{row}\n" * 20)
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(str(folder / "ground.asc"), "terreno", "gdal", options)
    layer.setCrs(QgsCoordinateReferenceSystem(CRS))
    return QgsProject.instance().addMapLayer(layer)


def results(folder):
    return json.loads((folder / "results.json").read_bytes())


def loaded(name):
    """Return the one loaded layer of the results that has this name."""
    layers = QgsProject.instance().mapLayers().values()
    [layer] = [layer for layer in layers if layer.source().endswith(f"design.gpkg|layername={name}")]
    return layer


def set_up_dock(folder, collectors=None, *, pumped=False):
    """Fill in the dock as a user would, and return it."""
    dock = user.dock()
    chosen = {"collectors": collectors or lines(), "terrain": terrain(folder)}
    for key, layer in (chosen | ({"force_mains": lines([MAIN], "recalque")} if pumped else {})).items():
        user.choose(dock.data.pickers[key].box, layer.name())
    for key, people in PEOPLE.items():
        user.type_in(dock.data.demand.editors[key.lower()].control, str(people))
    dock.settings.folder.setFilePath(str(folder / "out"))
    return dock


def in_view():
    """Show the village at about half a metre to the pixel."""
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem(CRS))
    user.pause(0.05)
    user.iface.mapCanvas().setExtent(QgsRectangle(point((-80, -110)), point((320, 110))))


def use_tool(name, *places):
    user.use_tool(name, *((X0 + x, Y0 + y) for x, y in places))


def drawn(layer, *fields):
    """Return each line's vertices to the metre, with some of its cells."""
    rows = []
    for each in layer.getFeatures():
        places = [(round(vertex.x() - X0), round(vertex.y() - Y0)) for vertex in each.geometry().vertices()]
        cells = [each[name] if name in each.fields().names() else None for name in fields]
        rows.append((*places, *(None if cell == NULL else cell for cell in cells)))
    return sorted(rows, key=str)


def listed(dock):
    return [dock.results.rows.item(row).text() for row in range(dock.results.rows.count())]
