from planner_gui.tasks.task import Task


class Lateness(Task):
    lane = "lateness"
