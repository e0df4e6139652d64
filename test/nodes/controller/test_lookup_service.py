"""The service ~/lookup, and the worker processes behind refinement."""

import signal
from contextlib import suppress

import made_up_archives
import numpy as np
import psutil
import pytest
from ros_talk import WatchedController

from monet_ros.domains.built_in import get_domain
from monet_ros.nodes.client.remote import pairs
from monet_ros.srv import LookupController


def lookup(controller, count=0, refine=False, **task):
    return controller.call(LookupController, "lookup", count=count, refine=refine, **pairs(**task))


def test_it_answers_for_an_archive_of_any_domain(sandbox, arm):
    controller = WatchedController(sandbox, archive=arm)
    (nearest,) = lookup(controller, length=0.9, max_angle=0.6).controllers
    assert (nearest.task_index, nearest.out_of_range) == (2, False)
    assert nearest.distance == pytest.approx(0.3)
    assert list(nearest.solution) == made_up_archives.arm_archive().solutions[2].tolist()
    several = lookup(controller, count=5, max_angle=0.4, length=0.4)
    assert [found.task_index for found in several.controllers] == [1, 0, 2]
    outside = lookup(controller, max_angle=0.4, length=1.5)
    assert outside.success
    assert outside.controllers[0].out_of_range
    assert "length is 1.5" in outside.message

    for answer, complaint in [
        (lookup(controller, length=0.5), "max_angle is missing"),
        (lookup(controller, count=2**32 - 1, max_angle=0.4, length=0.4), "at most 1000"),
    ]:
        assert (answer.success, answer.controllers) == (False, [])
        assert complaint in answer.message


def test_refining_scores_the_queried_task(sandbox, arm):
    controller = WatchedController(sandbox, archive=arm)
    answer = lookup(controller, count=3, refine=True, max_angle=0.4, length=0.7)
    solutions = made_up_archives.arm_archive().solutions
    scores = get_domain("arm").evaluate(np.tile([0.4, 0.7], (3, 1)), solutions).fitness
    assert [found.task_index for found in answer.controllers] == np.argsort(-scores).tolist()
    assert answer.controllers[0].fitness == pytest.approx(scores.max())


def test_nothing_waits_for_a_worker_and_none_loads_ros_or_outlives_the_node(
    sandbox, client, walking
):
    controller = WatchedController(sandbox, archive=walking)
    controller.set_body()
    request = {"refine": True, **pairs(lost_2=1)}
    refined = client.ask(LookupController, "/monet_controller/lookup", **request)
    node, workers = psutil.Process(controller.node.process.pid), set()

    def suspend_workers():
        """Each at once, as one ends when both are done. A child that keeps its priority is none."""
        for child in node.children():
            with suppress(psutil.NoSuchProcess):
                if child.nice() >= min(node.nice() + 1, 19):
                    child.suspend()
                    workers.add(child)
        return len(workers) == 2

    try:
        client.wait_for(suspend_workers, "two workers of low priority")
        assert lookup(controller, lost_4=1).controllers[0].task_index == 5
        controller.next_trajectories(10)
        assert not refined.done()
        assert not any("rclpy" in part.path for w in workers for part in w.memory_maps())
    finally:
        for worker in workers:
            worker.resume()
    assert client.result(refined, "the refined answer").success

    controller.node.interrupt(signal.SIGKILL)
    client.wait_for(lambda: not any(map(is_alive, workers)), "the workers to end")


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
