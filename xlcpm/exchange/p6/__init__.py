"""Primavera P6's XER files."""
