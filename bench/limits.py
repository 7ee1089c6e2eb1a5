#!/usr/bin/env python3
"""Under a cap of 2 GiB, gives Trilby input past each limit, and then ten times the usual size.

It needs Linux's prlimit. README.md gives the method.
"""

import argparse
import http.client
import json
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import grpc
from fedora import assignments
from generate import (
    ACTION,
    GROUP,
    NAMESPACE,
    PATH,
    RESOURCE,
    SUBJECT,
    URN,
    USER,
    VERB,
    XSD,
    Attribute,
    bag,
    call,
    document,
    either,
    element,
    higher,
    one,
    policy,
    policy_set,
    request_xml,
    rule,
    value,
)
from serving import SERVICE, Server, conclude, messages, serving

CAP = ["prlimit", f"--as={2 << 30}"]
MIB = 1 << 20
ROUNDS, MOST_GROWTH = 7, 20
SCOPE = Attribute(RESOURCE, URN + "1.0:resource:scope")
READ = {"path": "/small", "actions": ["read"], "user": "ada"}
ENTITIES = {"subject": {"type": "user", "id": "ada"}, "action": {"name": "read"}}
EVALUATION = ENTITIES | {"resource": {"type": "path", "id": "/small"}}
TREES = {"small": 10_000, "large": 100_000, "huge": 1_000_000}

# All is prepared beforehand, so that only Trilby is timed. It gives what Trilby said.
Trial = Callable[[], bytes]


class Case(NamedTuple):
    what: str
    expected: str
    trial: Trial


def xml(groups: Sequence[str] = (), path: str = "/small", scope: Sequence[str] = (), more: str = "") -> str:
    request = request_xml({USER: ["ada"], GROUP: groups, VERB: ["read"], PATH: [path], SCOPE: scope})
    return document(request).replace("</Request>", f"{more}</Request>")


def content(markup: str) -> str:
    return element("Attributes", element("Content", markup), Category="urn:example:content")


def names(number: int) -> list[str]:
    return [f"n{position}" for position in range(number)]


def when(condition: str, variables: str = "") -> str:
    return policy("p", "deny-overrides", variables, rule("r", "Permit", condition=condition))


def matches(pattern: str) -> str:
    return when(call("string-regexp-match", pattern, one(USER)))


def selects(xpath: str) -> str:
    selector = {"Category": "urn:example:content", "DataType": XSD + "string", "MustBePresent": "false"}
    return when(call("string-is-in", value("x"), element("AttributeSelector", Path=xpath, **selector)))


def variables(first: str, step: Callable[[str], str], number: int) -> tuple[str, str]:
    """A reference to the last of a chain, and the definitions."""
    references = [element("VariableReference", VariableId=name) for name in names(number)]
    bodies = zip(names(number), [first, *map(step, references)], strict=False)
    return references[-1], "".join(element("VariableDefinition", body, VariableId=name) for name, body in bodies)


def chain(length: int, width: int) -> list[str]:
    """Each set refers `width` times to the next."""
    references = (element("PolicySetIdReference", f"n{level + 1}") * width for level in range(length))
    bodies = [*references, when("")]
    return [policy_set(f"n{level}", "deny-overrides", body) for level, body in enumerate(bodies)]


class Trials:
    def __init__(self, trilby: list[object], folder: Path, server: Server) -> None:
        self.trilby, self.folder, self.server, self.channel = trilby, folder, server, server.channel()

    def raw(self, method: str, message: bytes) -> Trial:
        def trial() -> bytes:
            try:
                return self.channel.unary_unary(f"{SERVICE}/{method}", bytes, bytes)(message)
            except grpc.RpcError as error:
                return f"{error.code().name} {error.details()}".encode()

        return trial

    def rpc(self, method: str, **fields: object) -> Trial:
        return self.raw(method, getattr(messages, f"{method}Request")(**fields).SerializeToString())

    def authorize(self, **fields: object) -> Trial:
        return self.rpc("Authorize", **READ | fields)

    def post(self, route: str, text: str) -> Trial:
        body, headers = text.encode(), {"Content-Type": "application/json" if text[0] == "{" else "text/xml"}

        def trial() -> bytes:
            connection = http.client.HTTPConnection(self.server.address)
            connection.request("POST", route, body, headers)
            with connection.getresponse() as response:
                return response.read()

        return trial

    def evaluations(self, number: int, **more: object) -> Trial:
        return self.post("/access/v1/evaluations", json.dumps(EVALUATION | {"evaluations": [{}] * number} | more))

    def command(self, *policies: str, request: str | None = None) -> Trial:
        """`trilby check` on the policies or, with a request, `trilby decide`."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        for number, text in enumerate(policies):
            (folder / f"{number}.xml").write_text(document(text))
        words = ["decide", "--policies", folder, "-"] if request else ["check", folder]
        line, given = list(map(str, [*self.trilby, *words])), (request or "").encode()
        return lambda: (
            subprocess.run(line, check=False, input=given, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
        )

    def past_request_limits(self) -> Iterator[Case]:
        large, size = "x" * 4 * MIB, "max-request-bytes"
        yield Case("Authorize of 4 MiB", size, self.authorize(user=large))
        yield Case("Decide of 4 MiB", size, self.rpc("Decide", document=xml([large])))
        yield Case("Filter of 4 MiB", size, self.rpc("Filter", actions=["read"], user=large))
        for route in ["/pdp", "/soap", "/access/v1/evaluation", "/filter", "/explain"]:
            yield Case(f"{route} of 12 MiB", size, self.post(route, ("<" if route == "/soap" else "{") + large * 3))
        yield Case("gRPC message of 40 MiB", size, self.authorize(user=large * 10))
        for method in ["AuthorizeBatch", "Decide"]:
            yield Case(f"{method} of 8,000,000 empty parts", "of 500000", self.raw(method, b"\x0a\x00" * 8_000_000))
        yield Case("Authorize of 8,000,000 empty groups", "of 2000000", self.raw("Authorize", b"\x22\x00" * 8_000_000))
        yield Case(
            "XML 500,000 deep", "max-nesting", self.post("/pdp", xml(more=content("@")).replace("@", "<a>" * 500_000))
        )
        yield Case("JSON 4,000,000 deep", "100 levels", self.post("/pdp", '{"Request":' + "[" * 4_000_000))
        crowded = element("a", **dict.fromkeys(names(300_000), ""))
        yield Case("300,000 XML attributes", "256 attributes", self.post("/pdp", xml(more=content(crowded))))
        nested = "".join(f'<a xmlns:{name}="u" xmlns:a{name}="u" xmlns:b{name}="u">' for name in names(200))
        yield Case("600 namespaces", "512 namespaces", self.post("/pdp", xml(more=content(nested + "</a>" * 200))))
        named = xml(more=content("<p:a/>") * 9_000).replace("<Request ", f'<Request xmlns:p="{"x" * MIB}" ')
        yield Case("namespace of 1 MiB", "1024 bytes", self.post("/pdp", named))
        yield Case("path of 1 MiB", "8192 bytes", self.authorize(path="/a" * (MIB // 2)))
        yield Case("batch of 100,000", "max-batch", self.rpc("AuthorizeBatch", requests=[READ] * 100_000))
        yield Case("100,000 actions", "max-batch", self.authorize(actions=["read"] * 100_000))
        yield Case("1,000,000 evaluations", "max-batch", self.evaluations(1_000_000))
        alternatives = "".join(element("Attributes", Category=name) * 1_000 for name in [SUBJECT, RESOURCE, ACTION])
        yield Case("1,000,000,000 decisions", "max-batch", self.post("/pdp", xml(more=alternatives)))
        many = self.authorize(actions=["read"] * 10_000, groups=names(100_000))
        yield Case("10,000 actions by 100,000 groups", "of 10000000", many)
        padded = {"type": "user", "id": "ada", "properties": {"note": "x" * MIB}}
        yield Case("10,000 evaluations of 1 MiB", size, self.evaluations(10_000, subject=padded))
        spread = {"type": "user", "id": "ada", "properties": {"x" * MIB: dict.fromkeys(names(10_000), 1)}}
        yield Case("an entity of 10 GiB written out", size, self.evaluations(1, subject=spread))
        echoing = xml(["x" * MIB], scope=["Children"]).replace('IncludeInResult="false"', 'IncludeInResult="true"')
        yield Case("10 GiB echoed", size, self.post("/pdp", echoing))
        for what, echoed, decisions in [
            ("3 GiB of resource ids", {"AttributeId": PATH.id, "Value": "urn:" + "x" * 3 * MIB}, 1_000),
            ("10^8 values echoed", {"AttributeId": "a", "Value": [1] * 100_000, "IncludeInResult": True}, 1_000),
        ]:
            repeating = json.dumps({"Request": {"Resource": {"Attribute": [echoed]}, "Action": [{}] * decisions}})
            yield Case(what, size, self.rpc("Decide", document=repeating))
        group = {"CategoryId": "urn:" + "x" * MIB, "Attribute": [{"AttributeId": n, "Value": 1} for n in names(50_000)]}
        yield Case("category of 1 MiB", "1024 bytes", self.post("/pdp", json.dumps({"Request": {"Category": [group]}})))
        yield Case("10 GiB explained", size, self.post("/explain", xml(["x" * MIB], scope=["Children"])))
        explained = self.authorize(actions=["read"] * 10_000, groups=["x" * MIB], explain=True)
        yield Case("10,000 actions of 1 MiB explained", size, explained)
        batch = self.rpc("AuthorizeBatch", requests=[READ | {"actions": ["read"] * 100, "explain": True}] * 10_000)
        yield Case("batch of 1,000,000 explanations", size, batch)
        yield Case("scope of 1,000,001", "max-scope", self.post("/pdp", xml(path="/huge", scope=["Descendants"])))
        yield Case("1,000,000 children", "max-scope", self.post("/pdp", xml(path="/huge", scope=["Children"])))
        scopes = re.findall(f'<Attributes Category="{RESOURCE}".*?</Attributes>', xml([], "/large", ["Children"]))
        yield Case("ten scopes of 100,001", "max-scope", self.post("/pdp", xml(more=scopes[0] * 10)))
        yield Case("removal of 1,000,001", "max-scope", self.authorize(path="/huge", actions=["remove"]))

    def past_policy_limits(self) -> Iterator[Case]:
        yield Case("policy of 64 MiB", "max-policy-bytes", self.command(when(value("x" * 64 * MIB))))
        yield Case("policy 500,000 deep", "max-nesting", self.command(when("<Apply>" * 500_000)))
        negations = variables(value("true", "boolean"), partial(call, "not"), 10_000)
        yield Case("10,000 variables deep", "max-nesting", self.command(when(*negations)))
        yield Case("1,000 references deep", "max-reference-depth", self.command(*chain(1_000, 1)))
        yield Case("10^30 policies written out", "10000000 policies", self.command(*chain(30, 10)))
        yield Case("pattern of 1 MiB", "20000 characters", self.command(matches(value("a" * MIB))))
        yield Case("pattern of 10^9 steps", "50000 steps", self.command(matches(value("((a{1000}){1000}){1000}"))))
        yield Case("pattern 5,000 deep", "32 levels", self.command(matches(value("(" * 5_000 + ")" * 5_000))))
        yield Case("XPath of 1 MiB", "2048 bytes", self.command(selects("a" * MIB)))
        yield Case("XPath 1,000 deep", "32 levels", self.command(selects("(" * 1_000 + "a" + ")" * 1_000)))
        yield Case("XPath of 1,000 operators", "128 operators", self.command(selects("a|" * 1_000 + "a")))

    def past_evaluation_limits(self) -> Iterator[Case]:
        sent = partial(self.command, matches(one(GROUP)))
        yield Case("sent pattern of 1 MiB", "1000 characters", sent(request=xml(["a" * MIB])))
        yield Case("sent pattern of 10^6 steps", "2000 steps", sent(request=xml(["(a{1000}){1000}"])))
        cubic, wide = selects("//*[//*[//*]]/text()"), xml(more=content(element("a", "<b/>" * 10_000)))
        yield Case("XPath of 10^12 steps", "20000000 steps", self.command(cubic, request=wide))
        pairs = when(higher("any-of-any", "string-greater-than", bag(GROUP), bag(GROUP)))
        yield Case("10^8 applications", "10000000 applications", self.command(pairs, request=xml(["a"] * 10_000)))
        concatenate = partial(element, "Apply", FunctionId=URN + "2.0:function:string-concatenate")
        last, doublings = variables(one(USER), lambda text: concatenate(text, text), 40)
        doubled = when(call("string-equal", last, one(USER)), doublings)
        yield Case("string of 1 TiB", "16 MiB", self.command(doubled, request=xml()))
        attribute = element("Attribute", value("x"), xmlns=NAMESPACE, AttributeId="a", IncludeInResult="false")
        loop = element(
            "Apply", value(ACTION, "anyURI"), value(attribute), FunctionId=URN + "3.0:function:access-permitted"
        )
        yield Case("endless access-permitted", "64 invocations", self.command(when(loop), request=xml()))

    def sizes(self) -> Iterator[tuple[Case, Case]]:
        def pair(what: str, usual: int, expected: str, make: Callable[[int], Trial]) -> tuple[Case, Case]:
            return Case(f"{usual:,} {what}", expected, make(usual)), Case(what, expected, make(10 * usual))

        def attributes(number: int) -> list[dict[str, object]]:
            return [{"category": "AccessSubject", "id": name, "values": ["x"]} for name in names(number)]

        def in_json(number: int) -> Trial:
            subject = {"Attribute": [{"AttributeId": name, "Value": "x"} for name in names(number)]}
            return self.post("/pdp", json.dumps({"Request": {"AccessSubject": subject}}))

        def rules(number: int) -> Trial:
            each = (rule(name, "Permit", either(USER, name)) for name in names(number))
            return self.command(policy("p", "deny-overrides", *each))

        # A Permit begins with the field `allowed`.
        allowed, tree = "\x08\x01", {size: f"/{name}" for name, size in TREES.items()}
        yield pair("values in XML", 3_000, "Permit", lambda n: self.post("/pdp", xml(names(n))))
        yield pair("attributes in JSON", 5_000, "NotApplicable", in_json)
        yield pair("typed attributes", 5_000, allowed, lambda n: self.authorize(attributes=attributes(n)))
        yield pair("groups", 10_000, allowed, lambda n: self.authorize(groups=names(n)))
        yield pair("actions", 1_000, allowed, lambda n: self.authorize(actions=["read"] * n))
        yield pair("requests in a batch", 1_000, allowed, lambda n: self.rpc("AuthorizeBatch", requests=[READ] * n))
        yield pair("evaluations", 1_000, "true", self.evaluations)
        yield pair(
            "resources in a scope", 10_000, "Permit", lambda n: self.post("/pdp", xml([], tree[n], ["Children"]))
        )
        yield pair("resources removed", 10_000, allowed, lambda n: self.authorize(path=tree[n], actions=["remove"]))
        yield pair("rules checked", 2_000, "0 errors", rules)


def timed(case: Case) -> float:
    start = time.perf_counter()
    said = case.trial()
    seconds = time.perf_counter() - start
    if case.expected.encode() not in said:
        print(f"{case.what}: {case.expected!r} is not in {said[:500]!r}")
        return float("inf")
    return seconds


def beside(trials: Trials, case: Case) -> float:
    """The longest that a small call takes while four of `case` are worked on."""
    small, longest = Case("a small call", "true", trials.evaluations(1)), 0.0
    with ThreadPoolExecutor(4) as threads:
        large = [threads.submit(timed, case) for _ in range(4)]
        while not all(future.done() for future in large):
            longest = max(longest, timed(small))
            time.sleep(0.005)
    return longest if all(future.result() < float("inf") for future in large) else float("inf")


def measure(trials: Trials) -> None:
    checks = {}
    for cases in [trials.past_request_limits(), trials.past_policy_limits(), trials.past_evaluation_limits()]:
        for case in cases:
            seconds = timed(case)
            print(f"{case.what:40} {1000 * seconds:7.0f} ms  {case.expected}", flush=True)
            checks[f"{case.what} is refused by name within a second"] = seconds < 1
    for usual, tenfold in trials.sizes():
        small, large = map(min, zip(*((timed(usual), timed(tenfold)) for _ in range(ROUNDS)), strict=True))
        wait = beside(trials, tenfold)
        print(f"{usual.what:40} {1000 * small:7.1f} ms  tenfold {large / small:4.1f}, others wait {1000 * wait:.0f} ms")
        checks[f"ten times {usual.what} cost at most {MOST_GROWTH} times as much"] = large / small <= MOST_GROWTH
        checks[f"ten times {usual.what} keep nobody waiting for a second"] = wait < 1
    print(f"the server's peak: {trials.server.mebibytes('VmHWM'):.0f} MiB resident")
    conclude(checks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trilby", type=Path, help="a release build of the program")
    program = parser.parse_args().trilby
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with (folder / "tree.ttl").open("w") as turtle:
            for name, size in TREES.items():
                turtle.write(assignments(f"<info:fedora/{name}>", {"ada": "admin"}))
                turtle.writelines(f"<info:fedora/{name}/{leaf}> a <urn:x:Leaf> .\n" for leaf in range(size))
        subprocess.run([program, "import", "--data", folder / "data", folder / "tree.ttl"], check=True)
        with serving([*CAP, program], folder, "--data", folder / "data") as server:
            measure(Trials([*CAP, program], folder, server))


if __name__ == "__main__":
    main()
