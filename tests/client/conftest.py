import pytest

from palletloop import load_scenario


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        """Rows may be parted by ` / `."""
        (tmp_path / "line.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return load_scenario(tmp_path / "line.csv", **options)

    return read
