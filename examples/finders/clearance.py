"""A plug-in that tells Trilby each user's clearance: clearance.py HOST:PORT

It needs the packages grpcio and grpcio-tools, and Trilby's proto/ folder on PYTHONPATH.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import grpc

CLEARANCE = "urn:example:clearance"
LEVELS = {"ada": 3, "grace": 1}

# This compiles the file as the program starts, so no generated code has to be kept.
messages, services = grpc.protos_and_services("trilby/v1/finder.proto")


class FindRequest(Protocol):
    """The fields that this plug-in reads."""

    id: str
    user: str


class Clearances:
    def Find(self, request: FindRequest, context: grpc.ServicerContext) -> object:
        # No values would say that there is certainly none, so what is not known is an error.
        if request.id != CLEARANCE:
            context.abort(grpc.StatusCode.NOT_FOUND, f"this plug-in knows only {CLEARANCE}")
        level = LEVELS.get(request.user)
        return messages.FindResponse(values=[] if level is None else [str(level)])


def serve(address: str) -> None:
    server = grpc.server(ThreadPoolExecutor())
    services.add_FinderServiceServicer_to_server(Clearances(), server)
    server.add_insecure_port(address)
    server.start()
    server.wait_for_termination()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    serve(sys.argv[1])
