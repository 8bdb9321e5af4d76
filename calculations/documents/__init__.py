"""Proposals, reports, slides and the Code itself: read from the files that people already have, and written to Word.

    a file ── formats ──▶ model.Document ── read ─────▶ Proposal ── matching, entries ──▶ a modification's entries
                                        └── chapter ──▶ Chapter ─── loading ───────────▶ a baseline's entries

`formats` picks the reader (`word`, `pdf`, `html` or `text`), and each gives the same rows of cells. `reader` divides
those rows into numbered paragraphs and terms. `edition` and `word.write` go the other way, and `typed` serves the
editor.
"""
