import pytest

from workbench import read_image


@pytest.fixture
def saved(tmp_path):
    """Puts bytes in a file whose name has a space, two scripts and a misleading extension."""

    def save(data, name="шов 溶接 1.txt"):
        path = tmp_path / name
        path.write_bytes(data)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda data, *frame, **options: read_image(saved(data), *frame, **options)
