"""The manual's calls from curl, JavaScript and Power Query get the answer that it gives."""

import json
import re

import pytest
import requests

from tests.programs import needs, output_of
from tests.servers import ROOT

PAGE = (ROOT / "docs/other-tools.md").read_text("utf-8")
RATE = pytest.approx(float(re.search(r"is (0\.\d+) products a second", PAGE)[1]), abs=5e-5)


def example(language, url):
    (code,) = re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
    assert code.count("http://") == code.count("http://127.0.0.1:8000/") == 1
    return code.replace("http://127.0.0.1:8000", url)


@needs("curl", "sh")
def test_curl(url):
    answer = json.loads(output_of("sh", "-c", example("bash", url)))
    assert (answer["production_rate"]["mean"], answer["warnings"]) == (RATE, [])


@needs("node")
def test_javascript(url):
    rate, warnings = output_of("node", "--input-type=module", "--eval", example("js", url)).split()
    assert (float(rate), warnings) == (RATE, "[]")


def test_the_body_of_the_power_query(url):
    query = example("powerquery", url)
    record = re.search(r"Body = (\[.*?\]),\s+Answer =", query, re.DOTALL)[1]
    # M writes a record in square brackets with bare keys, and a list in braces.
    body = re.sub(r"(\w+) =", r'"\1":', record).translate(str.maketrans("[]{}", "{}[]"))
    address = re.search(r'Web\.Contents\("(.*?)"', query)[1]
    answer = requests.post(address, body, headers={"Content-Type": "application/json"}).json()
    assert (answer["production_rate"]["mean"], answer["warnings"]) == (RATE, [])
    assert "detail" not in answer
