// Connection on gRPC. This is the client's only file that includes it.
#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "client/rpc/addresses.h"
#include "client/rpc/connection.h"
#include "client/rpc/failures.h"
#include "core/io/text_file.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "kith/v1/social.grpc.pb.h"
#include "kith/v1/status.grpc.pb.h"
#include "kith/v1/transfers.grpc.pb.h"

namespace kith::client {
namespace {

constexpr int kConnectMilliseconds = 5'000;
constexpr int kKeepaliveMilliseconds = 20'000;
constexpr int kKeptHeapBytes = 32 << 20;

// Every RPC only reads, so any may be tried again.
constexpr const char* kReplicaConfig = R"({
  "loadBalancingConfig": [{"round_robin": {}}],
  "methodConfig": [{
    "name": [{}],
    "retryPolicy": {
      "maxAttempts": 5, "initialBackoff": "0.01s", "maxBackoff": "0.1s", "backoffMultiplier": 2,
      "retryableStatusCodes": ["UNAVAILABLE", "RESOURCE_EXHAUSTED"]
    }
  }]
})";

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
bool HasResults(const v1::RankAccountsResponse& response) { return response.ranking_size() > 0; }

class GrpcConnection final : public Connection {
 public:
  GrpcConnection(ConnectionOptions options, Addresses addresses,
                 std::shared_ptr<grpc::ChannelCredentials> credentials, std::string token)
      : options_(std::move(options)),
        addresses_(std::move(addresses)),
        credentials_(std::move(credentials)),
        token_(std::move(token)),
        channel_(MakeChannel(addresses_.target, addresses_.authorities.front(),
                             /*balanced=*/replicas().size() > 1)) {}

  const std::vector<std::string>& replicas() const override { return addresses_.replicas; }

  absl::Status GetStatus(size_t replica, v1::GetStatusResponse& response) override {
    const bool alone = replicas().size() == 1;
    v1::StatusService::Stub stub(alone ? channel_
                                       : MakeChannel(FixedTarget({replicas()[replica]}),
                                                     addresses_.authorities[replica],
                                                     /*balanced=*/false));
    return Outcome(stub.GetStatus(MakeContext().get(), {}, &response),
                   alone ? options_.servers : replicas()[replica]);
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
  absl::Status RankAccounts(const v1::RankAccountsRequest& request,
                            OnResponse<v1::RankAccountsResponse> on_response) override {
    return RunJob(&v1::TransferService::Stub::RankAccounts, request, on_response);
  }

 private:
  class Batch final : public BatchCall {
   public:
    explicit Batch(const GrpcConnection& connection)
        : connection_(connection),
          context_(connection.MakeContext()),
          stream_(v1::SocialService::Stub(connection.channel_).RunBatch(context_.get())) {}

    void Send(const v1::RunBatchRequest& request) override { stream_->Write(request); }
    bool Receive(v1::RunBatchResponse& response) override { return stream_->Read(&response); }
    absl::Status Finish() override {
      stream_->WritesDone();
      for (v1::RunBatchResponse dropped; Receive(dropped);) dropped.Clear();
      return connection_.Outcome(stream_->Finish(), connection_.options_.servers);
    }

   private:
    const GrpcConnection& connection_;
    std::unique_ptr<grpc::ClientContext> context_;
    std::unique_ptr<grpc::ClientReaderWriter<v1::RunBatchRequest, v1::RunBatchResponse>> stream_;
  };

  std::shared_ptr<grpc::Channel> MakeChannel(const std::string& target,
                                             const std::string& authority, bool balanced) const {
    grpc::ChannelArguments arguments;
    arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY,
                        options_.tls_name.empty() ? authority : options_.tls_name);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMilliseconds);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, balanced ? 1 : 0);
    if (balanced) arguments.SetServiceConfigJSON(kReplicaConfig);
    return grpc::CreateCustomChannel(target, credentials_, arguments);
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

  // gRPC's retry policy ends with a call's first response, even if that only reports progress.
  template <typename Method, typename Request, typename Response>
  absl::Status RunJob(Method method, const Request& request, OnResponse<Response> on_response) {
    v1::TransferService::Stub stub(channel_);
    for (size_t attempt = 1;; ++attempt) {
      const auto context = MakeContext();
      const auto reader = (stub.*method)(context.get(), request);
      bool has_results = false;
      for (Response response; reader->Read(&response);) {
        has_results = has_results || HasResults(response);
        KITH_RETURN_IF_ERROR(on_response(response));
      }
      absl::Status status = Outcome(reader->Finish(), options_.servers);
      if (!absl::IsUnavailable(status) || has_results || attempt == replicas().size()) {
        return status;
      }
    }
  }

  const ConnectionOptions options_;
  const Addresses addresses_;
  const std::shared_ptr<grpc::ChannelCredentials> credentials_;
  const std::string token_;
  const std::shared_ptr<grpc::Channel> channel_;
  const absl::Time deadline_ = absl::Now() + options_.timeout;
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
