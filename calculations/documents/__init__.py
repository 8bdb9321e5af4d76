"""Proposals, reports, slides and chapters of the Code, read from the files that people already have.

A file goes through `formats` into one `model.Document`. The later stages each read one thing from that, and
`read` puts them together.
"""
