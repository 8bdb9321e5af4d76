"""The site and the command line."""

__version__ = "0.3.1"
