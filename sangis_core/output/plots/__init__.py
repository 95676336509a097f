"""Figures of one station, shared by the profiles, the memo and the plugin."""
