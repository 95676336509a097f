"""The SanGIS plugin for QGIS."""
