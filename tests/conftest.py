import contextlib
import os
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of outside cases beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the outside cases are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="module")
def chromium():
    from tests.support.browser import launched  # the kernels' tests also run without Playwright

    with launched() as running:
        yield running


@pytest.fixture
def browser(chromium):
    from tests.support.browser import Browser

    with contextlib.closing(Browser(chromium)) as opened:
        yield opened
