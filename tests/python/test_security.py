"""TLS, client certificates and bearer tokens, with stock clients."""

import shutil
import socket
import ssl
import subprocess
from contextlib import suppress

import grpc
import pytest
import requests

from support.server import BINARY, ENVIRONMENT, PROJECT
from support.service import certify, security_flags
from support.waiting import DEADLINE_SECONDS, wait_until
from support.web import call, session

TOKEN = "s3cret-Token"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
EXAMPLES = PROJECT / "examples"

# Each with the status that a caller gets who is let in.
ROUTES = [
    ("GET", "/", None, None, 200),
    ("POST", "/pdp", "application/json", "request.json", 200),
    ("POST", "/soap", "text/xml", "query.xml", 200),
    ("GET", "/soap?wsdl", None, None, 200),
    ("GET", "/openapi.json", None, None, 200),
    ("POST", "/access/v1/evaluation", "application/json", "evaluation.json", 200),
    ("POST", "/access/v1/evaluations", "application/json", "evaluation.json", 200),
    ("GET", "/.well-known/authzen-configuration", None, None, 200),
    ("GET", "/rest/A/fcr:accessroles", None, None, 200),
    ("POST", "/pdp", "application/grpc", "request.json", 415),
    ("POST", "/trilby.v1.DecisionService/Decide", "application/json", "request.json", 415),
    ("POST", "/explain", "application/json", "request.json", 200),
    ("POST", "/filter", "application/json", "request.json", 400),
    ("POST", "/access/v1/search/action", "application/json", "evaluation.json", 200),
    ("GET", "/metrics", None, None, 200),
    ("GET", "/healthz/x", None, None, 404),
]
METHODS = [
    *(
        f"/trilby.v1.DecisionService/{question}{form}"
        for question in ["Decide", "Authorize"]
        for form in ["", "Batch", "Stream"]
    ),
    "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
]
HEALTH = "/grpc.health.v1.Health/Check"


@pytest.fixture
def secrets(tmp_path):
    """Certificates and a token and, in `other`, those of another authority."""
    for folder in [tmp_path, tmp_path / "other"]:
        folder.mkdir(exist_ok=True)
        certify(folder)
    (tmp_path / "token").write_text(f"{TOKEN}\n")
    return tmp_path


def tls(trusted, identity=None):
    """The options of `requests` for a client that trusts one folder's CA and shows another's."""
    cert = identity and (str(identity / "client.pem"), str(identity / "client.key"))
    return {"scheme": "https", "verify": str(trusted / "ca.pem"), "cert": cert}


def statuses(server, headers=None, **options):
    def status(method, route, media_type, file, _):
        body = file and (EXAMPLES / file).read_bytes()
        sent = {"Content-Type": media_type} | (headers or {})
        return call(server, method, route, data=body, headers=sent, **options).status_code

    return [status(*route) for route in ROUTES]


def channel_to(server, trusted=None, identity=None):
    options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
    if not trusted:
        return grpc.insecure_channel(server.address, options)
    own = [(identity / name).read_bytes() for name in ["client.key", "client.pem"] if identity]
    credentials = grpc.ssl_channel_credentials((trusted / "ca.pem").read_bytes(), *own)
    return grpc.secure_channel(server.address, credentials, options)


def code(channel, method, token=None):
    metadata = token and [("authorization", f"Bearer {token}")]
    try:
        list(channel.stream_stream(method)(iter([b""]), DEADLINE_SECONDS, metadata))
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def assert_let_in(server, channel, token=None, **options):
    headers = token and {"Authorization": f"Bearer {token}"}
    assert statuses(server, headers, **options) == [route[-1] for route in ROUTES]
    assert {code(channel, method, token) for method in METHODS} == {"OK", "INVALID_ARGUMENT"}


def assert_only_health(server, channel, status, token=None, **options):
    headers = token and {"Authorization": f"Bearer {token}"}
    assert set(statuses(server, headers, **options)) == {status}
    admin = "/trilby.v1.AdminService/GetAccessRoles"
    assert {code(channel, method, token) for method in [*METHODS, admin]} == {"UNAUTHENTICATED"}
    assert code(channel, HEALTH) == "OK"
    for route in ["/healthz", "/readyz"]:
        assert call(server, "GET", route, **options).status_code == 200


def trilby(*words, **environment):
    command = [BINARY, *map(str, words)]
    options = {"capture_output": True, "text": True, "timeout": DEADLINE_SECONDS}
    return subprocess.run(command, env=ENVIRONMENT | environment, check=False, **options)


@pytest.mark.parametrize("source", ["file", "environment", "file, with TLS"])
def test_a_token_guards_all_but_the_health_checks(serve, secrets, source):
    flags = ["--token-file", secrets / "token"] * ("file" in source)
    flags += security_flags(secrets) * ("TLS" in source)
    environment = {"TRILBY_TOKEN": TOKEN if source == "environment" else "outranked"}
    server = serve("--demo", "--log", "debug", *flags, environment=environment)
    options = tls(secrets) if "TLS" in source else {}
    with channel_to(server, options and secrets) as channel:
        assert_let_in(server, channel, TOKEN, **options)
        for wrong in [None, "outranked", TOKEN[:-1], f"{TOKEN}x", TOKEN.lower()]:
            assert_only_health(server, channel, 401, wrong, **options)
    refusal = call(server, "GET", "/", headers={"X-Request-ID": "7"}, **options)
    assert refusal.headers["WWW-Authenticate"].startswith("Bearer ")
    assert refusal.headers["X-Request-ID"] == "7"
    assert TOKEN[:-1].lower() not in server.log().lower()


def test_a_client_certificate_guards_all_but_the_health_checks(serve, secrets):
    server = serve("--demo", *security_flags(secrets, mutual=True))
    with channel_to(server, secrets, secrets) as channel:
        assert_let_in(server, channel, **tls(secrets, secrets))
    with channel_to(server, secrets) as channel:
        assert_only_health(server, channel, 403, **tls(secrets))
    with channel_to(server, secrets, secrets / "other") as channel:
        assert code(channel, METHODS[0]) in ("UNAVAILABLE", "UNAUTHENTICATED")
    for options in [tls(secrets, secrets / "other"), {}]:
        with pytest.raises(requests.ConnectionError):
            call(server, "GET", "/", **options)


def test_with_both_set_both_are_needed(serve, secrets):
    flags = [*security_flags(secrets, mutual=True), "--token-file", secrets / "token"]
    server = serve("--demo", *flags)
    with channel_to(server, secrets, secrets) as channel:
        assert_let_in(server, channel, TOKEN, **tls(secrets, secrets))
        assert_only_health(server, channel, 401, **tls(secrets, secrets))
    with channel_to(server, secrets) as channel:
        assert_only_health(server, channel, 403, TOKEN, **tls(secrets))


def test_links_back_to_the_server_are_https(serve, secrets):
    server = serve("--demo", *security_flags(secrets))
    for route in ["/soap?wsdl", "/.well-known/authzen-configuration"]:
        assert f'"https://{server.address}/' in call(server, "GET", route, **tls(secrets)).text


def test_a_login_goes_beside_the_token(serve, secrets):
    users = PROJECT / "tests/services/fedora.d/users.properties"
    server = serve("--demo", "--users", users, "--token-file", secrets / "token")

    def roles(**options):
        return call(server, "GET", "/rest/A/1/fcr:accessroles", **options).status_code

    assert roles(auth=("johndoe", "johndoe"), headers={"Trilby-Token": TOKEN}) == 200
    assert roles(auth=("janedoe", "janedoe"), headers={"Trilby-Token": TOKEN}) == 403
    assert roles(auth=("fedoraAdmin", "fedoraAdmin")) == 401
    assert roles(headers=BEARER) == 401


def test_the_commands_reach_a_guarded_server(serve, secrets):
    users = PROJECT / "tests/services/fedora.d/users.properties"
    token = ["--token-file", secrets / "token"]
    server = serve("--demo", "--users", users, *security_flags(secrets, mutual=True), *token)
    endpoint, trust = (
        ["--endpoint", f"https://{server.address}"],
        ["--endpoint-ca", secrets / "ca.pem"],
    )
    identity = ["--endpoint-cert", secrets / "client.pem", "--endpoint-key", secrets / "client.key"]
    (secrets / "Access.txt").write_text("johndoe read /A/1 allow\n")
    for words, printed in [
        (["authorize", "read", "/A"], "allow"),
        (["decide", EXAMPLES / "request.xml"], "Permit"),
        (["conformance", secrets], "1 passed"),
        (["admin", "roles", "/A"], "johndoe"),
        (["export"], "johndoe"),
    ]:
        password = {"TRILBY_ADMIN_PASSWORD": "fedoraAdmin"}
        ran = trilby(*words, *endpoint, *trust, *identity, *token, **password)
        assert (ran.returncode, printed in ran.stdout) == (0, True), ran.stderr

    read = ["authorize", "read", "/A", *endpoint]
    assert trilby(*read, *trust, *identity, TRILBY_TOKEN=TOKEN).returncode == 0
    for flags, cause in [
        ([*trust, *identity], "bearer token"),
        ([*trust, *token], "client certificate"),
        (["--endpoint-ca", secrets / "other/ca.pem", *identity, *token], "certificate"),
    ]:
        ran = trilby(*read, *flags)
        assert (ran.returncode, ran.stdout, cause in ran.stderr) == (2, "", True), ran.stderr


def test_tokens_are_replaced_and_revoked_while_it_runs(serve, secrets):
    file = secrets / "token"
    server = serve("--demo", "--token-file", file)

    def accepted():
        headers = [{"Authorization": f"bearer {token}"} for token in [TOKEN, "new"]]
        return [call(server, "GET", "/", headers=each).status_code == 200 for each in headers]

    assert accepted() == [True, False]
    file.write_text(f"{TOKEN}\r\n\r\nnew\r\n")
    wait_until(lambda: accepted() == [True, True], "both tokens to count")
    file.write_text("new")
    wait_until(lambda: accepted() == [False, True], "the old token to lapse")
    file.unlink()
    wait_until(lambda: accepted() == [False, False], "every token to lapse")
    assert call(server, "GET", "/").status_code == 401


def test_certificates_are_replaced_while_it_runs(serve, secrets):
    old, new = shutil.copytree(secrets, secrets / "old"), secrets / "other"
    server = serve("--demo", *security_flags(secrets, mutual=True))

    def is_served(trusted, identity):
        with suppress(requests.ConnectionError):
            return call(server, "GET", "/", **tls(trusted, identity)).status_code == 200

    with channel_to(server, old, old) as lasting:
        assert code(lasting, METHODS[0]) == "OK"
        shutil.copy(new / "server.pem", secrets)
        wait_until(lambda: "last good certificates" in server.log(), "the mismatch to be noticed")
        assert is_served(old, old)

        shutil.copy(new / "server.key", secrets)
        wait_until(lambda: is_served(new, old), "the new certificate")
        assert code(lasting, METHODS[0]) == "OK"

        shutil.copy(new / "ca.pem", secrets)
        wait_until(lambda: is_served(new, new), "the new authority")
        assert not is_served(new, old)
        assert code(lasting, METHODS[0]) == "UNAUTHENTICATED"


def test_a_handshake_that_stalls_holds_up_neither_others_nor_the_stop(serve, secrets):
    server = serve("--demo", *security_flags(secrets))
    host, port = server.address.split(":")
    with socket.create_connection((host, port)):
        assert call(server, "GET", "/", **tls(secrets)).status_code == 200
        server.process.terminate()
        assert server.exit_status() == 0
    assert "still in flight" not in server.log()


def test_tls_1_2_is_spoken_too(serve, secrets):
    host, port = serve("--demo", *security_flags(secrets)).address.split(":")
    context = ssl.create_default_context(cafile=secrets / "ca.pem")
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    with context.wrap_socket(socket.create_connection((host, port)), server_hostname=host) as link:
        assert link.version() == "TLSv1.2"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--tls-cert server.pem", "go together"),
        ("--tls-client-ca ca.pem", "needs --tls-cert"),
        ("--tls-cert absent --tls-key server.key", "absent: No such file"),
        ("--tls-cert server.key --tls-key server.key", "server.key: it holds no certificate"),
        ("--tls-cert server.pem --tls-key token", "token: it holds no private key"),
        ("--tls-cert server.pem --tls-key client.key", "client.key: it cannot be used with"),
        ("--tls-cert server.pem --tls-key server.key --tls-client-ca token", "no certificate"),
        ("--token-file empty", "empty: there is no token"),
        ("--token-file spaced", "spaced: a token may hold only"),
    ],
)
def test_a_mistake_stops_the_start_and_shows_no_secret(serve, secrets, flags, cause):
    (secrets / "empty").write_text("\n")
    (secrets / "spaced").write_text(f"{TOKEN} # the old one\n")
    server = serve(*(word if word[0] == "-" else secrets / word for word in flags.split()))
    assert server.exit_status() == 2
    assert cause in server.log()
    assert TOKEN not in server.log()


def test_an_empty_variable_does_not_open_the_server(serve):
    server = serve(environment={"TRILBY_TOKEN": ""})
    assert server.exit_status() == 2
    assert "TRILBY_TOKEN: there is no token" in server.log()


def test_tls_alone_is_not_enough_beyond_loopback(serve, secrets):
    server = serve(*security_flags(secrets), listen="0.0.0.0:0")
    assert server.exit_status() == 2
    assert "--token-file or --tls-client-ca" in server.log()


@pytest.mark.services
def test_the_gateway_has_the_certificate_and_demands_nothing(serve, secrets, fedora_of_version):
    fedora = fedora_of_version(6)
    flags = [*security_flags(secrets, mutual=True), "--token-file", secrets / "token"]
    users = ["--users", PROJECT / "tests/services/fedora.d/users.properties"]
    server = serve(*fedora.flags(), *fedora.events(), *flags, *users, "--gateway", "127.0.0.1:0")
    assert server.address
    url = f"https://{server.log().split('the gateway is at ')[1].split()[0]}/rest/"
    with session() as browser:
        browser.verify = str(secrets / "ca.pem")
        response = browser.get(url, auth=("fedoraAdmin", "fedoraAdmin"), timeout=DEADLINE_SECONDS)
    assert (response.status_code, f"<{url}>" in response.text) == (200, True), response.text
