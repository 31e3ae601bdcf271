"""What one cell says: text, numbers, dates, durations and links, in each language."""
