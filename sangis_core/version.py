"""The version, for the package, the plugin and the documents."""

__version__ = "0.1.0"
