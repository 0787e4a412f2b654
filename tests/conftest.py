import os
import threading
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from sibir_gui.system import missing_libraries

# pytest-qt loads Qt as it starts, which fails outright when a system library is missing.
if missing_libraries(on_x=False):
    collect_ignore = ["gui"]
else:
    pytest_plugins = ["pytestqt.plugin"]


@pytest.fixture(autouse=True)
def no_thread_outlives_its_test():
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()


@pytest.fixture
def bridge():
    return {
        "project": {"name": "Bridge", "period": "month", "steps": 1},
        "jobs": [
            {"id": "piers", "from": "1", "to": "2", "duration": 3},
            {"id": "deck", "from": "2", "to": "3", "duration": 2},
        ],
        "resources": [{"id": "concrete", "kind": "storable", "limit": 10}],
        "profiles": [
            {"job": "piers", "resource": "concrete", "volume": 45},
            {"job": "deck", "resource": "concrete", "volume": 25},
        ],
    }


@pytest.fixture
def reference_data():
    folder = Path(os.environ.get("SIBIR_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the reference instances are not distributed with Sibir; set SIBIR_REFERENCE_DATA to their folder")
    return folder
