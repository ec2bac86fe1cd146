"""Where a service is, and how this machine reaches it: credentials, proxies and certificates."""

import ipaddress
import os
import re
from urllib.parse import unquote, urlsplit

import requests

from ..domain.errors import ScenarioError


def without_password(url: str) -> str:
    """Even if the address is malformed."""
    return re.sub(r"^(\w*:?//)?.*@", r"\1", url.strip(), flags=re.DOTALL).rstrip("/")


class Address:
    """Reads the environment once. Left to requests, ~/.netrc would replace the token, and loopback could
    be spared the proxy only by ignoring the certificates too."""

    def __init__(self, url: str, token: str | None) -> None:
        self.url = without_password(url)
        try:
            parts = urlsplit(url.strip())
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or parts.hostname != urlsplit(self.url).hostname:
            escapes = ", with %2F, %3F and %23 for a password's /, ? and #" if "@" in url else ""
            raise ScenarioError(
                f'"{self.url}" is not an address: write it like http://localhost:8000{escapes}'
            )
        if token and not re.fullmatch(r"[!-~]+", token):
            raise ScenarioError("the token must be printable ASCII without spaces")
        self._token, self._login = token, None
        if parts.password is not None:
            self._login = unquote(parts.username or ""), unquote(parts.password)
        elif not token:
            self._login = requests.utils.get_netrc_auth(self.url)
        self.hides_token = bool(token and self._login)  # they share one header
        is_near = _is_loopback(parts.hostname or "")
        self._proxies = {} if is_near else requests.utils.get_environ_proxies(self.url)
        self.certificates = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")

    def session(self) -> requests.Session:
        session = requests.Session()
        session.trust_env = False
        session.proxies, session.verify = self._proxies, self.certificates or True
        if self._login:
            session.auth = requests.auth.HTTPBasicAuth(*map(_encoded, self._login))
        elif self._token:
            session.headers["Authorization"] = f"Bearer {self._token}"
        return session


def _encoded(text: str) -> bytes:
    """requests writes a login in Latin-1, and fails on any other letter."""
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        return text.encode()


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified
