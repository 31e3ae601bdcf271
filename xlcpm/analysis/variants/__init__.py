"""Variants: the ways to settle the choices of a project, and the search for the best of them."""

from xlcpm.analysis.variants.choosing import settle_choices
from xlcpm.analysis.variants.question import find_variants
from xlcpm.analysis.variants.variant import Miss, Search, Variant

__all__ = ["Miss", "Search", "Variant", "find_variants", "settle_choices"]
