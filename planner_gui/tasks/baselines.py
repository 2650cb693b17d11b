from planner_gui.tasks.task import Task


class Baselines(Task):
    lane = "baselines"
