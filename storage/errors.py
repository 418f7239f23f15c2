"""What can go wrong in storage. After any of these, the transaction has changed nothing."""


class StorageError(Exception):
    pass


class Unreachable(StorageError):
    """The database is full, read-only or silent. Trying again later may work."""


class Unusable(StorageError):
    """This database cannot be opened by this process, and trying again will not help."""


class NameTaken(StorageError):
    pass


class ClaimLost(StorageError):
    """The model was deleted, or another worker has taken it over."""
