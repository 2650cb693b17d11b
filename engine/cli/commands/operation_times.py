"""`fabplan-cli operation-times`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.changes import changes_fields, changes_table
from engine.cli.console import Console
from engine.cli.layout import bullets, prose
from engine.cli.saving import check_output
from engine.cli.saving_findings import saved_with
from engine.cli.scan_answers import joined, loading_answer, precision_answer, times_answer
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.errors import Fault, InputError
from engine.files.open import open_project
from engine.files.project import Project
from engine.plurals import counted
from engine.progress import Progress
from engine.shopfloor.scans.apply import apply_times
from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.first_fab import first_fab
from engine.shopfloor.scans.hours import parse_hours
from engine.shopfloor.scans.reading import read_log
from engine.shopfloor.scans.times import OperationTimes
from engine.study import Plan
from engine.study.capacity import starts_for_demand
from engine.study.changes import changes
from engine.tables.report import Report


def run(options: Namespace, console: Console) -> Answer:
    _check(options)
    closed = None if options.working_hours is None else parse_hours(options.working_hours)
    project = open_project(options.fab) if options.fab else None
    plans = _plans(project, options) if project else []

    def estimate(progress: Progress) -> tuple[Report, OperationTimes]:
        log = read_log(options.file, table_choices(options), progress.part(0, 0.6))
        return log.report, operation_times(
            log,
            machines=dict(options.machines or ()),
            bucket_minutes=options.bucket_minutes,
            closed=closed,
            method=options.method,
            progress=progress.part(0.6, 1),
        )

    (report, times), _ = console.run("Operation times", estimate)
    answer = joined(Answer(read_fields(report), [read_paragraph(report)]), times_answer(times))
    if options.precision or options.error_minutes or options.distance is not None:
        wanted = options.precision, options.error_minutes, options.distance or 0.0
        answer = joined(answer, precision_answer(times, *wanted))
    if project:
        answer = joined(answer, loading_answer(times, project.study, plans))
        return _with_fab(project, times, options, answer)
    if output := options.first_fab or options.output:
        return _first_fab(times, output, answer)
    return answer


def _check(options: Namespace) -> None:
    """Before any long work."""
    for name in ("plan", "apply"):
        if getattr(options, name) and not options.fab:
            raise InputError([Fault(f"--{name}", "needs a fab; name it with --fab")])
    if options.first_fab and (options.fab or options.output):
        raise InputError([Fault("--first-fab", "builds a new fab, so it takes no --fab or -o")])
    counts = dict(options.machines or ())
    for station, count in options.machines or ():
        if counts[station] != count:
            raise InputError([Fault("--machines", f'gives "{station}" two different counts')])
    if output := options.first_fab or options.output:
        check_output(output)


def _plans(project: Project, options: Namespace) -> list[Plan]:
    study = project.study
    try:
        named = [study.plan(name) for name in options.plan or ()]
    except InputError as error:
        raise error.in_file(options.fab) from None
    if named or options.apply:
        return named
    demand = Plan(name="mean demand", releases=study.releases_by_name(starts_for_demand(study)))
    return list(study.plans) or [demand]


def _with_fab(
    project: Project, times: OperationTimes, options: Namespace, answer: Answer
) -> Answer:
    if options.apply:
        proposal = apply_times(project.study, times)
        changed = changes(project.study, proposal.study)
        paragraphs = [changes_table(changed), bullets(proposal.notes)]
        paragraphs += [] if options.output else ["Nothing is saved without -o."]
        fields = {"changes": changes_fields(changed), "review": proposal.notes}
        answer = joined(answer, Answer(fields, list(filter(None, paragraphs))))
        project = replace(project, study=proposal.study)
    return saved_with(times, project, options.output, answer) if options.output else answer


def _first_fab(times: OperationTimes, output: str, answer: Answer) -> Answer:
    proposal = first_fab(times)
    study = proposal.study
    headline = prose(
        f"A first fab: {counted(len(study.stations), 'station')},"
        f" {counted(sum(each.machines for each in study.stations), 'machine')} and"
        f" {counted(len(study.products), 'product')}. To review:"
    )
    built = Answer({"review": proposal.notes}, [f"{headline}\n{bullets(proposal.notes)}"])
    return saved_with(times, Project(study), output, joined(answer, built))
