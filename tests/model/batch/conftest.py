import pytest

from tests.films import save_films
from workbench.model.batch import BatchRequest, run_batch
from workbench.model.batch.worker import answer
from workbench.model.recipe.recipe import Recipe


class Inline:
    """Workers that are this very process, which spares each test their start."""

    capacity = 1

    def __init__(self, count):
        self.tasks = []
        self.submit = self.tasks.append

    @property
    def pending(self):
        return len(self.tasks)

    def collect(self, seconds):
        while self.tasks:
            yield (task := self.tasks.pop()), answer(task)

    def close(self):
        pass


@pytest.fixture
def films(tmp_path):
    return save_films(tmp_path / "films", ["a.png", "b.tif", "deep/c.png"], tmp_path / "truths")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(films, out, monkeypatch):
    monkeypatch.setattr("workbench.model.batch.running.Processes", Inline)
    # A worker limits the threads of its whole process, which here is that of the other tests.
    monkeypatch.setattr("workbench.model.batch.worker.limit_threads", lambda count: None)
    monkeypatch.setattr("cv2.setNumThreads", lambda count: None)

    def run(*callbacks, **changes):
        given = {"inputs": (films,), "folder": out, "recipe": Recipe()} | changes
        return run_batch(BatchRequest(**given), *callbacks)

    return run
