"""Profiles of collectors and force mains: described once, then laid out on sheets or in a live view."""
