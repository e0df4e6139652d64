import re
import signal
import socket
import subprocess
from contextlib import closing

import made_up_archives
import psutil
import pytest
from browser import count_of, needs_chromium, opened, pixels
from command import MONET, refusal, wait_until

from monet_ros import Archive
from monet_ros.web.play.playground import Playground
from monet_ros.web.play.status import status_html

MARKUP = "<i id=smuggled>/knee"
SCENE = {"x": 330, "y": 200, "width": 500, "height": 450}


@pytest.fixture
def playground():
    with closing(Playground(Archive.load("dog"), "mujoco")) as playground:
        run(playground, 2.5)
        yield playground


def run(playground, seconds):
    for _ in range(round(50 * seconds)):
        playground.tick()


@pytest.mark.parametrize(("harm", "kind"), [("lock", "locked"), ("limp", "weak")])
def test_the_walker_names_a_harm_and_walks_on_until_it_is_mended(playground, harm, kind):
    playground.harm("RR_thigh_joint", harm)
    assert playground.walker.body == {}
    run(playground, 4)
    assert [fault[:2] for fault in playground.findings] == [("RR_thigh_joint", kind)]
    assert 0 < playground.named_after < 2
    assert playground.speed > 0.35
    playground.mend()
    run(playground, 1)
    assert (playground.faults, playground.findings) == ([], [])


def test_without_adaptation_nothing_is_found_and_a_robot_that_fell_can_be_mended(playground):
    playground.adapt(False)
    for joint in ("FL_hip_joint", "RL_hip_joint", "RL_calf_joint"):
        playground.harm(joint, "remove")
    for _ in range(8):
        playground.push()
    run(playground, 3)
    assert [fault.joint for fault in playground.faults] == ["FL_hip_joint", "RL_hip_joint"]
    assert playground.findings == []
    assert "it fell" in status_html(playground, 1)
    playground.mend()
    run(playground, 3)
    assert playground.walker.state == "walking"
    assert playground.speed > 0.35


def test_one_that_is_knocked_over_waits_to_be_asked_and_gets_up(playground):
    playground.knock_over()
    run(playground, 3)
    assert "it fell" in status_html(playground, 1)
    playground.walker.get_up()
    run(playground, 2)
    assert "getting up" in status_html(playground, 1)
    run(playground, 8)
    assert "walking at 0." in status_html(playground, 1)


def test_a_finding_is_green_only_while_it_is_right(playground):
    playground.harm("RR_thigh_joint", "lock")
    run(playground, 2)
    assert "by itself" in status_html(playground, 1)
    playground.harm("RR_thigh_joint", "lock")
    run(playground, 0.1)
    assert "as it had before" in status_html(playground, 1)
    playground.harm("RR_thigh_joint", "remove")
    playground.tick()
    assert "not quite so" in status_html(playground, 1)
    playground.harm("RR_calf_joint", "limp")
    assert "RR_calf_joint is gone already" in status_html(playground, 1)


def test_the_status_tells_of_a_turn_and_of_what_the_body_cannot_do(playground):
    playground.command = 0.0, 0.0, 0.5
    run(playground, 2.5)
    assert re.search(r">turning at 0\.[45]\d rad/s, of 0.50 asked", status_html(playground, 1))
    playground.command = 0.0, 0.5, 0.0
    playground.tick()
    assert f"can do {playground.walker.top_speeds[2]:.2f} that way" in status_html(playground, 1)


def test_load_and_bumps_come_in_mid_walk(playground):
    mass, place = playground.rig.world.model.body_mass.sum(), playground.rig.position[0]
    playground.load(2.0)
    playground.roughen(0.03)
    run(playground, 2)
    assert playground.rig.world.model.body_mass.sum() == pytest.approx(mass + 2)
    assert playground.rig.world.terrain.bumps == 0.03
    assert playground.rig.position[0] > place + 0.5


def test_stairs_are_laid_ahead_of_the_robot_and_stay_under_it(playground):
    playground.command = 0.3, 0.0, 0.5
    run(playground, 2)
    playground.command = 0.5, 0.0, 0.0
    playground.lay_stairs(0.02)
    playground.roughen(0.005)
    run(playground, 4)
    laid = playground.rig.world.terrain.staircase
    assert laid.heights(playground.rig.position) >= 0.04
    playground.lay_stairs(99)
    raised = playground.rig.world.terrain.staircase
    assert (raised.rise, *raised.middle) == (playground.highest_rise, *laid.middle)
    playground.tick()
    assert playground.rig.world.terrain.clearance(playground.rig.position) > 0
    playground.set_upright()
    assert playground.rig.world.terrain.staircase.middle[1] == 0
    playground.lay_stairs(-1)
    assert playground.rig.world.terrain.staircase is None


@needs_chromium
@pytest.mark.slow
def test_the_page_draws_the_robot_and_a_click_breaks_it(tmp_path):
    made_up_archives.dog_with_a_joint_named(MARKUP).save(tmp_path / "a.h5")
    command = [*MONET, "play", tmp_path / "a.h5", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline().decode())[0]
            listening = psutil.Process(server.pid).net_connections()
            assert [connection.laddr.ip for connection in listening] == ["127.0.0.1"]
            socket.create_connection(listening[0].laddr).close()  # as browsers do, ahead of need
            with opened(url, scale=0.4) as page:
                status = page.locator("#status")
                status.filter(has_text=re.compile(r"walking at 0\.[45]")).wait_for()
                wait_until(lambda: count_of(pixels(page, clip=SCENE), 1) > 30)  # the chosen joint
                gain = page.get_by_text("If it goes limp").inner_text().replace("a fall", "0.0")
                adapted, unadapted = map(float, re.findall(r"\d\.\d+", gain))
                assert adapted > unadapted + 0.1
                page.locator("input[value$=_joint]").first.click()
                page.get_by_role("option", name=MARKUP).click()
                page.get_by_role("button", name="Limp").click()
                status.filter(has_text="by itself").wait_for()
                assert status.inner_text().count(MARKUP) == 2
                assert page.locator("#smuggled").count() == 0
                wait_until(lambda: count_of(pixels(page, clip=SCENE), 0) > 30)

                load = page.locator("div", has_text=re.compile("^Load, kg")).locator("input").last
                load.fill("-1")
                load.blur()
                wait_until(lambda: load.input_value() == "0")
                page.set_viewport_size({"width": 390, "height": 800})
                page.add_style_tag(content="[role=alert] { display: none }")  # of software WebGL
                top = {"x": 0, "y": 0, "width": 390, "height": 280}
                wait_until(lambda: (pixels(page, clip=top) @ (-1, 0, 1) > 100).sum() > 200)  # blue
                assert status.is_visible()
                server.kill()
                page.get_by_text("The server has ended").wait_for()
                page.errors.clear()  # of its attempts to reconnect
        finally:
            server.send_signal(signal.SIGTERM)
        assert b"Traceback" not in server.stderr.read()


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: Address already in use" in refusal("play", "dog", "--port", port)


def test_an_archive_that_is_not_legged_is_sent_to_the_report():
    assert "monet report" in refusal("play", "hexapod_damage", "--port", 0)
