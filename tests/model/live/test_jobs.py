from threading import Event

from workbench.algorithms.cancellation import checkpoint


def test_an_answer_that_was_superseded_on_its_way_is_never_delivered(jobs):
    answers, sent = [], Event()
    jobs.submit("pipeline", lambda job: (job.send(answers.append, "old"), sent.set()), key="mask")
    sent.wait()
    jobs.submit("pipeline", lambda job: job.send(answers.append, "new"), key="mask")
    jobs.finish()
    assert answers == ["new"]


def test_stop_ends_long_work_at_its_next_checkpoint(jobs):
    ended, started = [], Event()

    def endless(job):
        started.set()
        while True:
            checkpoint()

    jobs.submit("pipeline", endless, label="Working", then=lambda: ended.append("stopped"))
    jobs.submit("pipeline", lambda job: job.send(ended.append, "quiet work"))
    started.wait()
    jobs.stop()
    jobs.finish()
    assert ended == ["stopped", "quiet work"]


def test_a_fault_is_reported_and_the_lane_goes_on(jobs):
    seen = []
    jobs.failed.connect(lambda error: seen.append(type(error)))
    jobs.submit("files", lambda job: 1 / 0)
    jobs.submit("files", lambda job: job.send(seen.append, "next"))
    jobs.finish()
    assert seen == [ZeroDivisionError, "next"]


def test_closing_finishes_only_what_is_essential(jobs):
    done = []

    def block(job):
        while True:
            checkpoint()

    jobs.submit("saving", block)
    jobs.submit("saving", lambda job: done.append("thumbnail"))
    jobs.submit("saving", lambda job: done.append("export"), essential=True)
    jobs.close()
    assert done == ["export"]
