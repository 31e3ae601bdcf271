"""Working time: which days are worked, and how moments and amounts of work convert."""
