import ipaddress
import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def is_loopback(host):
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "localhost")


@pytest.fixture(autouse=True, scope="session")
def loopback_only(tmp_path_factory):
    """No test reaches another host or the user's cache, and nor does a command that it starts."""
    connect, getaddrinfo = socket.socket.connect, socket.getaddrinfo

    def refuse_others(host):
        if not is_loopback(host):
            raise PermissionError(f"the tests may not contact {host}")

    def guarded_connect(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            refuse_others(address[0])
        return connect(self, address)

    def guarded_getaddrinfo(host, *args, **kwargs):
        refuse_others(host)
        return getaddrinfo(host, *args, **kwargs)

    # Bound but not listening: a port of our own that refuses every connection.
    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = f"http://127.0.0.1:{closed.getsockname()[1]}"
        patch.setattr(socket.socket, "connect", guarded_connect)
        patch.setattr(socket, "getaddrinfo", guarded_getaddrinfo)
        patch.setenv("ROUTEPLAN_NOMINATIM_URL", nowhere)
        patch.setenv("ROUTEPLAN_OVERPASS_URL", nowhere)
        patch.setenv("ROUTEPLAN_CENSUS_URL", nowhere)
        patch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("NO_PROXY", "127.0.0.1,localhost")
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets, for tests marked `data`."""
    if "ROUTEPLAN_TEST_DATA" not in os.environ:
        pytest.fail("set ROUTEPLAN_TEST_DATA to the folder of public data sets")
    return Path(os.environ["ROUTEPLAN_TEST_DATA"])
