"""Faults in drafting, what a modification changes, and how strong a suite is."""
