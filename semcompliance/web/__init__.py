"""What every app's pages are built from: forms, paging, sorting, downloads and formats."""
