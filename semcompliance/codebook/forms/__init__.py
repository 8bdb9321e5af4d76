"""What people type about the Code, turned into the library's entries and texts."""
