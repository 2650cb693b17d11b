from planner_gui.tasks.task import Task


class BestPlanSearch(Task):
    lane = "best plan"
