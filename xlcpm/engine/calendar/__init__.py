"""Working time: how moments and amounts of work convert."""
