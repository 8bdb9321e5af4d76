"""PDF, which holds only characters and strokes at positions: lines, tables and changes are all inferred."""
