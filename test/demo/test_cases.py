from monet_ros.demo.cases import Case, Change, Outcome, typical

DISTANCES = [(0.1, 3.0), (1.0, 2.0), (1.9, 1.9), (0.8, 1.2)]
CASES = [Case(Change(str(i), {}, {}), *map(Outcome, pair)) for i, pair in enumerate(DISTANCES)]


def test_the_case_shown_is_typical_and_not_the_best():
    assert typical(CASES, lambda change: []) == (CASES[1].change, {"1": [False]})


def test_a_case_whose_fall_depends_on_the_moment_gives_way_and_its_falls_are_kept():
    change, falls = typical(CASES, lambda change: [Outcome(1.0, fell=change.name == "1")])
    assert change.name == "3"
    assert falls == {"1": [False, True], "3": [False, False]}


def test_if_all_depend_on_the_moment_the_nearest_is_shown_all_the_same():
    assert typical(CASES, lambda change: [Outcome(0.0, fell=True)]).change.name == "1"
