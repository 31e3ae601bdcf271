"""What a search for variants is reported as: sentences, JSON, a table and `CPM Variants`."""

from __future__ import annotations

from typing import Any

from xlcpm.analysis.variants import Search, Variant
from xlcpm.common.exact import plain
from xlcpm.reports.variants_sheet import sheet, table
from xlcpm.reports.variants_words import failure, summary

__all__ = ["as_json", "failure", "sheet", "summary", "table"]


def as_json(search: Search) -> dict[str, Any]:
    confidence = search.confidence and {"confidence": plain(search.confidence), "simulated": search.simulated}
    return {
        "status": search.status,
        "proven": search.proven,
        "examined": search.examined,
        "goal": search.goal,
        "method": search.method,
        "bound": None if search.bound is None else plain(search.bound),
        "variants": [_variant_json(variant) for variant in search.variants],
        "nearest": [
            {"goal": miss.goal, "keeps": miss.keeps, "proven": miss.proven, **_variant_json(miss.variant)}
            for miss in search.nearest
        ],
        **(confidence or {}),
    }


def _variant_json(variant: Variant) -> dict[str, Any]:
    dates = {"finish_date": variant.finish_date.isoformat()} if variant.finish_date else {}
    figures = {"cost": plain(variant.cost), "duration": plain(variant.duration), **dates}
    figures |= {} if variant.chance is None else {"chance": variant.chance}
    shortened = {name: plain(duration) for name, duration in variant.shortened.items()}
    return {**figures, "chosen": variant.chosen, "dropped": variant.dropped, "shortened": shortened}
