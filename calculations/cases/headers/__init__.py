"""Which row of a sheet is its header, and what each header means."""
