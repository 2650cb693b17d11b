"""The planner's path through the window: each step's state, and what to do next."""

from dataclasses import dataclass
from enum import Enum, auto

from engine.errors import Fault
from engine.planning.best_plan_result import BestPlan
from engine.planning.front import Front
from planner_gui.step_state import State
from planner_gui.tasks.task import Task
from planner_gui.trail import recommended
from planner_gui.wording import UPDATE, counted, is_simulated, percent, period_name
from planner_gui.workspace import Workspace


class Step(Enum):
    FAB = "Fab"
    SCANS = "Scan log"
    CALIBRATION = "Calibration"
    DEMAND = "Demand"
    HISTORY = "History"
    TRAIN = "Train"
    PLAN = "Plan"
    TRADE_OFFS = "Trade-offs"
    WHAT_IF = "What if"
    RISK = "Risk"


SIDE_STEPS = (Step.SCANS, Step.CALIBRATION, Step.HISTORY, Step.WHAT_IF)
"""Optional additions to the step above them."""
MAIN_STEPS = tuple(step for step in Step if step not in SIDE_STEPS)


_FAB_KEYS = {
    *("station", "transport", "calendar", "downtime"),
    *("route", "wafers_per_lot", "priority", "due_days", "hot_lots"),
    *("start_date", "start_weekday", "start_hour"),
}
_EXPORT = "Export to Excel…"
_IN_DOUBT = (State.DOUBTED, "Figures in doubt")


class Deed(Enum):
    TAKE = auto()
    EXPORT = auto()
    SAVE = auto()


@dataclass(frozen=True)
class Advice:
    text: str
    action: str = ""
    step: Step | None = None
    """Where the action leads."""
    starts: bool = False
    """Whether the action also starts that step's job."""
    deed: Deed | None = None


def step_of(fault: Fault) -> Step:
    """Where the fault's field is."""
    path = fault.path
    depth = {"product": 2, "horizon": 1}.get(str(path[0]), 0) if path else 0
    return Step.FAB if _FAB_KEYS.intersection(path[depth : depth + 1]) else Step.DEMAND


def states(workspace: Workspace) -> dict[Step, tuple[State, str]]:
    document = workspace.document
    study, front = document.study, document.front
    found = {
        Step.FAB: (State.DONE, counted(len(study.stations), "station")),
        Step.SCANS: _scans_state(workspace),
        Step.CALIBRATION: _calibration_state(workspace),
        Step.DEMAND: (State.DONE, counted(study.horizon.periods, period_name(study))),
        Step.HISTORY: workspace.forecasting.state,
        Step.WHAT_IF: workspace.what_if.state,
        Step.RISK: workspace.risk.state,
        Step.TRAIN: (State.WAITING, "Not trained yet"),
        Step.PLAN: (State.WAITING, counted(len(study.plans), "plan")),
        Step.TRADE_OFFS: (State.WAITING, "Not searched yet"),
    }
    for step in (Step.FAB, Step.DEMAND):
        if faults := sum(step_of(fault) is step for fault in document.faults):
            found[step] = (State.FAULTY, f"{counted(faults, 'error')} to mend")
    outdated = (State.WAITING, "On hold") if document.faults else (State.STALE, "Out of date")
    if document.model:
        found[Step.TRAIN] = (State.DONE, "Trained")
        if not document.model.validation.sound:
            found[Step.TRAIN] = (State.DOUBTED, "Missed its checks")
            found[Step.PLAN] = _IN_DOUBT
    elif document.latest_model:
        found[Step.TRAIN] = outdated
    if document.model and workspace.trail.has_exported and found[Step.PLAN] != _IN_DOUBT:
        found[Step.PLAN] = (State.DONE, "Exported")
    if workspace.confirmation.verdict:
        found[Step.PLAN] = (State.DONE, "Confirmed")
    if front:
        found[Step.TRADE_OFFS] = _front_state(front)
    elif best := workspace.best_plan.result:
        found[Step.TRADE_OFFS] = _best_plan_state(best)
    elif document.latest_front or workspace.best_plan.latest:
        found[Step.TRADE_OFFS] = outdated
    tasks: list[tuple[Step, Task, str]] = [
        (Step.SCANS, workspace.scans, "Estimating"),
        (Step.CALIBRATION, workspace.calibrating, "Simulating"),
        (Step.WHAT_IF, workspace.what_if, "Comparing"),
        (Step.HISTORY, workspace.forecasting, "Fitting"),
        (Step.RISK, workspace.risk, "Simulating"),
        (Step.TRADE_OFFS, workspace.best_plan, "Searching"),
        (Step.TRAIN, workspace.training, "Training"),
        (Step.PLAN, workspace.confirmation, "Simulating"),
        (Step.TRADE_OFFS, workspace.search, "Searching"),
    ]
    for step, task, doing in tasks:
        if status := task.status:
            found[step] = (State.RUNNING, f"{doing}, {percent(status.fraction, 0)}")
    return found


def _scans_state(workspace: Workspace) -> tuple[State, str]:
    if (times := workspace.scans.times) is None:
        return State.WAITING, "Optional: learn times from a log of scans"
    found = f"Times of {counted(len(times.stations), 'station')}"
    if times.cautions:
        return State.DOUBTED, f"{found}, with {counted(len(times.cautions), 'caution')}"
    return State.DONE, found


def _calibration_state(workspace: Workspace) -> tuple[State, str]:
    task = workspace.calibrating
    if (result := task.result) is None:
        return State.WAITING, "Optional: tune the fab to observed cycle times"
    if not task.is_current:
        return State.STALE, "Out of date"
    found = "Applied" if task.is_applied else "Not applied yet"
    if result.cautions:
        return State.DOUBTED, f"{found}, with {counted(len(result.cautions), 'caution')}"
    return State.DONE, found


def _front_state(front: Front) -> tuple[State, str]:
    if not front.rescored:
        return State.STALE, "Stopped early"
    if all(point.score.cautions for point in front.points):
        return _IN_DOUBT
    how = "simulated" if all(is_simulated(point.score) for point in front.points) else "found"
    return State.DONE, f"{counted(len(front.points), 'plan')} {how}"


def _best_plan_state(best: BestPlan) -> tuple[State, str]:
    if not best.rescored:
        return State.STALE, "Stopped early"
    return _IN_DOUBT if best.score.cautions else (State.DONE, "Best plan found")


def _side_advice(workspace: Workspace, here: Step) -> str:
    calibrating = workspace.calibrating
    if here is Step.SCANS and workspace.scans.times is None:
        return "This step is optional. A log saves you from guessing process times."
    if here is Step.SCANS:
        return "Apply the times to this fab, or build a new fab from the log. Then go on to Demand."
    if here is not Step.CALIBRATION or calibrating.is_applied:
        return ""
    if calibrating.is_current:
        return "If the tuned times look right, apply them to the fab."
    return "This step is optional. It checks the fab against real cycle times."


def advice(workspace: Workspace, here: Step) -> Advice:
    document = workspace.document
    if document.faults:
        step = step_of(document.faults[0])
        text = "Mend the fields marked in red, or undo the edit."
        return Advice(text) if step is here else Advice(text, "Show the errors", step)
    long_tasks = (workspace.training, workspace.search, workspace.best_plan, workspace.calibrating)
    if workspace.risk.revising or any(task.running for task in long_tasks):
        return Advice("You can look around while this runs.")
    if text := _side_advice(workspace, here):
        return Advice(text)
    if document.model is None and workspace.training.updatable:
        text = "The fab has changed. A few runs tell whether the metamodel still holds."
        return Advice(text, UPDATE, Step.TRAIN, starts=True)
    if document.model is None:
        text = (
            f"The {what} has changed, so the metamodel must be trained again."
            if (what := document.outdated_by)
            else "Look over the fab and its demand. Then train a fast model of it, the metamodel."
        )
        return Advice(text, "Train now", Step.TRAIN, starts=True)
    risk = workspace.risk
    if here is Step.RISK and risk.result and not (risk.obstacle or risk.revision):
        text = "See what revising this plan on the way is worth."
        return Advice(text, "Compare now", Step.RISK, starts=True)
    if document.front is None and workspace.best_plan.result is None:
        text = "Let Fabplan look for the cheapest plan at each fill rate."
        if not document.model.validation.sound:
            text += " With this metamodel, finish on the full simulation."
        elif here is not Step.TRADE_OFFS:
            text += " Or drag your own under Plan."
        return Advice(text, "Find trade-offs", Step.TRADE_OFFS, starts=True)
    if workspace.confirmation.verdict is None:
        return _choosing_advice(workspace, here)
    if risk.result is None and here is not Step.RISK:
        return Advice("See what the plan costs when things go badly.", "Go to Risk", Step.RISK)
    if document.modified:
        text = "One file keeps the fab, the metamodel, the plans and the results."
        return Advice(text, "Save", deed=Deed.SAVE)
    if workspace.trail.has_exported:
        return Advice("The plan is confirmed, exported and saved.")
    return Advice("The plan is confirmed and saved.", _EXPORT, deed=Deed.EXPORT)


def _choosing_advice(workspace: Workspace, here: Step) -> Advice:
    """Between a search and the confirmation of a plan."""
    document, trail = workspace.document, workspace.trail
    text = "Confirm the plan that you chose on the full simulation."
    if workspace.confirmation.running:
        return Advice(text)
    if (front := document.front) and front.points and not trail.has_taken_a_plan:
        fill_rate = percent(recommended(front).score.fill_rate.value)
        text = f"Take the cheapest plan that delivers {fill_rate} on time, or pick from the front."
        return Advice(text, "Take this plan", Step.PLAN, deed=Deed.TAKE)
    if here is Step.TRADE_OFFS and front is None:
        return Advice("Click the star to take the best plan, or draw the whole front.")
    # Figures in doubt should not reach a meeting before the simulation has had its say.
    if not trail.has_exported and document.model and document.model.validation.sound:
        text = "Send this plan and its release list to Excel. You can adjust or confirm it first."
        return Advice(text, _EXPORT, deed=Deed.EXPORT)
    return Advice(text, "Confirm now", Step.PLAN, starts=True)
