"""SanGIS: sanitation design to Brazilian standards."""
