"""An enforcement point that asks a running Trilby for plain XACML: pep.py URL USER ACTION PATH

It speaks the JSON profile, and needs nothing but Python.
"""

import json
import sys
from http.client import HTTPException
from urllib.request import Request, urlopen

# The one obligation that this program can carry out.
LOG = "urn:example:log"


def category(name: str, value: str) -> list[object]:
    attribute = {"AttributeId": f"urn:oasis:names:tc:xacml:1.0:{name}", "Value": value}
    return [{"Attribute": [attribute]}]


def is_allowed(url: str, user: str, action: str, path: str) -> bool:
    question = {
        "AccessSubject": category("subject:subject-id", user),
        "Action": category("action:action-id", action),
        "Resource": category("resource:resource-id", path),
    }
    body = json.dumps({"Request": question}).encode()
    request = Request(f"{url}/pdp", body, {"Content-Type": "application/xacml+json"})
    try:
        with urlopen(request, timeout=10) as response:
            [result] = json.load(response)["Response"]
    except (OSError, HTTPException, ValueError, KeyError) as failure:
        print(f"no answer is a refusal: {failure}", file=sys.stderr)
        return False
    obligations = {obligation["Id"] for obligation in result.get("Obligations", [])}
    if LOG in obligations:
        print(f"log: {user!r} asks for {action!r} on {path!r}")
    return result["Decision"] == "Permit" and obligations <= {LOG}


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    allowed = is_allowed(*sys.argv[1:])
    print("allow" if allowed else "deny")
    sys.exit(not allowed)
