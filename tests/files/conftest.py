import pytest


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8", name="data.csv"):
        (path := tmp_path / name).write_bytes(content.encode(encoding))
        return path

    return save
