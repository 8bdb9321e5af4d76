"""A run's results: stored, queried, charted and summed up. Nothing here touches the database."""
