"""People, their roles and tokens, and the audit of what they changed."""
