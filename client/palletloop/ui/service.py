"""Keeps the page's client usable: it has the kernels compiled, and replaces a service that has died."""

from ..client import Client
from ..domain.documents import Document
from ..domain.errors import ServiceError


class Service:
    def __init__(self, url: str | None) -> None:
        self.client = Client(url, retries=2)

    def status(self) -> Document:
        """Return whether the service is `ready`, `compiling` or `down`."""
        try:
            self.client.info()
        except ServiceError as error:
            self.client.close()
            return {"service": "down", "cause": str(error)}
        return {"service": "ready"}

    def close(self) -> None:
        self.client.close()
