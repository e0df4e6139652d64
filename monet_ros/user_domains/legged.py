"""The `legged` domain of a config."""

from monet_ros.inputs.forms import LeggedForm
from monet_ros.legged.domain import Legged
from monet_ros.legged.tasks import fault_space
from monet_ros.user_domains.legged_reading import read_design


def legged_domain(form: LeggedForm) -> Legged:
    design = read_design(form).design
    return Legged(form.domain_name, design, fault_space(design, form.faults, form.most_faults))
