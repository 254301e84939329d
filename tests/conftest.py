from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's measurements and logs, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs ../shared, which holds third-party data that the project may not ship")
    return folder


@pytest.fixture(scope="session")
def cases():
    """The reference cases, with their expected results."""
    return ROOT / "tests" / "cases"
