"""The Code as plain data: its paragraphs, glossary and parameters, and which text of it is meant."""
