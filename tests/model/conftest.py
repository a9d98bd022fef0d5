from queue import SimpleQueue

import pytest

from workbench.model.live.jobs import Jobs


class QueuedJobs(Jobs):
    """The test's thread stands in for the GUI's."""

    def __init__(self):
        self._posted = SimpleQueue()
        super().__init__(self._posted.put)

    def run_until(self, condition):
        while not condition():
            self._posted.get(timeout=180)()

    def finish(self):
        self.run_until(lambda: not self.pending)


@pytest.fixture
def jobs():
    made = QueuedJobs()
    yield made
    made.close()
