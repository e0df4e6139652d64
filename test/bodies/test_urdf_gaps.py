import pytest

from monet_ros.bodies.urdf_gaps import fill
from monet_ros.errors import InputError


def test_gaps_are_filled_with_twelve_digits():
    assert fill("${a / 3} ${-(a - 0.5) * 2 + 4}", {"a": 1.0}) == "0.333333333333 3"


def test_a_switch_drops_its_section():
    template = 'a\n<unless switch="gone">\nb\n</unless>\nc\n'
    assert fill(template, {"gone": 0}) == "a\nb\nc\n"
    assert fill(template, {"gone": 1}) == "a\nc\n"


@pytest.mark.parametrize(
    "formula", ["print(1)", "a.real", "'text'", "9**9**9", "[a][0]", "a +", "", "-" * 190]
)
def test_anything_but_arithmetic_is_refused(formula):
    with pytest.raises(InputError, match="only numbers, parameters"):
        fill("${" + formula + "}", {"a": 1.0})


@pytest.mark.parametrize("formula", ["1 / (a - 1)", "1e308 * 10"])
def test_a_formula_without_a_finite_value_is_refused(formula):
    with pytest.raises(InputError, match="no finite value"):
        fill("${" + formula + "}", {"a": 1.0})


def test_an_unknown_parameter_is_named():
    with pytest.raises(InputError, match=r"'shinn'\. Did you mean 'shin'"):
        fill("${shinn}", {"shin": 1.0})
