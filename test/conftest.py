"""Orders the test files for parallel workers."""

from collections import Counter

_SLOW_WEIGHT = 10  # in ordinary tests


def pytest_collection_modifyitems(items):
    """The heaviest files first, so that no core idles while another ends on a long one."""
    weights = Counter()
    for item in items:
        weights[item.path] += _SLOW_WEIGHT if item.get_closest_marker("slow") else 1
    items.sort(key=lambda item: (-weights[item.path], item.path))
