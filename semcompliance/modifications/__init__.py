"""Modification Proposals: their documents, drafting, meetings, decisions and releases."""
