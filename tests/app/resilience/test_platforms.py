"""macOS and Windows as far as Linux can imitate them, and what a deployment puts around invlp."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from app.settings import Settings
from benchmarks.server import ROOT, alive, serve, until
from tests.support import Remote, invlp, market, tea

pytestmark = pytest.mark.slow

SYSTEMS = Path(__file__).with_name("systems")
NOT_UTF8 = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
WINDOWS = NOT_UTF8 | {"PYTHONPATH": str(SYSTEMS / "windows"), "PYTHONIOENCODING": "cp1252"}
IMPORT_ALL_AND_RUN = """
import importlib, pkgutil, invlp, solvers, mip.cbc, app.cli
for package in (invlp, solvers):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
app.cli.main()
"""


def test_the_library_and_fit_work_on_windows_with_its_console(tmp_path):
    program = "max\n 2 thé + 1 茶\nst\n budget: 2 thé + 茶 <= 6\nend\n"
    (tmp_path / "shop.lp").write_text(program, encoding="utf-8")
    (tmp_path / "sales.csv").write_text("thé,茶\n3,0\n", encoding="utf-8")
    paths = [str(ROOT), os.environ.get("PYTHONPATH", str(ROOT)), WINDOWS["PYTHONPATH"]]
    arguments = ["fit", "shop.lp", "sales.csv", "--sign", "positive", "--write", "fitted.lp"]
    done = subprocess.run(
        [sys.executable, "-c", IMPORT_ALL_AND_RUN, *arguments],
        cwd=tmp_path,
        env=os.environ | WINDOWS | {"PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        encoding="cp1252",
    )
    assert done.returncode == 0, done.stderr
    assert [line.split()[0] for line in done.stdout.splitlines()[1:3]] == ["thé", "\\u8336"]
    assert "budget" in (tmp_path / "fitted.lp").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["serve", "worker", "demo"])
def test_on_windows_the_service_says_in_one_line_where_to_run_it(command):
    status, output = invlp(command, **WINDOWS)
    assert (status, output.count("\n"), "WSL or Docker" in output) == (1, 1, True), output


def test_on_macos_workers_go_without_a_memory_cap_and_die_with_their_server():
    with serve(PYTHONPATH=str(SYSTEMS / "macos"), **NOT_UTF8) as server, server.client() as client:
        answer = Remote.create(client, market("shop")).tell(tea(2), suggest=True)
        assert answer["suggestion"]["version"] == 1
        assert len(server.lines("this system does not cap")) == 1
        family = server.descendants()
        server.kill()
    until(lambda: not any(map(alive, family)), 20)


def test_no_private_name_of_a_library_is_used():
    def dotted_names(tree):
        imported = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {(each.asname or each.name).partition(".")[0] for each in node.names}
                yield from (f"{getattr(node, 'module', '')}.{each.name}" for each in node.names)
        attributes = (ast.unparse(n) for n in ast.walk(tree) if isinstance(n, ast.Attribute))
        yield from (
            name for name in attributes if name.partition(".")[0] in imported and "(" not in name
        )

    files = [
        f for top in ("app", "invlp", "solvers", "storage") for f in (ROOT / top).rglob("*.py")
    ]
    names = {name for file in files for name in dotted_names(ast.parse(file.read_bytes()))}
    private = {name for name in names if "._" in name.replace(".__", "")}
    assert private == {"os._exit"}  # which is documented


def test_the_ports_that_kubernetes_announces_are_not_settings(monkeypatch):
    for variable in ("INVLP_PORT", "INVLP_METRICS_PORT"):
        monkeypatch.setenv(variable, "tcp://127.0.0.1:80")
    assert (Settings().port, Settings().metrics_port) == (8000, None)
    # It gets past its settings, to the next thing that is wrong.
    status, output = invlp("serve", "--host", "0.0.0.0", INVLP_PORT="tcp://127.0.0.1:80")
    assert (status, "INVLP_API_KEY" in output) == (1, True), output


@pytest.mark.parametrize(
    "path", ["/healthz", "/readyz", "/metrics", "/", "/ui/models/m", "/static/main.js", "/docs"]
)
def test_head_answers_like_get_without_the_body(client, path):
    head, get = client.head(path), client.get(path)
    assert (head.status_code, head.content) == (200, b"")
    assert head.headers["content-type"] == get.headers["content-type"]


def test_compose_publishes_single_ports_and_each_once():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"].values()
    published = [
        port.split(":")[1]
        for service in services
        for port in service.get("ports", []) * service.get("deploy", {}).get("replicas", 1)
    ]
    assert published == ["8000", "8001", "8002"]
