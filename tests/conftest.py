import pytest

from harness.tshark import BUILD, Tshark


@pytest.fixture(scope="session", autouse=True)
def plugin_is_loaded(tmp_path_factory):
    """Wireshark says nothing when it ignores a plugin."""
    listed = Tshark(tmp_path_factory.mktemp("plugins")).run("-G", "plugins").splitlines()
    ours = [line for line in listed if line.startswith("fieldtap.so")]
    assert len(ours) == 2 and all(str(BUILD.resolve()) in line for line in ours), listed


@pytest.fixture
def tshark(tmp_path):
    return Tshark(tmp_path)
