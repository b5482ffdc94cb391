from types import SimpleNamespace

import pytest

from routeplan.cli.app import app
from routeplan.plan.storage import write_plan
from tests.cli.town import write_town
from tests.report.plans import document, village


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """A folder to work in, with the town's files, and a plan in village/."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("ROUTEPLAN_TRACEBACK", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    write_town(tmp_path)
    write_plan(document(village()), tmp_path / "village" / "plan.json")
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as ended:
            app(list(arguments), prog_name="routeplan")
        stdout, stderr = capsys.readouterr()
        assert ended.value.code == status, stderr
        return SimpleNamespace(stdout=stdout, stderr=stderr)

    return run
