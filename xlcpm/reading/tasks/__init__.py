"""What the rows of those tables mean: activities, summaries, links, arcs and calendars."""
