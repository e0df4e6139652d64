"""Balance a pole on a cart, for any mass and length of pole."""

from monet_ros.arrays import Floats
from monet_ros.domains.base import Cost, Domain, Scores
from monet_ros.tasks.space import Parameter, TaskSpace


class Cartpole(Domain):
    """Gymnasium's CartPole-v1. The genes are the weights of a network with two hidden units."""

    name = "cartpole"
    space = TaskSpace(
        (
            Parameter("pole_mass", 0.05, 0.5, "kg", possible=(0, 1e6)),
            Parameter("pole_length", 0.3, 1.2, "m", possible=(1e-6, 1e6)),
        )
    )
    genes = 16
    fitness_unit = "steps"
    cost = Cost.COMPILED

    def evaluate(self, tasks: Floats, solutions: Floats) -> Scores:
        from monet_ros.domains.small.cartpole_kernel import mean_steps  # loads Numba

        return Scores.of(mean_steps(tasks, solutions))
