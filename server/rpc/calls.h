// gRPC's side of one call. Messages cross here as bytes: that lets a malformed one get a clear
// error, and puts the cost of serialising on the worker threads.
#pragma once

#include <absl/status/status.h>
#include <google/protobuf/message.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "core/exec/context.h"
#include "core/status.h"
#include "server/engine.h"
#include "server/observe/call_log.h"
#include "server/security.h"
#include "server/stopwatch.h"
#include "server/work/stream.h"

namespace kith::server {

// What every call goes through.
struct Gate {
  Engine& engine;
  CallLog& log;
  Access access;
};

std::string FromBuffer(const grpc::ByteBuffer& buffer);
grpc::ByteBuffer ToBuffer(std::string bytes);

// What all kinds of call have in common: authentication, the request, and the account of it.
class Call {
 public:
  Call(Gate& gate, const char* rpc, grpc::CallbackServerContext& transport);

  // The `authorization` header, or empty.
  std::string_view Authorization() const;

  // The result lives as long as the call.
  template <typename Request>
  absl::StatusOr<const Request*> Parse(const grpc::ByteBuffer& bytes) {
    auto request = std::make_unique<Request>();
    const Request* parsed = request.get();
    KITH_RETURN_IF_ERROR(Keep(bytes, std::move(request)));
    return parsed;
  }

 protected:
  Gate& gate() const { return gate_; }
  grpc::CallbackServerContext& transport() const { return transport_; }

  // Notes how the call ends, and returns the status for the client.
  grpc::Status Conclude(const absl::Status& status);
  // Call it last, once gRPC is done.
  void Record();

 private:
  absl::Status Keep(const grpc::ByteBuffer& bytes,
                    std::unique_ptr<google::protobuf::Message> request);

  Gate& gate_;
  const char* rpc_;
  grpc::CallbackServerContext& transport_;
  Stopwatch age_;
  std::unique_ptr<google::protobuf::Message> request_;
  absl::Status outcome_;
};

// Deletes itself some time after `Respond`, which must be called once.
class UnaryCall : public Call, public grpc::ServerUnaryReactor {
 public:
  UnaryCall(Gate& gate, const char* rpc, grpc::CallbackServerContext& transport,
            grpc::ByteBuffer& response)
      : Call(gate, rpc, transport), response_(response) {}

  // Cancelled when the client cancels, disconnects or passes its deadline.
  Context& context() { return context_; }

  void Respond(absl::StatusOr<std::string> response);

 private:
  void OnCancel() override { context_.Cancel(); }
  void OnDone() override;

  grpc::ByteBuffer& response_;
  Context context_;
};

using WriteReactor = grpc::ServerWriteReactor<grpc::ByteBuffer>;
using BidiReactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;

// A Stream on one of the two reactors above.
template <typename Reactor>
class StreamingCall : public Call, public Stream, public Reactor {
 public:
  using Call::Call;

  // `self` owns this call, and is kept until gRPC is done with it.
  void KeepAlive(std::shared_ptr<Stream> self) { self_ = std::move(self); }

 private:
  void StartSending(std::string response) override {
    outgoing_ = ToBuffer(std::move(response));
    this->StartWrite(&outgoing_);
  }
  void StartReceiving() override {}  // A one-way call has its only request from the start.
  void Abort() override { transport().TryCancel(); }
  void End(const absl::Status& status) override {
    gate().engine.streams.Remove(*this);
    Reactor::Finish(Conclude(status));
  }

  void OnWriteDone(bool ok) override { Sent(ok); }
  void OnCancel() override { Cancelled(); }
  void OnDone() override {
    Record();
    const std::shared_ptr<Stream> last = std::move(self_);
  }

  std::shared_ptr<Stream> self_;
  grpc::ByteBuffer outgoing_;
};

using OneWayCall = StreamingCall<WriteReactor>;

class TwoWayCall : public StreamingCall<BidiReactor> {
 public:
  using StreamingCall::StreamingCall;

 private:
  void StartReceiving() override { StartRead(&incoming_); }
  void OnReadDone(bool ok) override {
    Received(ok ? std::make_optional(FromBuffer(incoming_)) : std::nullopt);
  }

  grpc::ByteBuffer incoming_;
};

}  // namespace kith::server
