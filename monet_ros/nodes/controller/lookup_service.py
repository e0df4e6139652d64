"""The controller's service ~/lookup."""

from rclpy.node import Node

from monet_ros.control.adaptation.refinement.workers import result_of
from monet_ros.control.adaptation.selection import range_warning
from monet_ros.control.streaming.controller_core import ControllerCore
from monet_ros.errors import InputError
from monet_ros.nodes.common import messages
from monet_ros.nodes.common.runtime import completion
from monet_ros.srv import LookupController

MOST_COUNT = 1000
"""An answer is built on the thread that streams, which must not be kept for long."""
MOST_REFINED_COUNT = 100


async def answer(
    node: Node,
    controller: ControllerCore,
    request: LookupController.Request,
    response: LookupController.Response,
) -> str:
    archive = controller.selection.archive
    row = archive.space.row_from_pairs(request.names, request.values)
    count = request.count or 1
    most = MOST_REFINED_COUNT if request.refine else MOST_COUNT
    if count > most:
        raise InputError(f"count is {count}; ask for at most {most}")
    if request.refine:
        matches = result_of(
            await completion(node, controller.refinement_workers.submit(row, count))
        )
    else:
        matches = archive.nearest(row, count)
    response.controllers = [messages.controller(match, archive.space) for match in matches]
    return range_warning(archive.space, row) if matches[0].out_of_range else ""
