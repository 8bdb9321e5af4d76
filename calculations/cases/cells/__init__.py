"""Cells in; exact numbers, times and labels out."""
