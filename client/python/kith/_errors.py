"""What can go wrong, and the warning that carries a note."""

import inspect
import warnings

import grpc


class KithError(Exception):
    """The base of this package's exceptions."""


class InvalidArgumentError(KithError, ValueError):
    """An argument is malformed or out of range."""


class NotFoundError(KithError, LookupError):
    """An unknown person, tag, place, account or asset. The message suggests near names."""


class FailedPreconditionError(KithError):
    """The graph, table or column that the query needs is not loaded."""


class UnauthenticatedError(KithError):
    """The token is missing or wrong."""


class PermissionDeniedError(KithError):
    """The server takes no appends with this token."""


class AlreadyExistsError(KithError):
    """The id of an appended transfer is stored with other content."""


class UnavailableError(KithError, ConnectionError):
    """The server cannot be reached, is loading, or is shutting down."""


class ResourceExhaustedError(KithError):
    """The server is busy, its disk is full, or the work needs too much memory."""


class DeadlineExceededError(KithError, TimeoutError):
    """The call outlasted `timeout`."""


class LoadError(KithError):
    """`kith.open` could not start kithd, or kithd could not load the data."""


class NoteWarning(UserWarning):
    """Kith had to assume something that could change the answer."""


_ERROR_OF_CODE: dict[int, type[KithError]] = {code.value[0]: error for code, error in [
    (grpc.StatusCode.INVALID_ARGUMENT, InvalidArgumentError),
    (grpc.StatusCode.NOT_FOUND, NotFoundError),
    (grpc.StatusCode.FAILED_PRECONDITION, FailedPreconditionError),
    (grpc.StatusCode.UNAUTHENTICATED, UnauthenticatedError),
    (grpc.StatusCode.PERMISSION_DENIED, PermissionDeniedError),
    (grpc.StatusCode.ALREADY_EXISTS, AlreadyExistsError),
    (grpc.StatusCode.OUT_OF_RANGE, InvalidArgumentError),
    (grpc.StatusCode.UNAVAILABLE, UnavailableError),
    (grpc.StatusCode.CANCELLED, UnavailableError),  # Calls that outlast a server's shutdown.
    (grpc.StatusCode.RESOURCE_EXHAUSTED, ResourceExhaustedError),
    (grpc.StatusCode.DEADLINE_EXCEEDED, DeadlineExceededError)]}


def error_of(code: int, message: str) -> KithError:
    """The exception for a gRPC status."""
    return _ERROR_OF_CODE.get(code, KithError)(message)


def warn_of(note: str) -> None:
    """Issues a NoteWarning that points at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(note, NoteWarning, stacklevel=level)
