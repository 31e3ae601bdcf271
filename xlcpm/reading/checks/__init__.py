"""Warnings about what was not used, where that could have moved a date."""
