"""What reports say. Each module adds its sections with `in_reports`."""
