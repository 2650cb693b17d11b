"""What `train` tells an analyst about a moment metamodel."""

from typing import Any

from engine.cli.layout import prose, table
from engine.metamodel.moments import tables
from engine.metamodel.moments.model import MomentMetamodel


def analysis_fields(model: MomentMetamodel) -> dict[str, Any]:
    return {
        **model.analysis.model_dump(),
        "series": {
            "wip": model.wip_series.model_dump(),
            "output": model.output_series.model_dump(),
        },
        "equations": model.equations.model_dump(),
    }


def analysis_paragraphs(model: MomentMetamodel) -> list[str]:
    sections = (
        tables.design(model),
        tables.stages(model),
        tables.terms_kept(model),
        tables.series(model),
        tables.moment_errors(model),
        tables.projections(model),
    )
    return [
        paragraph
        for section in sections
        for paragraph in (prose(section.note), table(section.headings, section.rows))
    ]
