import pytest

from thermal.logs import read_log


@pytest.fixture
def written(tmp_path):
    """Reads a log with this text."""

    def read(text, encoding="utf-8", **keys):
        path = tmp_path / "log.csv"
        path.write_bytes(text.encode(encoding))
        return read_log(path, **keys)

    return read
