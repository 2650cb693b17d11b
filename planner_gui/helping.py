"""The Help menu's pages."""

import html
from importlib.metadata import PackageNotFoundError, version

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QLabel, QWidget

from planner_gui.folders import log_file
from planner_gui.steps import Step
from planner_gui.widgets.basics import Text, button
from planner_gui.widgets.dialogs import Dialog, NotesDialog

_START = (
    "Fabplan finds how many lots to start in each period.",
    "To learn your way round, open the first example and follow “What next”, at the foot of the"
    " steps. Six clicks lead to a plan in Excel.",
    "For your own fab, a workbook is the quickest start. To get one to fill in, open an example"
    " and choose File > Export fab as a workbook.",
    "F1 explains whichever step you are on.",
)
HELP = {
    Step.FAB: (
        "Describe the stations, and the route that each product takes through them.",
        "Type in a table, paste from a spreadsheet, or press Import. Details opens breakdowns,"
        " setups and the other rules of the chosen row.",
        "The busiest station is the bottleneck. Near 100% load, lots queue for a long time.",
        "A red cell cannot be used, and the reason is beneath the table. Any edit can be undone.",
    ),
    Step.SCANS: (
        "Optional: learn process times from the factory's own records.",
        "Load a log with one row for each visit of a lot to a station.",
        "Read the cautions. Then apply the times to this fab, or build a new fab from the log.",
    ),
    Step.CALIBRATION: (
        "Optional: make the simulated fab's cycle times match those that you observed.",
        "Load the cycle times of finished lots, and choose which times may be tuned.",
        "Nothing changes in the fab until you apply the result.",
    ),
    Step.DEMAND: (
        "Say how many lots are wanted in each period, and what holding them costs.",
        "Demand above the capacity line has to be built ahead, or it will be late.",
        "Under Today's WIP, import the lots now in the fab, so that plans start from them.",
        "A change here needs a new search, but no new training.",
    ),
    Step.HISTORY: (
        "Optional: forecast demand from past orders.",
        "Load a history with a row for each period or order. The band shows how far off the"
        " forecast may be.",
        "Once you use the forecast, plans are scored against that uncertainty.",
    ),
    Step.TRAIN: (
        "Make the metamodel: a fast stand-in for the lot-by-lot simulation of your fab.",
        "It is what lets figures follow a drag. Train once, and again when the fab changes.",
        "The errors say how closely it follows the simulation. If they are too large, its figures"
        " carry a ⚠, and you should confirm a plan by simulation.",
    ),
    Step.PLAN: (
        "Set the lots to start in each period, and watch cost and fill rate follow.",
        "Drag a bar, or type in the table. Fill rate is the share of demand delivered on time.",
        "Shift+click selects several periods, and dragging a bar sideways moves lots. Right-click"
        " to lock a period, to paste, and to see the keys.",
        "“Why is this late?” names the cause of late lots, and offers the smallest cure.",
        "A ± is the 95% interval of a figure. Bands hold nine possible futures in ten.",
        "Confirm by simulation runs the plan lot by lot. File > Export takes it to Excel or to a"
        " report for the meeting.",
        "Freeze commits the first periods. Roll forward moves on once the first is over.",
    ),
    Step.TRADE_OFFS: (
        "See what each extra point of fill rate costs.",
        "Find trade-offs draws the front: the cheapest plan for each fill rate. Click a point to"
        " take it.",
        "Your own plans are marked too. One that lies above the front costs more than it need.",
        "Add plans to beat makes the usual ones, such as MRP, and says what the front saves.",
        "If you can put a price on a late lot, One best plan finds the cheapest in all.",
    ),
    Step.WHAT_IF: (
        "Optional: try a change without touching the project's own fab and demand.",
        "Add a scenario, such as another machine, a tool down for a week or more demand.",
        "Compare them side by side. A difference whose interval holds zero may be chance.",
    ),
    Step.RISK: (
        "See what the chosen plan costs when things go badly.",
        "The plan runs through thousands of possible futures. The mean of the worst 5% is what a"
        " bad quarter would cost.",
        "Compare says what you gain by revising the plan on the way.",
    ),
}
_OTHER_KEYS = (
    ("Alt + a letter", "Open the menu with that letter underlined"),
    ("Tab, Shift+Tab", "Next and previous control"),
    ("Ctrl+C, Ctrl+V", "Copy and paste cells, to and from a spreadsheet too"),
    ("Ctrl+Left, Ctrl+Right", "Move a lot of the plan earlier or later"),
    ("Ctrl+L", "Lock or unlock the plan's selected periods"),
    ("Arrow keys", "Move in a table; on the plan's chart, choose a period and change its lots"),
)


def explain_step(window: QWidget, step: Step | None) -> None:
    """Without a step, the start page."""
    lead, *notes = HELP[step] if step else _START
    NotesDialog(window, f"Help: {step.value}" if step else "Help", lead, notes).run()


def list_shortcuts(window: QWidget, actions: list[QAction]) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    keys = [
        (action.shortcut().toString(native), action.text().replace("&", "").rstrip("…"))
        for action in actions
        if not action.shortcut().isEmpty()
    ]
    rows = "".join(
        f"<tr><td width=150><b>{html.escape(key)}</b></td><td>{html.escape(does)}</td></tr>"
        for key, does in (*keys, *_OTHER_KEYS)
    )
    table = QLabel(f"<table>{rows}</table>", textFormat=Qt.TextFormat.RichText, wordWrap=True)
    dialog = Dialog(window, "Keyboard shortcuts")
    dialog.lay_out([table], [button("Close", dialog.accept, primary=True)], 680)
    dialog.run()


def show_about(window: QWidget) -> None:
    dialog = Dialog(window, "About Fabplan")
    place = Text(f"Unexpected errors are logged in\n{log_file()}", "muted", wrap=True)
    place.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    purpose = Text("Release planning for wafer fabs.")
    buttons = [
        button("Open the log's folder", open_log_folder),
        button("Close", dialog.accept, primary=True),
    ]
    dialog.lay_out([Text(f"Fabplan {_version()}", "title"), purpose, place], buttons)
    dialog.run()


def open_log_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_file().parent)))


def _version() -> str:
    try:
        return version("fabplan")
    except PackageNotFoundError:
        return "(not installed)"
