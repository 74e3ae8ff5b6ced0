"""Addresses, certificates and tokens, checked before grpcio sees them: it names no cause for a wrong one."""

import ipaddress
import re
from pathlib import Path
from typing import NamedTuple, NoReturn

SERVICE = "threadlint.v1.ThreadLintService"

_ADDRESS = re.compile(r"(?:\[(?P<v6>[0-9A-Fa-f:.]+(?:%\w+)?)\]|(?P<host>[\w.-]+)):(?P<port>[0-9]{1,5})")
_TOKEN = re.compile(r"[!-~]{1,4096}")


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Address":
        match = _ADDRESS.fullmatch(text)
        if not match or int(match["port"]) > 65535:
            raise ValueError(f"{text!r} is not HOST:PORT, as in 127.0.0.1:50051 or [::1]:50051")
        try:
            return cls(match["v6"] or match["host"].encode("idna").decode(), int(match["port"]))
        except UnicodeError:
            raise ValueError(f"{text!r} has no valid host name") from None

    @property
    def is_loopback(self) -> bool:
        """Any name but `localhost` counts as beyond loopback, since what it resolves to can change."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Identity(NamedTuple):
    """In PEM, and in the order in which grpcio takes them."""

    key: bytes
    certificate: bytes


def authorization(token: str) -> str:
    """The value of the `authorization` metadata."""
    if not _TOKEN.fullmatch(token):
        raise ValueError("the token must be 1 to 4096 printable ASCII characters, with no spaces")
    return f"Bearer {token}"


def read_authority(path: Path) -> bytes:
    import ssl

    pem = path.read_bytes()
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except ssl.SSLError:
        raise ValueError(f"{path} holds no certificate in PEM form") from None
    return pem


def read_identity(certificate: Path, key: Path | None) -> Identity:
    """Without `key`, the certificate's file must hold the key too."""
    import ssl

    key = key or certificate
    identity = Identity(key.read_bytes(), read_authority(certificate))

    def refuse_password() -> NoReturn:
        raise ValueError(f"the private key in {key} has a password; give a copy without one")

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, refuse_password)
    except ssl.SSLError as error:
        if error.reason == "EE_KEY_TOO_SMALL":
            raise ValueError(f"the key of {certificate} is too short to be safe") from None
        raise ValueError(f"{key} does not hold the private key of {certificate} in PEM form") from None
    return identity
