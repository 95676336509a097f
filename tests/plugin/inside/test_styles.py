"""The styles as a QGIS with no plugin reads them from a package."""

import re

import processing
import pytest
import village
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsPalLayerSettings,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QFont
from qgis.PyQt.QtXml import QDomDocument


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("styles")
    layers = {"COLLECTORS": village.lines(), "FORCE_MAINS": village.lines([village.MAIN])}
    options = {"TERRAIN": village.terrain(folder), "OUTPUTS": [0], "OUTPUT": str(folder), "LOAD": False}
    processing.run("sangis:design", layers | options | village.PEOPLE)
    return folder / "design.gpkg"


def label_texts(layer, feature):
    context = QgsExpressionContext()
    context.setFields(layer.fields())
    context.setFeature(feature)
    return [
        QgsExpression(rule.settings().fieldName).evaluate(context)
        for rule in layer.labeling().rootRule().children()
    ]


def test_labels_read_as_on_a_sewer_plan(package):
    stretches, manholes = (
        QgsVectorLayer(f"{package}|layername={name}") for name in ("stretches", "manholes")
    )
    assert label_texts(stretches, next(stretches.getFeatures())) == ["1-1   80,00 m", "Ø150   0,01000", "1-1"]
    assert label_texts(manholes, next(manholes.getFeatures())) == ["TL 1\nCT 100,000\nCF 98,950\nP 1,050"]
    for name in ("stations", "force_mains"):
        layer = QgsVectorLayer(f"{package}|layername={name}")
        assert re.search(r"\d,\d\d m$", label_texts(layer, next(layer.getFeatures()))[0])


def test_labels_have_their_weight_with_no_number_that_qt_6_reads_otherwise(package):
    from sangis_core.output.styles.results import result_styles

    for name, is_bold in (("stations", True), ("stretches", False)):
        assert set(re.findall(r'fontWeight="(.*?)"', "".join(result_styles(name).values()))) == {"-1"}
        layer = QgsVectorLayer(f"{package}|layername={name}")
        settings = layer.labeling().rootRule().children()[0].settings()
        assert settings.format().font().weight() == QFont().weight()
        bold = QgsPalLayerSettings.Property.Bold
        assert settings.dataDefinedProperties().valueAsBool(bold, QgsExpressionContext())[0] == is_bold


@pytest.mark.parametrize(
    ("name", "count"), [("stretches", 4), ("manholes", 1), ("stations", 1), ("force_mains", 1)]
)
def test_each_stored_style_draws_every_feature_once(package, name, count):
    layer = QgsVectorLayer(f"{package}|layername={name}")
    related, numbers, *_others = layer.listStylesInDatabase()
    assert related == count
    for number in numbers[:related]:
        document, context = QDomDocument(), QgsRenderContext()
        document.setContent(layer.getStyleFromDatabase(number)[0])
        assert layer.importNamedStyle(document)[0]
        renderer = layer.renderer()
        renderer.startRender(context, layer.fields())
        for feature in layer.getFeatures():
            context.expressionContext().setFeature(feature)
            assert len(renderer.symbolsForFeature(feature, context)) == 1
        renderer.stopRender(context)
