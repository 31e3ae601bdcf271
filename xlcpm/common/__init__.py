"""Plain data and small tools that every other room may import."""
