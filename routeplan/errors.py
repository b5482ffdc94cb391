"""The errors that routeplan raises on purpose. Each message names the cause and the remedy."""


class RouteplanError(Exception):
    """The base of them all; the command line prints it as one message."""


class InputError(RouteplanError, ValueError):
    """A file, flag or argument is wrong, and its author can mend it."""


class InfeasibleError(InputError):
    """The problem has no solution, such as a target that cannot be reached."""


class ServiceError(RouteplanError):
    """Nominatim, Overpass or a Dask cluster is down, refuses, or answers in part."""


class SolverError(RouteplanError):
    """A solver failed, so there is no answer to trust."""
