#include "server/rpc/calls.h"

#include <chrono>
#include <vector>

#include "server/handlers/messages.h"
#include "server/work/guarded.h"

namespace kith::server {

std::string FromBuffer(const grpc::ByteBuffer& buffer) {
  std::string bytes;
  std::vector<grpc::Slice> slices;
  if (!buffer.Dump(&slices).ok()) return bytes;
  bytes.reserve(buffer.Length());
  for (const grpc::Slice& slice : slices) {
    bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
  }
  return bytes;
}

grpc::ByteBuffer ToBuffer(std::string bytes) {
  auto* owner = new std::string(std::move(bytes));
  const grpc::Slice slice(
      owner->data(), owner->size(), [](void* text) { delete static_cast<std::string*>(text); },
      owner);
  return {&slice, 1};
}

Call::Call(Gate& gate, const char* rpc, grpc::CallbackServerContext& transport)
    : gate_(gate), rpc_(rpc), transport_(transport) {
  gate_.log.Begin();
}

std::string_view Call::Authorization() const {
  if (gate_.access.token.empty() && gate_.access.append_token.empty()) return "";
  const auto& metadata = transport_.client_metadata();
  const auto header = metadata.find("authorization");
  if (header == metadata.end()) return "";
  return {header->second.data(), header->second.size()};
}

absl::Status Call::Keep(const grpc::ByteBuffer& bytes,
                        std::unique_ptr<google::protobuf::Message> request) {
  if (!bytes.Valid()) return InvalidArgument("the call has no request");
  KITH_RETURN_IF_ERROR(Guarded([&] { return ParseRequest(FromBuffer(bytes), *request); }));
  request_ = std::move(request);
  return absl::OkStatus();
}

grpc::Status Call::Conclude(const absl::Status& status) {
  outcome_ = status;
  // The client's timer may fire, and cancel the call, just before the server's would.
  constexpr std::chrono::milliseconds kSlack{20};
  if (absl::IsCancelled(status) &&
      std::chrono::system_clock::now() + kSlack >= transport_.deadline()) {
    outcome_ = absl::DeadlineExceededError("the deadline passed");
  }
  if (outcome_.ok()) return grpc::Status::OK;
  // Abseil's codes are gRPC's.
  return {static_cast<grpc::StatusCode>(outcome_.code()), Brief(Message(outcome_))};
}

void Call::Record() { gate_.log.End(rpc_, request_.get(), outcome_, age_.seconds()); }

void UnaryCall::Respond(absl::StatusOr<std::string> response) {
  const absl::Status status = response.status();
  if (status.ok()) response_ = ToBuffer(*std::move(response));
  Finish(Conclude(status));
}

void UnaryCall::OnDone() {
  Record();
  delete this;
}

}  // namespace kith::server
