"""Testers' files in; typed tables out."""
