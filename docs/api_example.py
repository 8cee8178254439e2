"""Analyse a building through the REST API, save its results and make a reviewer's link.

API_TOKEN=... python api_example.py http://127.0.0.1:8000 building.json
"""

import json
import os
import sys
import time
import uuid
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

server, building_file = sys.argv[1:]


def call(method, path, body=None, **headers):
    headers |= {"Authorization": f"Bearer {os.environ['API_TOKEN']}", "Content-Type": "application/json"}
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    try:
        with urlopen(Request(f"{server}/api/v1{path}", data, headers, method=method)) as answer:
            return answer.read()
    except HTTPError as error:
        sys.exit(json.load(error)["detail"])


project = json.loads(call("POST", "/projects", Path(building_file).read_bytes()))
methods = {"methods": ["one-step", "staged", "time-dependent"]}
once = {"Idempotency-Key": str(uuid.uuid4())}
run = json.loads(call("POST", f"/projects/{project['id']}/runs", methods, **once))

while run["state"] in ("queued", "running"):
    time.sleep(0.5)
    run = json.loads(call("GET", f"/runs/{run['id']}"))
if run["state"] != "done":
    sys.exit(run["error"])

Path("shortening.csv").write_bytes(call("GET", f"/runs/{run['id']}/shortening.csv"))
Path("shortening.plotly.json").write_bytes(call("GET", f"/runs/{run['id']}/charts/shortening"))
link = json.loads(call("POST", f"/runs/{run['id']}/shares", {"name": "Checker"}))
print("The reviewer's link:", link["url"])
