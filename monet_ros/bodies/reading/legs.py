"""Tells the legs from the trunk, the head and the arms."""

import fnmatch
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from monet_ros.arrays import Floats
from monet_ros.bodies.body import FEWEST_HINGES, FEWEST_LEGS, MOST_HINGES, MOST_LEGS
from monet_ros.bodies.reading.chain import Chain
from monet_ros.bodies.reading.choices import Choices, matches
from monet_ros.bodies.reading.feet import is_wheel
from monet_ros.bodies.reading.frames import length
from monet_ros.bodies.reading.model import Model
from monet_ros.bodies.reading.notes import Notes, listed
from monet_ros.bodies.reading.tree import Tree
from monet_ros.errors import InputError, unknown_name

_ALIKE, _IDENTICAL = 1.4, 1.02  # ratios of length
_SHORTEST_LEG = 0.45  # of the longest
_SHARED_HIP = 0.3  # in units of leg length
_SUPPORTED = (
    f"a robot needs {FEWEST_LEGS} to {MOST_LEGS} legs of {FEWEST_HINGES} to {MOST_HINGES} hinges"
)


class FiveBarLegs(InputError):
    def __str__(self) -> str:
        return f"{self.args[0]}. If these are legs of their own, name them under `legs`"


def find_legs(
    model: Model, poses: Mapping[str, Floats], choices: Choices, notes: Notes
) -> list[Chain]:
    tree = model.tree
    for key, links in (("trunk", [choices.trunk] if choices.trunk else []), ("feet", choices.feet)):
        for link in [link for link in links if link not in tree.links]:
            raise InputError(f"{key}: {unknown_name('link', link, tree.links)}")
    held = matches("hold", dict.fromkeys(choices.hold), tree.movable).keys()
    free = [name for name, j in tree.movable.items() if name not in held and not j.is_passive]
    if choices.legs or choices.feet:
        limbs = _named(tree, choices.legs, free) or _above_feet(tree, choices, free)
        legs = [_chain(model, limb, poses, choices.feet) for limb in limbs]
        for link in set(choices.feet) - {leg.foot_link for leg in legs}:
            raise InputError(f"feet: {link} is not alone at the end of one of the legs")
        notes.sources["legs"] = "the config"
    else:
        limbs = _limbs(tree, choices.trunk, free)
        _refuse_wheels(model, limbs, poses)
        legs = _alike([_chain(model, limb, poses) for limb in _paired(limbs)])
        if len(legs) < FEWEST_LEGS:  # a joint that slides makes its leg unlike the others
            _refuse_sliding(tree, [name for limb in _paired(limbs) for name in limb])
        _refuse_linkages(legs)
        notes.sources["legs"] = "the longest limbs that are like one another"
    _check_counts(legs)
    _check_joints(tree, [name for leg in legs for name in leg.names])
    return legs


def _limbs(tree: Tree, trunk: str | None, movable: list[str]) -> list[list[str]]:
    """The longest run of joints in each branch that leaves the trunk."""
    ends = {link: [j for j in tree.path(link) if j in movable] for link in tree.links}
    paths = {tuple(path) for path in ends.values()}
    if trunk:
        spine = {tuple(ends[trunk][:n]) for n in range(len(ends[trunk]) + 1)}
    else:
        # The trunk is all from which two limbs branch, so it may have a waist.
        limbs = {path[: n + 1] for path in paths for n in range(len(path) - 1)}
        stems = [limb[:-1] for limb in limbs]
        forks = [stem for stem in set(stems) if stems.count(stem) > 1]
        spine = {fork[:n] for fork in [(), *forks] for n in range(len(fork) + 1)}
    branches: dict[str, list[str]] = {}
    for link in sorted(ends, key=lambda link: (len(ends[link]), _distance(tree, link))):
        path = ends[link]
        if limb := [name for n, name in enumerate(path) if tuple(path[: n + 1]) not in spine]:
            branches[limb[0]] = limb
    return [branches[name] for name in movable if name in branches]


def _distance(tree: Tree, link: str) -> float:
    return sum(length(tree.joints[joint].origin[:3, 3]) for joint in tree.path(link))


def _paired(limbs: list[list[str]]) -> list[list[str]]:
    counts = [len(limb) for limb in limbs]
    return [limb for limb in limbs if len(limb) > 1 and counts.count(len(limb)) > 1]


def _alike(limbs: list[Chain]) -> list[Chain]:
    def unlikeness(limb: Chain) -> float:
        others = [o for o in limbs if o is not limb and len(o.joints) == len(limb.joints)]
        spans = np.array([other.span() for other in others])
        return float(np.exp(np.abs(np.log(spans / limb.span())).min()))

    twins = [limb for limb in limbs if unlikeness(limb) < _ALIKE]
    longest = max((limb.span() for limb in twins), default=0)
    legs = [limb for limb in twins if limb.span() > _SHORTEST_LEG * longest]
    if len(legs) % 2 and unlikeness(odd := max(legs, key=unlikeness)) > _IDENTICAL:
        legs.remove(odd)
    fitting = [leg for leg in legs if len(leg.joints) <= MOST_HINGES]
    return fitting if len(fitting) >= FEWEST_LEGS else legs


def _named(tree: Tree, legs: Sequence[Sequence[str]], free: list[str]) -> list[list[str]]:
    def joints(glob: str) -> list[str]:
        return [glob] if glob in tree.movable else fnmatch.filter(free, glob) or [glob]

    legs = [[name for glob in leg for name in joints(glob)] for leg in legs]
    names = [name for leg in legs for name in leg]
    for name in names:
        if name not in tree.movable:
            raise InputError(f"legs: {unknown_name('movable joint', name, tree.movable)}")
        if names.count(name) > 1:
            raise InputError(f"legs: {name} is named twice; keep one")
    limbs = [sorted(leg, key=lambda name: len(tree.path(tree.joints[name].child))) for leg in legs]
    for limb in limbs:
        for inner, outer in pairwise(limb):
            if inner not in tree.path(tree.joints[outer].child):
                raise InputError(f"legs: {inner} and {outer} are not on one limb")
        if carriers := set(tree.path(tree.joints[limb[-1]].child)) & set(names) - set(limb):
            raise InputError(f"legs: {limb[-1]} hangs from {min(carriers)}, of another leg")
    return limbs


def _above_feet(tree: Tree, choices: Choices, free: list[str]) -> list[list[str]]:
    paths = [[name for name in tree.path(foot) if name in free] for foot in choices.feet]
    taken = [name for path in paths for name in path]
    taken += tree.path(choices.trunk) if choices.trunk else []
    limbs = [[name for name in path if taken.count(name) == 1] for path in paths]
    for foot in [foot for foot, limb in zip(choices.feet, limbs, strict=True) if not limb]:
        raise InputError(f"feet: no joint moves {foot} alone")
    return limbs


def _chain(
    model: Model, limb: list[str], poses: Mapping[str, Floats], feet: Sequence[str] = ()
) -> Chain:
    named = next((foot for foot in feet if limb[-1] in model.tree.path(foot)), None)
    if (chain := Chain.of(model, limb, poses, named)) is None:
        raise InputError(
            f"nothing shows where the limb ends beyond {limb[-1]}: its link has no shape that can "
            "be read. Give it one, or fix a link at the foot and name that under `feet`. If it is "
            "no leg, name those under `legs`"
        )
    return chain


def _refuse_wheels(model: Model, limbs: list[list[str]], poses: Mapping[str, Floats]) -> None:
    tree = model.tree
    rolling = [
        limb
        for limb in limbs
        if is_wheel(model, limb[-1], tree.carried(tree.joints[limb[-1]].child, ()), poses)
    ]
    others = _paired([limb for limb in limbs if limb not in rolling])
    if len(rolling) > 1 and len(others) < FEWEST_LEGS:
        raise InputError(
            f"it has wheels ({listed(limb[-1] for limb in rolling)}), and only walking is "
            f"supported. To walk on them, {_to_hold([limb[-1] for limb in rolling])}, or name the "
            "other joints under `legs`"
        )


def _refuse_linkages(legs: list[Chain]) -> None:
    """A URDF cannot close a five-bar leg, so it shows two flat chains from one hip."""
    flat = [leg for leg in legs if all(leg.are_parallel(0, n) for n in range(len(leg.joints)))]
    pairs = [
        (a, b) for a, b in combinations(flat, 2) if length(a.hip - b.hip) < _SHARED_HIP * a.span()
    ]
    if len(pairs) >= FEWEST_LEGS:
        first, second = (leg.names[0] for leg in pairs[0])
        raise FiveBarLegs(
            f"{first} and {second} look like the two halves of a five-bar leg. A closed linkage "
            "cannot be simulated: describe each leg as one chain",
        )


def _check_counts(legs: list[Chain]) -> None:
    counts = [len(leg.joints) for leg in legs]
    firsts = listed(leg.names[0] for leg in legs)
    mend = "If it has such legs, name their joints under `legs`; other joints are then held still"
    if len(legs) == 2:
        raise InputError(f"it is a biped, with legs at {firsts}; {_SUPPORTED}. {mend}")
    if not FEWEST_LEGS <= len(legs) <= MOST_LEGS:
        found = f"{len(legs)} legs, at {firsts}" if legs else "no legs"
        raise InputError(f"it has {found}; {_SUPPORTED}. {mend}")
    if not FEWEST_HINGES <= min(counts) <= max(counts) <= MOST_HINGES:
        humanoid = " Is it a biped with arms?" if len(legs) == 4 and max(counts) > 4 else ""
        raise InputError(
            f"its limbs have {', '.join(map(str, counts))} joints; {_SUPPORTED}.{humanoid} {mend}"
        )


def _to_hold(joints: list[str]) -> str:
    which = "them" if joints[1:] else "it"
    return f"give `hold: [{', '.join(joints):.800}]` to hold {which} still"


def _refuse_sliding(tree: Tree, names: list[str]) -> None:
    if sliding := [name for name in names if tree.joints[name].kind == "prismatic"]:
        raise InputError(
            f"{listed(sliding)}: a leg's joint is prismatic. Make it a hinge, or "
            + _to_hold(sliding)
        )


def _check_joints(tree: Tree, names: list[str]) -> None:
    _refuse_sliding(tree, names)
    joints = [tree.joints[name] for name in names]
    if coupled := [
        f"{joint.name} mimics {joint.mimic}" for joint in joints if joint.mimic is not None
    ]:
        raise InputError(
            f"{listed(coupled)}, but each joint of a leg needs a servo of its own. Remove the "
            f"<mimic>, or {_to_hold([j.name for j in joints if j.mimic is not None])}"
        )
    if stuck := [joint.name for joint in joints if joint.lower >= joint.upper]:
        raise InputError(
            f"{listed(stuck)} cannot move: the lower limit is not under the upper. Give the range "
            f"under `limits`, as in {{{stuck[0]}: [-1, 1]}}"
        )
