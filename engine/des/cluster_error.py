"""What is raised when a cluster cannot be used."""

from engine.errors import InputError


class ClusterError(InputError):
    """The fault lies with the cluster or its address, and not with any file."""
