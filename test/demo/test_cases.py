from monet_ros.demo.cases import Case, Change, Outcome, typical


def test_the_case_shown_is_typical_and_not_the_best():
    distances = [(0.1, 3.0), (1.0, 2.0), (1.9, 1.9), (0.8, 1.2)]
    cases = [Case(Change(str(i), {}, {}), *map(Outcome, pair)) for i, pair in enumerate(distances)]
    assert typical(cases) is cases[1]
