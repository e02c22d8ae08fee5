"""Makes calls on one gRPC channel: tokens, deadlines, notes, errors and cancelling."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, Protocol, TypeVar

import grpc
from google.protobuf.message import Message

from ._errors import KithError, error_of
from ._private_server import OnProgress, PrivateServer
from ._stream import read_stream
from .v1 import common_pb2

OnNote = Callable[[str], None]

_CHANNEL_OPTIONS = [
    # Pings notice a server that vanishes without closing its connection.
    ("grpc.keepalive_time_ms", 20_000), ("grpc.http2.max_pings_without_data", 0),
    # A new connection does not wait out the pause that follows another's failure.
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_http_proxy", 0)]


class _JobResponse(Protocol):
    """What the responses of TransferService share."""

    @property
    def notes(self) -> Sequence[str]: ...
    @property
    def progress(self) -> common_pb2.Progress: ...


Response = TypeVar("Response")
JobResponse = TypeVar("JobResponse", bound=_JobResponse)


class Connection:
    """Safe to share between threads. Owns `server`, if there is one."""

    def __init__(self, address: str, *, timeout: float | None, on_note: OnNote,
                 on_progress: OnProgress | None, credentials: Any = None,
                 tls_name: str | None = None, token: str | None = None,
                 server: PrivateServer | None = None) -> None:
        self.address = address
        self._timeout = timeout
        self._on_note = on_note
        self._on_progress = on_progress
        self._uses_tls = credentials is not None
        self._metadata = [("authorization", f"Bearer {token}")] if token else []
        self._server = server
        self._closed = False
        options: list[tuple[str, object]] = [*_CHANNEL_OPTIONS]
        if tls_name:
            options.append(("grpc.ssl_target_name_override", tls_name))
        self._channel = (grpc.secure_channel(address, credentials, options) if credentials
                         else grpc.insecure_channel(address, options))

    def close(self) -> None:
        self._closed = True
        self._channel.close()
        if self._server:
            self._server.stop()

    def call(self, method: str, request: Message, response_type: type[Response]) -> Response:
        """A unary RPC. gRPC cancels it on Ctrl-C."""
        with self._own_errors():
            response: Response = self._start(self._channel.unary_unary, method, request,
                                             response_type)
        return response

    def stream(self, method: str, request: Message | Iterator[Message],
               response_type: type[Response],
               calls: list[Any] | None = None) -> Generator[Response, None, None]:
        """A streaming RPC. Closing the generator, or an exception in it, cancels the call.

        So can another thread, through `calls`, which gets gRPC's call once it has started.
        """
        kind = (self._channel.unary_stream if isinstance(request, Message)
                else self._channel.stream_stream)
        with self._own_errors():
            yield from read_stream(lambda: self._start(kind, method, request, response_type),
                                   [] if calls is None else calls)

    @contextmanager
    def job(self, method: str, request: Message,
            response_type: type[JobResponse]) -> Iterator[Iterator[JobResponse]]:
        """The responses of a TransferService RPC. Leaving the `with` block cancels it."""
        with closing(self.stream(f"TransferService/{method}", request, response_type)) as responses:
            yield map(self._report, responses)

    def report_notes(self, notes: Sequence[str]) -> None:
        for note in notes:
            self._on_note(note)

    def _report(self, response: JobResponse) -> JobResponse:
        self.report_notes(response.notes)
        if self._on_progress and response.progress.total:
            self._on_progress(response.progress.done, response.progress.total)
        return response

    def _start(self, kind: Any, method: str, request: object, response_type: Any) -> Any:
        if self._closed:
            raise KithError("the graph is closed; read lazy results inside its `with` block")
        rpc = kind(f"/kith.v1.{method}", lambda message: message.SerializeToString(),
                   response_type.FromString)
        return rpc(request, timeout=self._timeout, metadata=self._metadata)

    @contextmanager
    def _own_errors(self) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            if self._closed:
                raise KithError("the graph was closed during the call") from None
            raise error_of(error.code().value[0],
                           self._wording(error.code(), error.details())) from None

    def _wording(self, code: Any, details: str) -> str:
        server = f"the server at {self.address}"
        match code:
            case grpc.StatusCode.UNAVAILABLE | grpc.StatusCode.CANCELLED if self._server:
                return f"the private kithd has ended: {details}"
            case grpc.StatusCode.UNAVAILABLE if "last error: " in details:
                cause = details.rpartition(": ")[2]  # The last of a chain says the most.
                return f"cannot reach {server}: {cause}; {self._advice(cause)}"
            case grpc.StatusCode.UNAVAILABLE | grpc.StatusCode.CANCELLED:
                return f"{server} is unavailable: {details}"
            case grpc.StatusCode.UNAUTHENTICATED:
                return (f"{server} refused the token" if self._metadata
                        else f"{server} wants a token: pass token or token_file")
            case grpc.StatusCode.DEADLINE_EXCEEDED if self._timeout is not None:
                return f"timed out after {self._timeout:g} s"
            case grpc.StatusCode.UNIMPLEMENTED:
                return f"{server} is not a kithd that knows this call"
        return details

    def _advice(self, cause: str) -> str:
        if "refused" in cause:
            return "is kithd running?"
        if self._uses_tls:
            return "check that it uses TLS, and tls_ca, tls_name, tls_cert and tls_key"
        return "if it uses TLS, pass tls_ca or tls=True"
