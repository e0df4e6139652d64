import pytest

from monet_ros import Archive
from monet_ros.domains.legged.from_archive import from_archive


@pytest.fixture(scope="session")
def archive():
    return Archive.load("dog")


@pytest.fixture(scope="session")
def dog(archive):
    return from_archive(archive)
