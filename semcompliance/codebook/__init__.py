"""The Code: its paragraphs and their versions, glossary, parameters and baselines."""
