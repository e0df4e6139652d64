"""The `legged` domain of a config."""

from monet_ros.domains.forms import LeggedForm
from monet_ros.domains.legged.domain import Legged
from monet_ros.domains.legged.reading import read_design
from monet_ros.domains.legged.task_set import fault_space


def legged_domain(form: LeggedForm) -> Legged:
    design = read_design(form).design
    domain = Legged(form.domain_name, design, fault_space(design, form.faults, form.most_faults))
    domain.gets_up = form.get_up
    return domain
