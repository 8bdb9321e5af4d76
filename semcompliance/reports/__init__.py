"""PDF reports and the dashboard."""
