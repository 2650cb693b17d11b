"""Writes the sample of the current project format: `python -m tests.samples.make_sample`.

Run it when the format's version is raised. The samples of released formats stay as they are,
because they stand for the files that planners already have.
"""

from pathlib import Path

import engine
from engine.files.project_file import SUFFIX, VERSION
from tests.small_fab import small_study


def main():
    study = small_study()
    model = engine.train(study)
    front = engine.search(study, model, population=8, generations=4)
    path = Path(__file__).with_name(f"format-{VERSION}{SUFFIX}")
    engine.save_project(engine.Project(study, front=front).with_metamodel(model), path)
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
