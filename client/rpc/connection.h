// Kith's RPCs as the commands use them, with nothing of gRPC showing.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <memory>
#include <string>
#include <vector>

#include "client/options.h"

namespace kith::v1 {
class AppendRequest;
class AppendResponse;
class CheckRequest;
class CheckResponse;
class CountCyclesRequest;
class CountCyclesResponse;
class FindCyclesRequest;
class FindCyclesResponse;
class GetStatusResponse;
class RankAccountsRequest;
class RankAccountsResponse;
class RunBatchRequest;
class RunBatchResponse;
class SummarizeCyclesRequest;
class SummarizeCyclesResponse;
class WatchRequest;
class WatchResponse;
}  // namespace kith::v1

namespace kith::client {

// One RunBatch call. Destroying it before `Finish` cancels it.
class BatchCall {
 public:
  virtual ~BatchCall() = default;

  // A failure shows in the next `Receive`.
  virtual void Send(const v1::RunBatchRequest& request) = 0;
  // False once the call has ended.
  virtual bool Receive(v1::RunBatchResponse& response) = 0;
  // Drops any answers still to come, and says how the call ended.
  virtual absl::Status Finish() = 0;
};

// To one server, or to replicas that take calls in turn. Errors are worded for the user.
class Connection {
 public:
  // Called for each response of a stream. An error cancels the call, and becomes its result.
  template <typename Response>
  using OnResponse = absl::FunctionRef<absl::Status(const Response&)>;

  // Does not wait for a server: one that cannot be reached fails the first call as UNAVAILABLE.
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const ConnectionOptions& options);
  virtual ~Connection() = default;

  // An IP:PORT for each replica.
  virtual const std::vector<std::string>& replicas() const = 0;

  virtual absl::Status GetStatus(size_t replica, v1::GetStatusResponse& response) = 0;

  virtual std::unique_ptr<BatchCall> StartBatch() = 0;

  // If a replica is full, or is lost before it has sent any result, these start again on another.
  virtual absl::Status FindCycles(const v1::FindCyclesRequest& request,
                                  OnResponse<v1::FindCyclesResponse> on_response) = 0;
  virtual absl::Status CountCycles(const v1::CountCyclesRequest& request,
                                   OnResponse<v1::CountCyclesResponse> on_response) = 0;
  virtual absl::Status SummarizeCycles(const v1::SummarizeCyclesRequest& request,
                                       OnResponse<v1::SummarizeCyclesResponse> on_response) = 0;
  virtual absl::Status RankAccounts(const v1::RankAccountsRequest& request,
                                    OnResponse<v1::RankAccountsResponse> on_response) = 0;
  virtual absl::Status Check(const v1::CheckRequest& request, v1::CheckResponse& response) = 0;

  // These two are for a lone server, and make one attempt.
  virtual absl::Status Append(const v1::AppendRequest& request, v1::AppendResponse& response) = 0;
  virtual absl::Status Watch(const v1::WatchRequest& request,
                             OnResponse<v1::WatchResponse> on_response) = 0;
};

}  // namespace kith::client
