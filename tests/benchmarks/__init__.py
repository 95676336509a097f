"""Measurements of speed, memory and cost. They print figures and assert no time."""
