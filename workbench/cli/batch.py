"""`workbench batch`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.flags import as_usage, path_flag
from workbench.cli.interrupts import stop_requests
from workbench.cli.mask import FailOverLimits, require_limits
from workbench.cli.output import counted, measure_text, print_table, progress_bar, remark, say
from workbench.cli.usage import INPUT_FAILED, INTERRUPTED, OVER_LIMITS
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.model.batch import BatchRequest, Progress, Totals, run_batch
    from workbench.model.findings import scores
    from workbench.model.inspection.file import load_inspection
    from workbench.model.inspection.judged import judged_frames


def batch(
    *,
    inputs: flags.Inputs,
    output: Annotated[
        Path, path_flag("--output", "-o", metavar="FOLDER", help="Where the results go.")
    ],
    methods: Annotated[
        str | None,
        Option(
            "--methods",
            "--method",
            metavar="ID,ID|all",
            help="One method or several; the recipe's if not given.",
        ),
    ] = None,
    tuning: flags.RecipeFlags,
    inspection: flags.InspectionPath = None,
    references: Annotated[
        Path | None, path_flag(metavar="MASKS", help="A folder of masks to score against.")
    ] = None,
    invert_reference: flags.InvertReference = False,
    rank_by: flags.RankBy = "dice",
    overlays: Annotated[bool, Option("--overlays", help="Also write overlay pictures.")] = False,
    reports: Annotated[bool, Option("--reports", help="Also write PDF reports.")] = False,
    dicom: Annotated[
        bool, Option("--dicom", help="Also write DICOM copies with the masks.")
    ] = False,
    workbook: Annotated[bool, Option("--workbook", help="Also write the tables as .xlsx.")] = False,
    foreground: flags.Foreground = 255,
    resume: Annotated[
        bool, Option("--resume", help="Do only what is missing or out of date.")
    ] = False,
    overwrite_corrected: Annotated[
        bool, Option("--overwrite-corrected", help="Replace masks that were corrected by hand.")
    ] = False,
    fail_over_limits: FailOverLimits = False,
    jobs: Annotated[
        int | None, Option(metavar="N", min=1, help="The cores to use; all if not given.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    frame: Annotated[
        int | None, Option(metavar="N", min=0, help="Only this frame of each file, from 0.")
    ] = None,
    reading: flags.ReadingFlags,
) -> None:
    """Run a recipe over files and folders, and sum up the results."""
    with as_usage():
        scores.column(rank_by)
    recipe, ids = tuning.build(methods)
    if fail_over_limits:
        require_limits(recipe)
    request = BatchRequest(
        tuple(inputs),
        output,
        recipe,
        ids,
        references=references,
        invert_reference=invert_reference,
        overlays=overlays,
        reports=reports,
        dicom_copies=dicom,
        workbook=workbook,
        resume=resume,
        overwrite_corrected=overwrite_corrected,
        jobs=jobs,
        scheduler=scheduler,
        frame=frame,
        raw=reading.layout,
        max_megapixels=reading.limit,
        foreground=foreground,
        rank_by=rank_by,
        judged=judged_frames(load_inspection(inspection)) if inspection else {},
        recipe_path=next(iter(tuning.files), None),
    )
    totals = _run(request)
    if totals.passed_over:
        remark(totals.passed_over_text)
    if totals.rows:
        _print_totals(totals, output)
    if references and totals.rows and not totals.paired:
        remark("No image has a reference. Give a mask its image's name, or add _mask or _gt to it.")
    if totals.stopped:
        remark("Stopped. Run the same command with --resume to finish.")
        raise Exit(INTERRUPTED)
    if totals.failed or totals.not_done:
        raise Exit(INPUT_FAILED)
    if fail_over_limits and (totals.exceeding or totals.undecided):
        raise Exit(OVER_LIMITS)


def _run(request: "BatchRequest") -> "Totals":
    with stop_requests() as should_stop, progress_bar() as show:

        def report(progress: "Progress") -> None:
            notes: list[str] = []
            for row in progress.rows:
                notes += row.warnings
                if row.status == "failed":
                    named = str(row.source) in row.reason
                    notes.append(row.reason if named else f"{row.label}: {row.reason}")
                elif request.references and not row.reference and not row.frame:
                    notes.append(f"{row.file} has no reference, and is not scored.")
            for note in dict.fromkeys(notes):  # every method fails alike on a bad file
                remark(note)
            waiting = ", waiting for the cluster to have a worker" * progress.waiting
            show(progress.done, progress.total, f"{progress.done:,} of {progress.total:,}{waiting}")

        return run_batch(request, report, should_stop)


def _print_totals(totals: "Totals", folder: Path) -> None:
    if totals.ranking:
        say(f"Means over {counted(totals.scored, 'image')}; indications are summed.")
        table = [["Method", "Rank", "By S", *(column.heading for column in scores.COLUMNS)]]
        for one in totals.ranking:
            numbers = one.rank, one.rank_by_s, *one.measures.values()
            table.append([one.method, *map(measure_text, numbers)])
        print_table(table)
    counts = {
        "failed": totals.failed,
        "not done": totals.not_done,
        "without a threshold": totals.no_threshold,
        "over limits": totals.exceeding,
        "not assessed, as a rule cannot be applied": totals.undecided,
        "within limits": totals.within,
        "corrected by hand and kept": totals.corrected,
        "done earlier": totals.reused,
    }
    made = counted(totals.rows - totals.failed - totals.not_done, "mask")
    facts = [made, *(f"{count:,} {what}" for what, count in counts.items() if count)]
    if totals.stale:
        facts.append(f"{counted(totals.stale, 'earlier output')} kept but stale")
    facts += [f"{name} is an earlier run's, and stale" for name in totals.old_tables]
    say(f"{'; '.join(facts)}. See {folder / 'summary.csv'}")
