"""The live profile, tied to the map."""
