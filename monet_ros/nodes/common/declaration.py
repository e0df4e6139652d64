"""Node parameters, each defined once: a schema's field gives its default, check and description.

Nodes declare whatever they are given, with any type, so that `1`, `1.0` and `"1"` all work.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from monet_ros.errors import InputError, closest_name, unknown_name
from monet_ros.inputs.schema import Schema

SchemaT = TypeVar("SchemaT", bound=Schema)

_OF_ROS_ITSELF = ("use_sim_time", "start_type_description_service", "qos_overrides")
_LOOKS_MISSPELT = 0.8


def declare(node: Node, schema: type[Schema], with_defaults: bool) -> None:
    """Declare the schema's fields. Without defaults, those that were not given stay unset."""
    for name, field in schema.model_fields.items():
        descriptor = ParameterDescriptor(description=field.description or "", dynamic_typing=True)
        if node.has_parameter(name):
            node.set_descriptor(name, descriptor)
        else:
            node.declare_parameter(name, field.default if with_defaults else None, descriptor)


def given(node: Node, *schemas: type[Schema]) -> dict[str, Any]:
    """The schemas' parameters that have a value, and those nested in them, as `settings.p_ind`."""
    known = _names(schemas)
    return {
        name: parameter.value
        for name, parameter in node.get_parameters_by_prefix("").items()
        if name.partition(".")[0] in known and parameter.value not in (None, "")
    }


def check_names(node: Node, *schemas: type[Schema]) -> None:
    """Refuse a misspelt parameter. Any other may be meant for another node of a shared file."""
    known = [*_names(schemas), *_OF_ROS_ITSELF]
    for name in node.get_parameters_by_prefix(""):
        if name.partition(".")[0] not in known:
            error = unknown_name("parameter", name, known)
            if closest_name(name, known, _LOOKS_MISSPELT):
                raise error
            node.get_logger().warning(f"ignoring {error}")


def _names(schemas: tuple[type[Schema], ...]) -> list[str]:
    return [name for schema in schemas for name in schema.model_fields]


class Parameters(Generic[SchemaT]):
    """A node's parameters, checked. A change that would have no effect is refused."""

    def __init__(
        self,
        node: Node,
        schema: type[SchemaT],
        may_change: Callable[[str], bool] = lambda _: False,
        apply: Callable[[SchemaT], None] = lambda _: None,
    ) -> None:
        """`apply` is given the settings as a change would leave them, and may refuse them."""
        self._node = node
        self._schema = schema
        self._may_change, self._apply = may_change, apply
        self.read()
        declare(node, schema, with_defaults=True)
        node.add_on_set_parameters_callback(self._check_change)

    def read(self) -> SchemaT:
        return self._schema.read(given(self._node, self._schema), "parameter")

    def _check_change(self, changes: list[Parameter]) -> SetParametersResult:
        values = {c.name: c.value for c in changes if c.name in self._schema.model_fields}
        try:
            settings = self._schema.read(given(self._node, self._schema) | values, "parameter")
            for name in values:
                if not self._may_change(name):
                    raise InputError(f"{name} is in use; give it when the node starts")
            self._apply(settings)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)
