"""Serves the playground, and keeps it in step with the clock."""

import io
import ipaddress
import logging
import socket
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import NoReturn

import viser

from monet_ros.archive.archive import Archive
from monet_ros.archive.files import find_archive
from monet_ros.errors import InputError
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.physics.world import Engine
from monet_ros.web.meshes import MeshFinder
from monet_ros.web.play.gains import adaptation_gains
from monet_ros.web.play.panel import Panel
from monet_ros.web.play.playground import Playground
from monet_ros.web.play.view import View
from monet_ros.web.visual_model import VisualModelBuilder

logger = logging.getLogger(__name__)

USUAL_PORT = 8080

_TRIANGLES_A_MESH = 20_000
_TICKS_A_FRAME, _FRAMES_A_STATUS = 2, 5
_MOST_DEBT = 0.5  # seconds that are made up for after a slow step
_PACE_FRAMES = 75


class _Server(viser.ViserServer):
    def request_share_url(self, verbose: bool = True) -> None:
        """viser would open a tunnel to the internet for any visitor who asks."""


def serve(
    archive_path: Path,
    engine: Engine,
    host: str,
    port: int | None,
    meshes: Path | None,
    announce: Callable[[str], None],
) -> NoReturn:
    """`announce` gets the page's address once it is ready. No `port` is 8080, or the next free."""
    path = find_archive(archive_path)
    archive, address = Archive.load(path), _address(host, port)
    finder = MeshFinder(archive, path, meshes, _TRIANGLES_A_MESH)
    with closing(Playground(archive, engine)) as playground:
        # A browser may connect ahead of need and hang up, for which it would log a traceback.
        logging.getLogger("websockets.server").setLevel(logging.CRITICAL)
        with redirect_stdout(io.StringIO()):  # its banner
            server = _Server(address, USUAL_PORT if port is None else port, path.name, False)
        server.gui.configure_theme(control_width="large", show_logo=False, show_share_button=False)
        server.gui.main_panel.dock_right()
        panel = Panel(server.gui, playground, adaptation_gains(archive, engine))
        view = View(server, playground, VisualModelBuilder(playground.design, finder), panel.choose)
        finder.warn_of_missing()
        if not ipaddress.ip_address(address).is_loopback:
            logger.warning("anyone who can reach %s may use this page: it has no password", host)
        announce(f"http://{f'[{address}]' if ':' in address else address}:{server.get_port()}")
        _run(server, playground, panel, view)


def _address(host: str, port: int | None) -> str:
    """Tried here, since viser moves to another port in silence, and hangs on a wrong host."""
    try:
        family, *_, place = socket.getaddrinfo(host, port or 0, type=socket.SOCK_STREAM)[0]
        with socket.create_server(place, family=family) as trial:
            return trial.getsockname()[0]
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        where = f"{host:.60}, port {port}" if port else f"{host:.60}"
        raise InputError(f"cannot serve on {where}: {cause}. Change --host or --port") from None


def _run(server: viser.ViserServer, playground: Playground, panel: Panel, view: View) -> NoReturn:
    period, due = _TICKS_A_FRAME * TICK_SECONDS, time.monotonic()
    moments = deque([due], maxlen=_PACE_FRAMES + 1)
    while True:
        for _ in range(_FRAMES_A_STATUS):
            panel.obey()
            if server.get_clients():  # with nobody looking, it waits
                for _ in range(_TICKS_A_FRAME):
                    playground.tick()
            with server.atomic():
                view.show(panel.chosen)
            due = max(due + period, time.monotonic() - _MOST_DEBT)
            time.sleep(max(due - time.monotonic(), 0))
            moments.append(time.monotonic())
        panel.show(pace=(len(moments) - 1) * period / (moments[-1] - moments[0]))
