// Connection on gRPC. This is the client's only file that includes it.
#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <random>
#include <set>
#include <utility>

#include "client/rpc/addresses.h"
#include "client/rpc/connection.h"
#include "client/rpc/failures.h"
#include "client/rpc/rotation.h"
#include "core/io/text_file.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "kith/v1/live.grpc.pb.h"
#include "kith/v1/social.grpc.pb.h"
#include "kith/v1/status.grpc.pb.h"
#include "kith/v1/transfers.grpc.pb.h"

namespace kith::client {
namespace {

constexpr int kConnectMilliseconds = 5'000;
constexpr int kFirstReconnectMilliseconds = 200;
constexpr int kKeepaliveMilliseconds = 20'000;
constexpr int kKeptHeapBytes = 32 << 20;
constexpr absl::Duration kLinkPoll = absl::Milliseconds(5);

void ConfigureLibraries() {
  // Reuse the memory of one large message for the next, rather than fault in fresh pages.
  mallopt(M_MMAP_THRESHOLD, kKeptHeapBytes);
  mallopt(M_TRIM_THRESHOLD, kKeptHeapBytes);
  mallopt(M_ARENA_MAX, 1);
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  // Look names up as the rest of the system does.
  setenv("GRPC_DNS_RESOLVER", "native", /*replace=*/0);
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});
}

// Empty for an empty path.
absl::StatusOr<std::string> ReadPem(const std::string& path, std::string_view kind) {
  if (path.empty()) return "";
  KITH_ASSIGN_OR_RETURN(std::string pem, io::ReadTextFile(path, ""));
  if (pem.find(fmt::format("{}-----", kind)) != std::string::npos) return pem;
  return FailedPrecondition("{}: holds no {} in PEM format", path, kind);
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> ReadCredentials(
    const ConnectionOptions& options) {
  if (!options.UsesTls()) return grpc::InsecureChannelCredentials();
  grpc::SslCredentialsOptions tls;
  KITH_ASSIGN_OR_RETURN(tls.pem_root_certs, ReadPem(options.tls_ca, "CERTIFICATE"));
  KITH_ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadPem(options.tls_cert, "CERTIFICATE"));
  KITH_ASSIGN_OR_RETURN(tls.pem_private_key, ReadPem(options.tls_key, "PRIVATE KEY"));
  return grpc::SslCredentials(tls);
}

// Empty for an empty path.
absl::StatusOr<std::string> ReadToken(const std::string& path) {
  if (path.empty()) return "";
  KITH_ASSIGN_OR_RETURN(const std::string text, io::ReadTextFile(path, ""));
  const std::string_view token = io::Trim(text);
  if (token.empty() ||
      std::any_of(token.begin(), token.end(), [](char byte) { return byte < ' ' || byte > '~'; })) {
    return FailedPrecondition("{}: a token must be one line of printable ASCII", path);
  }
  return std::string(token);
}

bool HasResults(const v1::FindCyclesResponse& response) {
  return response.length() > 0 || response.new_accounts_size() > 0 || response.has_total();
}
bool HasResults(const v1::CountCyclesResponse& response) { return response.has_total(); }
bool HasResults(const v1::SummarizeCyclesResponse& response) {
  return response.accounts_size() > 0 || response.groups_size() > 0 || response.has_total();
}
bool HasResults(const v1::RankAccountsResponse& response) { return response.ranking_size() > 0; }

bool HasResults(const v1::WatchResponse& /*response*/) { return true; }

// Every RPC that may go to replicas only reads, so it can be tried again.
bool IsWorthAnotherReplica(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsResourceExhausted(status);
}

Link LinkOf(grpc_connectivity_state state) {
  if (state == GRPC_CHANNEL_READY) return Link::kReady;
  return state == GRPC_CHANNEL_TRANSIENT_FAILURE ? Link::kBroken : Link::kConnecting;
}

class GrpcConnection final : public Connection {
 public:
  GrpcConnection(ConnectionOptions options, Addresses addresses,
                 std::shared_ptr<grpc::ChannelCredentials> credentials, std::string token)
      : options_(std::move(options)),
        addresses_(std::move(addresses)),
        credentials_(std::move(credentials)),
        token_(std::move(token)) {}

  const std::vector<std::string>& replicas() const override { return addresses_.replicas; }

  absl::Status GetStatus(size_t replica, v1::GetStatusResponse& response) override {
    v1::StatusService::Stub stub(
        MakeChannel(addresses_.targets[replica], addresses_.authorities[replica]));
    return Outcome(stub.GetStatus(MakeContext().get(), {}, &response),
                   replicas().size() == 1 ? options_.servers : replicas()[replica]);
  }

  std::unique_ptr<BatchCall> StartBatch() override { return std::make_unique<Batch>(*this); }

  absl::Status FindCycles(const v1::FindCyclesRequest& request,
                          OnResponse<v1::FindCyclesResponse> on_response) override {
    return RunJob(&v1::TransferService::Stub::FindCycles, request, on_response);
  }
  absl::Status CountCycles(const v1::CountCyclesRequest& request,
                           OnResponse<v1::CountCyclesResponse> on_response) override {
    return RunJob(&v1::TransferService::Stub::CountCycles, request, on_response);
  }
  absl::Status SummarizeCycles(const v1::SummarizeCyclesRequest& request,
                               OnResponse<v1::SummarizeCyclesResponse> on_response) override {
    return RunJob(&v1::TransferService::Stub::SummarizeCycles, request, on_response);
  }
  absl::Status RankAccounts(const v1::RankAccountsRequest& request,
                            OnResponse<v1::RankAccountsResponse> on_response) override {
    return RunJob(&v1::TransferService::Stub::RankAccounts, request, on_response);
  }
  absl::Status Check(const v1::CheckRequest& request, v1::CheckResponse& response) override {
    return RunUnary(&v1::LiveService::Stub::Check, request, response);
  }
  absl::Status Append(const v1::AppendRequest& request, v1::AppendResponse& response) override {
    return RunUnary(&v1::LiveService::Stub::Append, request, response);
  }
  absl::Status Watch(const v1::WatchRequest& request,
                     OnResponse<v1::WatchResponse> on_response) override {
    return RunJob(&v1::LiveService::Stub::Watch, request, on_response);
  }

 private:
  class Batch final : public BatchCall {
   public:
    explicit Batch(GrpcConnection& connection)
        : connection_(connection),
          replica_(connection.ChooseReplica()),
          context_(connection.MakeContext()),
          stream_(
              v1::SocialService::Stub(connection.channels_[replica_]).RunBatch(context_.get())) {}

    void Send(const v1::RunBatchRequest& request) override { stream_->Write(request); }
    bool Receive(v1::RunBatchResponse& response) override { return stream_->Read(&response); }
    absl::Status Finish() override {
      stream_->WritesDone();
      for (v1::RunBatchResponse dropped; Receive(dropped);) dropped.Clear();
      return connection_.Conclude(replica_, stream_->Finish());
    }

   private:
    GrpcConnection& connection_;
    size_t replica_;
    std::unique_ptr<grpc::ClientContext> context_;
    std::unique_ptr<grpc::ClientReaderWriter<v1::RunBatchRequest, v1::RunBatchResponse>> stream_;
  };

  std::shared_ptr<grpc::Channel> MakeChannel(const std::string& target,
                                             const std::string& authority) const {
    grpc::ChannelArguments arguments;
    arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY,
                        options_.tls_name.empty() ? authority : options_.tls_name);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);
    arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, kFirstReconnectMilliseconds);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMilliseconds);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
    return grpc::CreateCustomChannel(target, credentials_, arguments);
  }

  // Starts to connect to those that are new.
  void AddReplicas(const std::vector<std::string>& targets) {
    for (const std::string& target : targets) {
      if (!known_targets_.insert(target).second) continue;
      channels_.push_back(MakeChannel(target, addresses_.authorities.front()));
      channels_.back()->GetState(/*try_to_connect=*/true);
      rotation_.AddReplica();
    }
  }

  size_t ChooseReplica() {
    if (channels_.empty()) AddReplicas(addresses_.targets);
    if (channels_.size() == 1) return 0;
    const auto link_to = [this](size_t replica) {
      return LinkOf(channels_[replica]->GetState(/*try_to_connect=*/true));
    };
    while (true) {
      const absl::Time now = absl::Now();
      const Rotation::Choice choice = rotation_.Choose(link_to, now);
      if (!choice.wait || now > deadline_) return choice.replica;
      grpc::Channel& channel = *channels_[choice.replica];
      if (const auto state = channel.GetState(false); LinkOf(state) == Link::kConnecting) {
        channel.WaitForStateChange(state, absl::ToChronoTime(now + kLinkPoll));
      }
    }
  }

  absl::Status Conclude(size_t replica, const grpc::Status& ending) {
    absl::Status status = Outcome(ending, options_.servers);
    if (IsWorthAnotherReplica(status)) rotation_.NoteFailure(replica, absl::Now());
    // A replica that is lost may have come back under another address of its name.
    if (absl::IsUnavailable(status) && channels_.size() > 1) {
      if (const auto found = ResolveServers(options_.servers); found.ok())
        AddReplicas(found->targets);
    }
    return status;
  }

  std::unique_ptr<grpc::ClientContext> MakeContext() const {
    auto context = std::make_unique<grpc::ClientContext>();
    context->set_deadline(absl::ToChronoTime(deadline_));
    if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
    return context;
  }

  absl::Status Outcome(const grpc::Status& status, std::string_view server) const {
    if (status.ok()) return absl::OkStatus();
    return WordFailure({static_cast<absl::StatusCode>(status.error_code()), status.error_message()},
                       server, options_);
  }

  template <typename Method, typename Request, typename Response>
  absl::Status RunUnary(Method method, const Request& request, Response& response) {
    for (size_t attempt = 1;; ++attempt) {
      const size_t replica = ChooseReplica();
      v1::LiveService::Stub stub(channels_[replica]);
      absl::Status status =
          Conclude(replica, (stub.*method)(MakeContext().get(), request, &response));
      if (!IsWorthAnotherReplica(status) || attempt >= channels_.size()) return status;
    }
  }

  template <typename Stub, typename Method, typename Request, typename Response>
  absl::Status RunJob(Method Stub::*method, const Request& request,
                      OnResponse<Response> on_response) {
    for (size_t attempt = 1;; ++attempt) {
      const size_t replica = ChooseReplica();
      Stub stub(channels_[replica]);
      const auto context = MakeContext();
      const auto reader = (stub.*method)(context.get(), request);
      bool has_results = false;
      for (Response response; reader->Read(&response);) {
        has_results = has_results || HasResults(response);
        KITH_RETURN_IF_ERROR(on_response(response));
      }
      absl::Status status = Conclude(replica, reader->Finish());
      if (!IsWorthAnotherReplica(status) || has_results || attempt >= channels_.size()) {
        return status;
      }
    }
  }

  const ConnectionOptions options_;
  const Addresses addresses_;
  const std::shared_ptr<grpc::ChannelCredentials> credentials_;
  const std::string token_;
  const absl::Time deadline_ = absl::Now() + options_.timeout - options_.time_spent;

  std::set<std::string> known_targets_;
  std::vector<std::shared_ptr<grpc::Channel>> channels_;  // One for each of those, once needed.
  // Separate commands know nothing of each other, so each starts at random.
  Rotation rotation_{/*first=*/std::random_device()()};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(const ConnectionOptions& options) {
  ConfigureLibraries();
  KITH_ASSIGN_OR_RETURN(Addresses addresses, ResolveServers(options.servers));
  KITH_ASSIGN_OR_RETURN(auto credentials, ReadCredentials(options));
  KITH_ASSIGN_OR_RETURN(std::string token, ReadToken(options.token_file));
  return std::make_unique<GrpcConnection>(options, std::move(addresses), std::move(credentials),
                                          std::move(token));
}

}  // namespace kith::client
