"""Word files, read and written on their XML, because converters flatten a tracked change inside an equation."""
