"""Lift stations and boreholes in steady flow."""
