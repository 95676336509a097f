"""Pipes, standards, equipment and prices: data files and their loaders."""
