"""Flows, pipe sizes, manholes and quantities of the gravity network."""
