"""Faults in drafting. `linter.py` is the way in; each other module holds one family of rules."""
