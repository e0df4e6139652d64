"""Many simulations at once on one core, written as if there were one. Needs Numba."""

from monet_ros.extras import require_numba

require_numba()
