"""Tokens, certificates, and where the server may listen."""

import socket

import pytest
import trustme
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from tests.service.server.servers import FREE_PORT, code_of, running
from threadlint import Client
from threadlint.remote_errors import ServerError
from threadlint.server.config import ServerConfig
from threadlint.v1.service_pb2 import CheckRequest, CheckStreamRequest, DescribeRequest, ListRulesRequest
from threadlint.wire.endpoints import Address

TOKEN = "s3cret-token"


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    folder, authority, stranger = tmp_path_factory.mktemp("ключи"), trustme.CA(), trustme.CA()
    server = authority.issue_cert("127.0.0.1")
    files = {
        "ca": authority.cert_pem,
        "other-ca": stranger.cert_pem,
        "server": server.cert_chain_pems[0],
        "server-key": server.private_key_pem,
        "client": authority.issue_cert("designer").private_key_and_cert_chain_pem,
        "stranger": stranger.issue_cert("designer").private_key_and_cert_chain_pem,
    }
    for name, content in files.items():
        content.write_to_path(folder / name)
    return {name: folder / name for name in files}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with running(tmp_path_factory.mktemp("server"), env={"THREADLINT_TOKEN": TOKEN}) as server:
        yield server


@pytest.fixture(scope="module")
def mutual(tmp_path_factory, pem):
    options = ("--tls-cert", pem["server"], "--tls-key", pem["server-key"], "--client-ca", pem["ca"])
    with running(tmp_path_factory.mktemp("server"), *options) as server:
        yield server


@pytest.mark.parametrize(
    ("header", "code"),
    [
        (f"Bearer {TOKEN}", "OK"),
        (f"bearer {TOKEN}", "OK"),
        (f"Bearer {TOKEN[:-1]}", "UNAUTHENTICATED"),
        (f"Basic {TOKEN}", "UNAUTHENTICATED"),
        (None, "UNAUTHENTICATED"),
    ],
)
def test_every_call_needs_the_token(guarded, header, code):
    stub, metadata, request = guarded.stub, header and [("authorization", header)], CheckRequest(text="M8")
    assert code_of(stub.Check, request, metadata=metadata) == code
    assert code_of(list, stub.CheckStream(iter([CheckStreamRequest(check=request)]), metadata=metadata)) == code
    assert code_of(stub.Describe, DescribeRequest(), metadata=metadata) == code
    assert code_of(stub.ListRules, ListRulesRequest(), metadata=metadata) == code


def test_reflection_needs_the_token_and_health_does_not(guarded):
    assert code_of(ProtoReflectionDescriptorDatabase(guarded.channel).get_services) == "UNAUTHENTICATED"
    assert guarded.health() == "SERVING"


def test_the_command_line_with_a_right_and_a_wrong_token(run, guarded, tmp_path):
    (tmp_path / "token").write_text(f"{TOKEN}\r\n", "utf-8-sig")  # as Notepad saves it
    call = ("check", "--text", "M8-6g", "--server", guarded.address)
    assert run(*call, "--token-file", tmp_path / "token").returncode == 0
    refused = run(*call, env={"THREADLINT_TOKEN": "wrong"})
    assert refused.returncode == 3
    assert "the token is missing or wrong" in refused.stdout
    guarded.await_event("call", code="UNAUTHENTICATED")
    assert TOKEN not in guarded.log_path.read_text("utf-8")


def test_a_client_with_a_certificate_is_served(run, mutual, pem):
    options = ("--server", mutual.address, "--server-ca", pem["ca"], "--client-cert", pem["client"])
    done = run("check", "--text", "M8x1,5", *options)
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.parametrize(
    "files",
    [{}, {"ca": "ca"}, {"ca": "ca", "cert": "stranger"}, {"ca": "other-ca", "cert": "client"}],
    ids=["no TLS", "no certificate", "a stranger's certificate", "an unknown server"],
)
def test_a_client_without_one_is_refused(mutual, pem, files):
    options = {option: pem[name] for option, name in files.items()}
    for _ in range(10):  # the handshake can fail at several points, each with its own words
        with mutual.client(**options) as client, pytest.raises(ServerError, match="certificate") as refused:
            client.check_text("M8")
        assert not refused.value.down, "a hook that accepts while the server is down would let everything through"


def test_tls_alone_asks_for_no_certificate(serve, pem):
    server = serve(env={"THREADLINT_TLS_CERT": str(pem["server"]), "THREADLINT_TLS_KEY": str(pem["server-key"])})
    with server.client(ca=pem["ca"]) as client:
        assert client.check_text("M8").status == "checked"


def test_the_default_is_loopback():
    assert str(ServerConfig().listen) == "127.0.0.1:50051"


@pytest.mark.parametrize("address", ["0.0.0.0:1", "[::]:1", "pdm.example:1"])
def test_beyond_loopback_needs_tls_or_a_flag(address, pem):
    listen = Address.parse(address)
    for option in ("listen", "metrics_listen"):
        with pytest.raises(ValueError, match="--allow-plaintext"):
            ServerConfig(**{option: listen})
    assert ServerConfig(listen, allow_plaintext=True).listen == ServerConfig(listen, tls_cert=pem["server"]).listen


@pytest.mark.parametrize(
    ("options", "env", "said"),
    [
        (["--listen", "50051"], {}, "is not HOST:PORT"),
        (["--client-ca", "ca"], {}, "--client-ca needs --tls-cert"),
        (["--tls-cert", "server", "--tls-key", "client"], {}, "does not hold the private key"),
        (["--tls-cert", "server-key"], {}, "holds no certificate"),
        (["--token", "пароль"], {}, "printable ASCII"),
        ([], {"THREADLINT_TOKEN": ""}, "THREADLINT_TOKEN is set but empty"),
        (["--limit", "file_byte=1"], {}, "did you mean 'file_bytes'"),
        (["--limit", "file_bytes=2GiB"], {}, "under 2 GiB"),
    ],
)
def test_a_wrong_option_stops_the_start(run, pem, options, env, said):
    done = run("serve", "--listen", FREE_PORT, *(pem.get(each, each) for each in options), env=env)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert said in done.stderr


@pytest.mark.parametrize("option", ["--listen", "--metrics-listen"])
def test_a_taken_port_is_an_error(run, server, option):
    done = run("serve", "--listen", FREE_PORT, option, server.address)
    assert (done.returncode, done.stderr.strip()) == (2, f"Error: cannot listen on {server.address}: the port is taken")


def test_a_server_out_of_reach_leaves_every_drawing_not_checked(run):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        checked = run("check", "--text", "M8", "--text", "M10", "--server", address)
        described = run("describe", "M8", "--server", address)
        with Client(address) as client, pytest.raises(ServerError) as error:
            client.check_text("M8")
    assert (checked.returncode, checked.stdout.count("is out of reach"), checked.stderr) == (3, 2, "")
    assert (described.returncode, len(described.stderr.splitlines())) == (3, 1)
    assert error.value.down
