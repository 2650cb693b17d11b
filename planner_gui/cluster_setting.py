"""Whether simulations go to a Dask cluster. It is kept for the user, and not in a project."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import QSettings

from engine.des.cluster import cluster
from engine.progress import Progress
from planner_gui.settings import user_settings

Result = TypeVar("Result")
Work = Callable[[Progress], Result]

_ADDRESS, _IN_USE = "cluster/address", "cluster/in_use"


@dataclass(frozen=True)
class ClusterSetting:
    address: str = ""
    in_use: bool = False

    @classmethod
    def stored(cls) -> "ClusterSetting":
        settings = user_settings()
        return cls(str(settings.value(_ADDRESS, "")), settings.value(_IN_USE) in (True, "true"))

    def store(self) -> bool:
        """Returns whether it reached the disk. If not, it lasts until the program ends."""
        settings = user_settings()
        settings.setValue(_ADDRESS, self.address)
        settings.setValue(_IN_USE, self.in_use)
        settings.sync()
        return settings.status() == QSettings.Status.NoError

    def applied_to(self, work: Work[Result]) -> Work[Result]:
        """The same job, with its simulation on the cluster if one is in use."""

        def on_cluster(progress: Progress) -> Result:
            progress.part(0, 0, "Connecting to the cluster").report(0)
            with cluster(self.address, progress=progress):
                return work(progress)

        return on_cluster if self.in_use else work
