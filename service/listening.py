"""Opening the service's port: on loopback only, until a key exists."""

import socket
from ipaddress import IPv6Address, ip_address


class KeyNeeded(ValueError):
    """Listening there would open the service to other machines."""


def is_loopback(address: str) -> bool:
    """Whether this is a loopback IP address. No name is one."""
    try:
        ip = ip_address(address)
    except ValueError:
        return False
    mapped = ip.ipv4_mapped if isinstance(ip, IPv6Address) else None
    return (mapped or ip).is_loopback


def listen(host: str, port: int, loopback_only: bool) -> socket.socket:
    """A listening socket. It is the address that is judged, not the name that it was given by."""
    # IPv4 first, so that `localhost` is 127.0.0.1 where it has both.
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    family, kind, protocol, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if loopback_only and not is_loopback(str(address[0])):
        raise KeyNeeded(
            f"--host {host} would let other machines in, and no API key exists; "
            "make one first with `rebarlife keys create NAME`, or listen on 127.0.0.1"
        )
    # asyncio turns Nagle's delay off only on a socket that names its protocol; `create_server`'s does not.
    listener = socket.socket(family, kind, protocol)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener
