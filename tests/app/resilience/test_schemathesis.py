"""Requests made up from the OpenAPI document get no 500, and answers that the document allows."""

import subprocess
import sys

import pytest

from tests.support import Remote, coffee, market, metric, tea

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance"
)
# Most requests must meet a model, or they would only ever be answered with 404.
SETTINGS = """
[parameters]
"path.name" = "shop"
"query.model" = "shop"
"query.seconds" = 0.1
"""


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_mismatch(start, tmp_path):
    server = start()
    (tmp_path / "schemathesis.toml").write_text(SETTINGS)
    with server.client() as client:
        Remote.create(client, market("shop"), tea(2), coffee(3))
        options = f"""
            --checks {CHECKS} --phases fuzzing --max-examples 12 --seed 1 --no-shrink
            --generation-database none --suppress-health-check all
            --exclude-operation-id-regex ^(get_events|delete_model)
        """
        result = subprocess.run(
            [
                sys.executable,
                "-m",
                "schemathesis.cli",
                "run",
                f"{server.url}/openapi.json",
                *options.split(),
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        assert metric(client, "invlp_requests_total", route="/models/{name}/suggest", status="200")
        assert metric(client, "invlp_workers_ended_total") == 0
