"""How well `monet calibrate` finds hidden servos from walking, and how it fits a real Go2."""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

import mujoco
import numpy as np

from benchmarks.walking.judge import bumpy_ground, loaded, workers
from benchmarks.walking.odd_robots import DRIVES, with_servos
from monet_ros import Walker
from monet_ros.bodies.body import Body
from monet_ros.bodies.faults import Faults
from monet_ros.bodies.servo_law import ServoLaw
from monet_ros.control.sensing.mounting import Mounting
from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.reading import read_unproven
from monet_ros.gaits.timing import TICK_SECONDS
from monet_ros.logs.calibration.calibrate import Calibration, calibrate
from monet_ros.logs.calibration.experiment import Figures
from monet_ros.logs.opening import open_log
from monet_ros.logs.table import TableWriter
from monet_ros.physics.mujoco.world import MujocoWorld
from monet_ros.physics.simulation.rig import Rig

SECONDS, WITHIN = 40, 0.15
GO2_GAINS = {"*": {"stiffness": 20, "damping": 1}, "*calf*": {"stiffness": 40, "damping": 2}}


def fitted(body: Body, log: Path, is_held: bool) -> Calibration:
    """The gains of a robot that is held are known."""
    names = [joint.name for joint in body.joints]
    is_told = dict.fromkeys(("stiffness", "damping"), np.full(len(body.hinges), is_held))
    return calibrate(body, [open_log(log, names)], Mounting(names, {}), is_told, is_held)


def hidden_body(body: Body, rng: np.random.Generator) -> Body:
    """Half of them also differ from joint to joint, and a third have backlash."""
    spread = rng.uniform(0.8, 1.2, len(body.hinges)) if rng.random() < 0.5 else 1
    viscous, delay = rng.uniform(0.6, 1.6), rng.uniform(0.005, 0.045)
    factors = {"stiffness": rng.uniform(0.65, 1.5) * spread, "damping": viscous, "drag": viscous}
    factors |= {"armature": rng.uniform(0.6, 2), "friction": rng.uniform(0.5, 3)}
    changed = with_servos(body, backlash=rng.choice([0, 0, 0.02]), **factors)
    return changed.model_copy(update={"delay": (delay, delay)})


def walking_errors(path: str, engine: str, seed: int) -> np.ndarray:
    """Of each figure, over its true value. NaN for one that was said to be undetermined."""
    (archive, design), rng = loaded(path), np.random.default_rng(seed)
    body, walker = hidden_body(design.nominal, rng), Walker(archive, adapt=False)
    ground, speed = bumpy_ground(body.leg_length * (seed % 2), seed), design.cruising_speed
    with (
        tempfile.NamedTemporaryFile("w", suffix=".csv") as file,
        Rig(engine, body, Faults.of(body, {}), ground, seed, walker.stand) as rig,
    ):
        writer = TableWriter(file, [joint.name for joint in body.joints])
        for tick in range(round(SECONDS / TICK_SECONDS)):
            if tick % 200 == 0:
                walker.drive(*rng.choice(DRIVES[:-1]) * (speed, speed, 1))
            targets = walker.step(TICK_SECONDS, **(readings := rig.readings()))
            writer.add(rig.seconds, targets, readings)
            rig.tick(targets)
        file.flush()
        found = fitted(design.nominal, Path(file.name), is_held=False)
    true = Figures(ServoLaw.of([hinge.servo for hinge in body.hinges]), body.usual_delay(0), 1)
    errors = found.after.vector / np.maximum(true.vector, 1e-9) - 1
    return np.where(found.is_determined.vector, errors, np.nan)


def replay_error(body: Body, figures: Figures, log: Path) -> float:
    """In MuJoCo, with its trunk fixed, from the first row to the last."""
    table = np.genfromtxt(log, delimiter=",", names=True, deletechars="")
    targets, angles = (
        np.transpose([table[f"{hinge.name}.{kind}"] for hinge in body.hinges])
        for kind in ("target", "position")
    )
    described = body.model_dump()
    for number, hinge in enumerate(h for leg in described["legs"] for h in leg["hinges"]):
        hinge["servo"] |= {name: own[number] for name, own in figures.law._asdict().items()}
    described["trunk"] |= {"mass": 1e5, "inertia": 1e5 * np.eye(3)}
    body, times = Body.model_validate(described), table["time"]
    with Rig("mujoco", body, Faults.of(body, {}), pose=angles[0]) as rig:
        world, errors = rig.world, []
        assert isinstance(world, MujocoWorld)
        world.model.opt.disableflags |= int(mujoco.mjtDisableBit.mjDSBL_CONTACT)
        world.data.xfrc_applied[2, 2] = -world.model.opt.gravity[2] * body.mass
        due = np.transpose([np.interp(times - figures.delay, times, own) for own in targets.T])
        for row, measured in zip(due, angles, strict=True):
            errors.append(world.state().angles - measured)
            world.step(row, times[1] - times[0])
    return float(np.sqrt(np.mean(np.square(errors))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="*")
    parser.add_argument("--robots", type=int, default=8, help="hidden ones, for each archive")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--engine", default="mujoco")
    parser.add_argument("--go2", nargs=3, type=Path, metavar=("URDF", "FITTED_LOG", "OTHER_LOG"))
    options = parser.parse_args()
    if options.go2:
        urdf, first, other = options.go2
        form = LeggedForm.read({"legged": urdf, "servo": GO2_GAINS}, "key")
        body, started = read_unproven(form).design.nominal, time.perf_counter()
        found = fitted(body, first, is_held=True)
        print(f"the Go2 was fitted in {time.perf_counter() - started:.0f} s")
        for title, figures in (("guessed", found.before), ("fitted", found.after)):
            print(f"  {title}: {replay_error(body, figures, other):.4f} rad rms on the other log")
    for path in options.archives:
        seeds = range(options.seed, options.seed + options.robots)
        rows = np.array(list(workers().map(partial(walking_errors, path, options.engine), seeds)))
        print(f"{path}, {options.robots} hidden robots:")
        by_figure = [*np.split(rows[:, :-2], len(ServoLaw._fields), axis=1), rows[:, -2]]
        for name, errors in zip([*ServoLaw._fields, "delay"], by_figure, strict=True):
            if (known := np.abs(errors[np.isfinite(errors)])).size:
                print(
                    f"  {name}: {known.size} of {errors.size} determined, of which "
                    f"{(known <= WITHIN).sum()} within {WITHIN:.0%}; off by {np.median(known):.0%} "
                    f"in the median and {known.max():.0%} at most"
                )


if __name__ == "__main__":
    main()
