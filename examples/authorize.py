"""Asks a running Trilby one question: authorize.py HOST:PORT USER ACTION PATH

The message types come from the server's reflection, so no code has to be generated.
It needs the packages grpcio and grpcio-reflection.
"""

import sys

import grpc
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.json_format import ParseDict
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)


def authorize(channel: grpc.Channel, user: str, action: str, path: str) -> Message:
    types = DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
    request = GetMessageClass(types.FindMessageTypeByName("trilby.v1.AuthorizeRequest"))
    response = GetMessageClass(types.FindMessageTypeByName("trilby.v1.AuthorizeResponse"))
    call = channel.unary_unary(
        "/trilby.v1.DecisionService/Authorize",
        request_serializer=request.SerializeToString,
        response_deserializer=response.FromString,
    )
    question = ParseDict({"user": user, "actions": [action], "path": path}, request())
    return call(question, timeout=10)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    address, user, action, path = sys.argv[1:]
    with grpc.insecure_channel(address) as channel:
        print(authorize(channel, user, action, path), end="")
