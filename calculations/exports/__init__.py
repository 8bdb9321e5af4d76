"""Results and templates as files for other programs. Text that looks like a formula always stays text."""
