#!/usr/bin/env python3
"""Keeps Trilby at full load over a Fedora 6 of its own, and checks every answer.

The policy changes each second, and Fedora is killed twice. README.md gives the method.
"""

import argparse
import shutil
import socket
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count, cycle, product
from pathlib import Path
from random import Random
from statistics import median
from typing import Any, NamedTuple

import grpc
from fedora import COLLECTIONS, LOGIN, assignments, put, tree
from generate import USER, document, either, element, policy, policy_set, rule
from processes import awaited, running
from serving import PROJECT, SERVICE, Server, conclude, messages, serving

BATCH, WINDOW = 500, 256
OUTAGE_SECONDS = 10
# How long a change of roles, or of the policy, may take to be in force.
GRACE_SECONDS = 3
FLAT_RATIO = 1.1


class Question(NamedTuple):
    collection: int
    user: str
    is_allowed_by_roles: bool
    encoded: bytes


def questions() -> list[Question]:
    found = []
    leaves = [path for path, _ in tree() if path.count("/") == 8]
    for path, number, group, action in product(leaves, range(COLLECTIONS), ["staff", "patrons"], ["read", "add_node"]):
        collection, user = int(path.split("/")[2].removeprefix("collection")), f"user{number}"
        request = messages.AuthorizeRequest(path=path, actions=[action], user=user, groups=[group])
        is_allowed = number == collection or (group, action) == ("staff", "read")
        found.append(Question(collection, user, is_allowed, request.SerializeToString()))
    Random(1).shuffle(found)
    return found


def banned(revision: int) -> str:
    return f"user{revision % COLLECTIONS}"


def write_policy(folder: Path, revision: int) -> None:
    """The roles decide, except that one user is denied. A Permit's advice names the revision."""
    ban = policy("ban", "deny-overrides", rule("ban", "Deny", either(USER, banned(revision))))
    roles = element("PolicySetIdReference", "info:fedora/policies/GlobalRolesPolicySet")
    advice = element("AdviceExpressions", element("AdviceExpression", AdviceId=str(revision), AppliesTo="Permit"))
    draft = folder.parent / "draft"
    draft.write_text(document(policy_set("soak", "deny-overrides", ban, roles, advice)))
    draft.replace(folder / "soak.xml")


class Fedora:
    def __init__(self, folder: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
            self.port, self.stomp_port = one.getsockname()[1], other.getsockname()[1]
        self.url, self.folder, self.process = f"http://127.0.0.1:{self.port}/rest", folder, ExitStack()
        shutil.rmtree(folder / "data", ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "password").write_text(LOGIN)

    def start(self, probe: str) -> None:
        def has_taken_a_write() -> bool | None:
            with suppress(OSError):
                put(f"{self.url}/{probe}", "")
                return True
            return None

        ports, log = ["--port", self.port, "--stomp-port", self.stomp_port], self.folder / "fedora.log"
        command = [PROJECT / "tests/services/fedora", 6, *ports, self.folder]
        awaited(has_taken_a_write, self.process.enter_context(running(command, log)), log)

    def assign(self, path: str, roles: dict[str, str]) -> None:
        put(f"{self.url}{path}/fcr:acl", assignments("<>", roles))

    def flags(self) -> list[object]:
        login = ["--repository-user", LOGIN, "--repository-password-file", self.folder / "password"]
        return ["--repository", self.url, *login, "--events", f"stomp://127.0.0.1:{self.stomp_port}"]


class Soak:
    def __init__(self) -> None:
        self.questions, self.over = questions(), threading.Event()
        self.replaced_at: dict[int, float] = {}  # by revision
        self.revoking: set[int] = set()
        self.revoked_at: dict[int, float] = {}  # by collection
        self.revisions_seen: set[int] = set()

    def verdict(self, question: Question, answer: Any, asked_at: float) -> str:  # noqa: ANN401
        overdue = asked_at - GRACE_SECONDS
        if answer.allowed:
            revision = int(answer.advice[0].id)
            self.revisions_seen.add(revision)
            changed_at = min(
                self.revoked_at.get(question.collection, asked_at), self.replaced_at.get(revision, asked_at)
            )
            is_right = question.is_allowed_by_roles and question.user != banned(revision)
            return "wrong Permit" if not is_right else "stale Permit" if changed_at < overdue else "Permit"
        if answer.decision == messages.DECISION_INDETERMINATE:
            return "Indeterminate"
        if question.collection in self.revoking:
            return "refusal after revocation"
        is_right = answer.decision == messages.DECISION_DENY or not question.is_allowed_by_roles
        return "refusal" if is_right else "wrong refusal"

    def unary(self, channel: grpc.Channel) -> Iterator[str]:
        ask = channel.unary_unary(f"{SERVICE}/Authorize", bytes, messages.AuthorizeResponse.FromString)
        for question in cycle(self.questions):
            asked_at = time.monotonic()
            yield self.verdict(question, ask(question.encoded), asked_at)

    def batches(self, channel: grpc.Channel) -> Iterator[str]:
        ask = channel.unary_unary(f"{SERVICE}/AuthorizeBatch", bytes, messages.AuthorizeBatchResponse.FromString)
        parts = [self.questions[start : start + BATCH] for start in range(0, len(self.questions), BATCH)]
        requests = ([messages.AuthorizeRequest.FromString(one.encoded) for one in part] for part in parts)
        batches = [messages.AuthorizeBatchRequest(requests=part).SerializeToString() for part in requests]
        for part, batch in cycle(zip(parts, batches, strict=True)):
            asked_at = time.monotonic()
            for question, answer in zip(part, ask(batch).responses, strict=True):
                yield self.verdict(question, answer, asked_at)

    def stream(self, channel: grpc.Channel) -> Iterator[str]:
        """One stream for the whole run."""
        window, times = threading.Semaphore(WINDOW), dict[int, float]()

        def requests() -> Iterator[bytes]:
            for number, question in enumerate(cycle(self.questions)):
                window.acquire()
                times[number] = time.monotonic()
                yield question.encoded

        ask = channel.stream_stream(f"{SERVICE}/AuthorizeStream", bytes, messages.AuthorizeResponse.FromString)
        for number, question, answer in zip(count(), cycle(self.questions), ask(requests())):
            window.release()
            yield self.verdict(question, answer, times.pop(number))

    def call(self, server: Server, caller: Callable[[grpc.Channel], Iterator[str]]) -> Counter[str]:
        verdicts = Counter[str]()
        with server.channel() as channel:
            for verdict in caller(channel):
                verdicts[verdict] += 1
                if self.over.is_set():
                    break
        return verdicts

    def revise(self, folder: Path) -> int:
        revision = 0
        while not self.over.wait(1 - time.monotonic() % 1):
            write_policy(folder, revision + 1)
            self.replaced_at[revision] = time.monotonic()
            revision += 1
        return revision

    def restart(self, fedora: Fedora, seconds: float) -> int:
        """Once it is back, one collection loses its roles. Trilby may not have found the broker again by then."""
        start = time.monotonic()
        for collection, share in enumerate([0.25, 0.6]):
            time.sleep(max(0, start + share * seconds - time.monotonic()))
            fedora.process.close()
            time.sleep(OUTAGE_SECONDS)
            fedora.start(f"restart{collection}")
            self.revoking.add(collection)
            fedora.assign(f"/bench/collection{collection}", {"nobody": "reader"})
            self.revoked_at[collection] = time.monotonic()
            print(f"Fedora was away from {share * seconds:.0f} s to {time.monotonic() - start:.0f} s", flush=True)
        return sum(at + GRACE_SECONDS < start + seconds for at in self.revoked_at.values())

    def run(self, server: Server, fedora: Fedora, policies: Path, seconds: int) -> None:
        with ThreadPoolExecutor(8) as threads:
            callers = [self.unary, self.stream, self.batches, self.batches, self.batches]
            calls = [threads.submit(self.call, server, caller) for caller in callers]
            revising, restarting = threads.submit(self.revise, policies), threads.submit(self.restart, fedora, seconds)
            try:
                memory = [server.mebibytes() for _ in range(seconds) if not self.over.wait(1)]
            finally:
                self.over.set()
        verdicts, revisions = sum((call.result() for call in calls), Counter[str]()), revising.result()
        tenths = [median(memory[tenth * seconds // 10 : (tenth + 1) * seconds // 10]) for tenth in range(10)]
        print(f"{verdicts.total():,} answers, {verdicts.total() / seconds:,.0f} a second: {dict(verdicts)}")
        print(f"{revisions} revisions written, {len(self.revisions_seen - {0})} seen in answers")
        print("resident MiB in each tenth:", *(f"{tenth:.1f}" for tenth in tenths), f"at most {max(memory):.1f}")
        conclude(
            {
                "no answer was wrong": verdicts["wrong Permit"] + verdicts["wrong refusal"] == 0,
                "no Permit was stale": verdicts["stale Permit"] == 0,
                "Fedora came back twice": restarting.result() == 2,
                "the outages were felt": verdicts["Indeterminate"] > 0,
                "Trilby permitted to the end": max(self.revisions_seen) >= revisions - GRACE_SECONDS,
                "memory is flat": tenths[-1] <= FLAT_RATIO * max(tenths[:5]),
            }
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trilby", type=Path, help="a release build of the program")
    parser.add_argument("--seconds", type=int, default=600)
    arguments = parser.parse_args()
    fedora = Fedora(PROJECT / "target/services/fedora6-soak")
    with fedora.process, tempfile.TemporaryDirectory() as scratch:
        fedora.start("start")
        for path, roles in tree():
            put(fedora.url + path, "")
            if roles:
                fedora.assign(path, roles)
        policies = Path(scratch, "policies")
        shutil.copytree(PROJECT / "policies", policies, ignore=shutil.ignore_patterns("examples"))
        write_policy(policies, 0)
        flags = ["--policies", policies, "--root", "soak", *fedora.flags()]
        with serving([arguments.trilby], Path(scratch), *flags) as server:
            Soak().run(server, fedora, policies, arguments.seconds)


if __name__ == "__main__":
    main()
