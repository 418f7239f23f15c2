"""The client of a running service."""

from invlp.client.remote import Client, RemoteFit

__all__ = ["Client", "RemoteFit"]
