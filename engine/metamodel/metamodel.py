"""What every trained metamodel carries."""

from abc import abstractmethod

import numpy as np

from engine.errors import InputError
from engine.fab_model import Sampler
from engine.metamodel.report import Validation
from engine.metamodel.trained_range import TrainedRange
from engine.study import Study
from engine.study.fields import Record


class Metamodel(Record):
    """A fab model that is plain data, so that it is stored as JSON."""

    name: str
    fab_hash: str
    seed: int
    trained_range: TrainedRange
    validation: Validation

    def is_current(self, study: Study) -> bool:
        return self.outdated_by(study) is None

    def outdated_by(self, study: Study) -> str | None:
        """What has changed in the study since this was trained, such as "fab", if anything has."""
        return None if self.fab_hash == study.fab_hash() else "fab"

    @abstractmethod
    def fits(self, study: Study) -> bool:
        """Whether its parts match the study's stations and products, as an undamaged one's do."""

    @abstractmethod
    def slice_size(self, study: Study) -> int: ...

    @abstractmethod
    def sampler(self, study: Study, seed: int, replications: range) -> Sampler: ...

    def refusal(self, study: Study, releases: np.ndarray) -> str | None:
        return None

    def overreach(self, study: Study, releases: np.ndarray) -> float:
        return self.trained_range.overreach(study, releases)

    def cautions(self, study: Study, releases: np.ndarray) -> tuple[str, ...]:
        return self.validation.cautions() + self.trained_range.cautions(study, releases)

    def _require_current(self, study: Study) -> None:
        if not self.is_current(study):
            raise InputError("the fab has changed since the metamodel was trained; train it again")
        if not self.fits(study):
            raise InputError("the metamodel is damaged; train it again")
