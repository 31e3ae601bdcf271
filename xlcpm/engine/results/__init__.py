"""What people ask of a settled network: dates, floats, paths, waits and warnings."""
