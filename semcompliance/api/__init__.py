"""The site under /api/v1/, for scripts: the same forms, services and roles as the pages."""
