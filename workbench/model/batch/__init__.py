"""Runs a recipe over many files, and lets the results be reviewed and corrected."""

from workbench.model.batch.ledger import is_batch_folder, read_request
from workbench.model.batch.request import BatchRequest
from workbench.model.batch.review import (
    batch_recipe,
    correction_of,
    read_rows,
    save_correction,
    thumbnail,
)
from workbench.model.batch.rows import Row, worst_first
from workbench.model.batch.running import Progress, run_batch
from workbench.model.batch.summaries import Standing, Totals

__all__ = [
    "BatchRequest",
    "Progress",
    "Row",
    "Standing",
    "Totals",
    "batch_recipe",
    "correction_of",
    "is_batch_folder",
    "read_request",
    "read_rows",
    "run_batch",
    "save_correction",
    "thumbnail",
    "worst_first",
]
