"""Where a service is, and how this machine reaches it: credentials, proxies and certificates."""

import ipaddress
import os
import re
from urllib.parse import unquote, urlsplit

import requests

from ..domain.errors import ScenarioError
from ..domain.wording import note


def without_password(url: str) -> str:
    """Return the address without its login, even if it is malformed."""
    return re.sub(r"^(\w*:?//)?.*@", r"\1", url.strip(), flags=re.DOTALL).rstrip("/")


class Address:
    """A service's address, with the settings that it takes from the environment, read once.

    Left to requests, ~/.netrc would replace the token, and loopback could be spared the proxy only by
    ignoring the certificates too.
    """

    def __init__(self, url: str, token: str | None) -> None:
        self.url = without_password(url)
        try:
            parts = urlsplit(url.strip())
            is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_sound = False
        if not is_sound or parts.hostname != urlsplit(self.url).hostname:
            code = "address-with-login-malformed" if "@" in url else "address-malformed"
            raise ScenarioError(note(code, url=self.url))
        if token and not re.fullmatch(r"[!-~]+", token):
            raise ScenarioError(note("token-malformed"))
        self._token, self._login = token, None
        if parts.password is not None:
            self._login = unquote(parts.username or ""), unquote(parts.password)
        elif not token:
            self._login = requests.utils.get_netrc_auth(self.url)
        self.hides_token = bool(token and self._login)  # they share one header
        self._proxies = {}
        if not _is_loopback(parts.hostname or ""):
            self._proxies = requests.utils.get_environ_proxies(self.url)
        self.certificates = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")

    def session(self) -> requests.Session:
        """Return a new session with the login, the proxies and the certificates."""
        session = requests.Session()
        session.trust_env = False
        session.proxies, session.verify = self._proxies, self.certificates or True
        if self._login:
            session.auth = requests.auth.HTTPBasicAuth(*map(_encoded, self._login))
        elif self._token:
            session.headers["Authorization"] = f"Bearer {self._token}"
        return session


def _encoded(text: str) -> bytes:
    """Return a login in Latin-1 as requests would, or in UTF-8 where requests would fail."""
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
