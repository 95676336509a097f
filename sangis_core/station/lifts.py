"""An in-line lift as a station: pumps that raise a collector's flow into a chamber beside their well."""

from dataclasses import replace

from sangis_core.project import StationSettings

_ACROSS_M = 3.0
"""From the well to the chamber."""


def lift_settings(given: StationSettings, inlet_m: float, outlet_m: float) -> StationSettings:
    """Complete what a project says of a lift with its short main, from the two sewers' inverts.

    >>> lift_settings(StationSettings(name="PV-7"), 94.0, 98.5).force_main.reach[0].length_m
    7.5
    """
    main = given.force_main
    first, *others = main.reaches
    length_m = round(max(outlet_m - inlet_m, 0) + _ACROSS_M, 2)
    reaches = (replace(first, length_m=first.length_m or length_m), *others)
    return replace(given, force_main=replace(main, outlet_level_m=outlet_m, reach=reaches))
