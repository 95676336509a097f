"""Input files for SWMM and EPANET."""
