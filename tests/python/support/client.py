"""A gRPC client that knows only what the server's reflection tells it."""

from functools import partial

import grpc
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from support.waiting import DEADLINE_SECONDS

SERVICE = "trilby.v1.DecisionService"


class Client:
    """Takes requests as dictionaries and returns protobuf messages."""

    def __init__(self, address, service=SERVICE):
        # Without the probe, the flow-control window keeps its size whatever the machine's speed.
        options = [("grpc.enable_http_proxy", 0), ("grpc.http2.bdp_probe", 0)]
        self.channel = grpc.insecure_channel(address, options)
        self.reflection = ProtoReflectionDescriptorDatabase(self.channel)
        self.methods = DescriptorPool(self.reflection).FindServiceByName(service).methods_by_name

    def authorize(self, action, path, **fields):
        return self.call("Authorize", {"actions": [action], "path": path, **fields})

    def decide(self, **fields):
        return self.call("Decide", fields)

    def call(self, method, request, **options):
        return self._bind(self.channel.unary_unary, method)(request, **options)

    def all_at_once(self, method, requests):
        """Unary calls that are in flight together."""
        stub = self._bind(self.channel.unary_unary, method)
        calls = [stub.func.future(request, **stub.keywords) for request in requests]
        return [call.result() for call in calls]

    def batch(self, method, requests):
        return self.call(f"{method}Batch", {"requests": requests}).responses

    def stream(self, method, requests, **options):
        return self._bind(self.channel.stream_stream, f"{method}Stream")(iter(requests), **options)

    def health(self, service=""):
        check = HealthStub(self.channel).Check
        return _health(check(HealthCheckRequest(service=service), timeout=DEADLINE_SECONDS))

    def watch_health(self):
        watch = HealthStub(self.channel).Watch
        return map(_health, watch(HealthCheckRequest(), timeout=DEADLINE_SECONDS))

    def _bind(self, kind, name):
        method = self.methods[name]
        request_type = GetMessageClass(method.input_type)
        stub = kind(
            f"/{method.containing_service.full_name}/{name}",
            request_serializer=lambda fields: request_type(**fields).SerializeToString(),
            response_deserializer=GetMessageClass(method.output_type).FromString,
        )
        return partial(stub, timeout=DEADLINE_SECONDS)


def decision(answer):
    return _enum_name(answer, "decision").removeprefix("DECISION_")


def status_code(answer):
    return _enum_name(answer.status, "code").removeprefix("STATUS_CODE_")


def _health(answer):
    return HealthCheckResponse.ServingStatus.Name(answer.status)


def _enum_name(message, field):
    values = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number
    return values[getattr(message, field)].name
