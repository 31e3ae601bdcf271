"""The scheduler itself: the network, its passes, and why a network may have no schedule."""
