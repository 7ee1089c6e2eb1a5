#!/usr/bin/env python3
"""Offers Trilby half of what it can serve, then ten times it, then half again.

Calls are sent by the clock, whatever becomes of the earlier ones. README.md gives the method.
"""

import argparse
import asyncio
import tempfile
import time
from collections import Counter
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import grpc
from generate import CLEARANCE, call, document, one, policy, rule, value
from serving import SERVICE, Server, conclude, messages, serving

CALLS, FINDER_SECONDS = 16, 0.2
CAPACITY = CALLS / FINDER_SECONDS
CONNECTIONS = 4

finder_messages: Any = grpc.protos("trilby/v1/finder.proto")


class Phase(NamedTuple):
    outcomes: Counter[str]
    offered_rate: float
    served_rate: float
    slowest: float


async def find(request: bytes, _: object) -> bytes:
    """A user's name is a number, and the odd ones are cleared."""
    await asyncio.sleep(FINDER_SECONDS)
    level = int(finder_messages.FindRequest.FromString(request).user) % 2
    return bytes(finder_messages.FindResponse(values=[str(level)]).SerializeToString())


async def ask(channel: grpc.aio.Channel, user: int) -> tuple[str, float]:
    request, start = messages.AuthorizeRequest(path="/", actions=["read"], user=str(user)), time.monotonic()
    try:
        reply = await channel.unary_unary(f"{SERVICE}/Authorize", bytes, bytes)(request.SerializeToString(), timeout=10)
        outcome = "served" if messages.AuthorizeResponse.FromString(reply).allowed == (user % 2 == 1) else "wrong"
    except grpc.aio.AioRpcError as error:
        is_shed = error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED and "max-calls" in str(error.details())
        outcome = "shed" if is_shed else error.code().name
    return outcome, time.monotonic() - start


async def offer(
    server: Server, channels: list[grpc.aio.Channel], users: "count[int]", load: float, seconds: int
) -> Phase:
    start, rate, calls = time.monotonic(), load * CAPACITY, []
    for number in range(int(rate * seconds)):
        await asyncio.sleep(start + number / rate - time.monotonic())
        calls.append(asyncio.create_task(ask(channels[number % CONNECTIONS], next(users))))
    elapsed = time.monotonic() - start
    await channels[0].unary_unary("/grpc.health.v1.Health/Check", bytes, bytes)(b"", timeout=1)
    results = await asyncio.gather(*calls)
    outcomes = Counter(outcome for outcome, _ in results)
    print(f"{len(calls) / elapsed:.0f} a second offered, {outcomes['served'] / elapsed:.0f} served", end="")
    print(f", {server.mebibytes():.1f} MiB resident")
    for outcome, number in outcomes.items():
        times = sorted(1000 * taken for own, taken in results if own == outcome)
        print(
            f"  {number} {outcome}: median {times[number // 2]:.1f} ms, 99% within {times[number * 99 // 100]:.1f} ms"
        )
    return Phase(outcomes, len(calls) / elapsed, outcomes["served"] / elapsed, max(taken for _, taken in results))


async def flood(trilby: Path, folder: Path, seconds: int) -> None:
    finder = grpc.aio.server()
    methods: dict[str, Any] = {"Find": grpc.unary_unary_rpc_method_handler(find)}
    finder.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("trilby.v1.FinderService", methods)])
    url = f"http://127.0.0.1:{finder.add_insecure_port('127.0.0.1:0')}"
    await finder.start()
    cleared = rule("cleared", "Permit", condition=call("integer-equal", one(CLEARANCE), value(1, "integer")))
    (folder / "policy.xml").write_text(document(policy("flood", "deny-overrides", cleared)))
    (folder / "trilby.toml").write_text(f'[[finders.remote]]\nurl = "{url}"\nattributes = ["{CLEARANCE.id}"]')
    flags = ["--config", folder / "trilby.toml", "--policy", folder / "policy.xml", "--max-calls", CALLS]
    with serving([trilby], folder, *flags) as server:
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        channels, users = [grpc.aio.insecure_channel(server.address, options) for _ in range(CONNECTIONS)], count()
        before, during, after = [await offer(server, channels, users, load, seconds) for load in [0.5, 10, 0.5]]
        await asyncio.gather(*(channel.close(None) for channel in channels))
    await finder.stop(None)
    conclude(
        {
            "ten times the load was offered": during.offered_rate >= 9.5 * CAPACITY,
            "the excess was shed, and nothing else failed": set(during.outcomes) == {"served", "shed"},
            "it went on serving": during.served_rate >= 0.8 * CAPACITY,
            "no call was kept waiting": during.slowest < 1,
            "it served all before and after": set(before.outcomes) == set(after.outcomes) == {"served"},
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trilby", type=Path, help="a release build of the program")
    parser.add_argument("--seconds", type=int, default=20, help="for each of the three phases")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(flood(arguments.trilby, Path(scratch), arguments.seconds))


if __name__ == "__main__":
    main()
