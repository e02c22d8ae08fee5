#include "server/rpc/listener.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/support/server_interceptor.h>

#include <chrono>
#include <latch>
#include <optional>
#include <vector>

#include "server/api_limits.h"
#include "server/handlers/messages.h"
#include "server/observe/log.h"
#include "server/ports.h"
#include "server/rpc/services.h"

namespace kith::server {
namespace {

// For clients to read the end of their last call, before their connections are cut.
constexpr std::chrono::milliseconds kFarewell{250};

// What gRPC and protobuf have to say is nearly all about a client's mistakes, and is cryptic.
void LogLibrariesAtDebugLevel() {
  gpr_set_log_function([](gpr_log_func_args* entry) { Log(Level::kDebug, Brief(entry->message)); });
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel, const char*, int,
                                     const std::string& text) { Log(Level::kDebug, Brief(text)); });
}

std::shared_ptr<grpc::ServerCredentials> TransportSecurity(const Credentials& credentials) {
  if (credentials.certificate.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions tls(
      credentials.client_authority.empty()
          ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
          : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  tls.pem_root_certs = credentials.client_authority;
  tls.pem_key_cert_pairs.push_back({credentials.key, credentials.certificate});
  return grpc::SslServerCredentials(tls);
}

void Configure(grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(kMostMessageBytes);
  // By default a second server would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Pings find a client that has vanished, so that its job stops. Clients may ping too.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
}

// gRPC's health service starts as SERVING, and can be told otherwise only once the server runs. So
// calls wait here until that is done.
class HoldCalls : public grpc::experimental::ServerInterceptorFactoryInterface {
 public:
  explicit HoldCalls(const std::latch& until) : until_(until) {}

  grpc::experimental::Interceptor* CreateServerInterceptor(
      grpc::experimental::ServerRpcInfo* /*call*/) override {
    if (!until_.try_wait()) until_.wait();
    return nullptr;
  }

 private:
  const std::latch& until_;
};

absl::Status CannotListen(const std::string& address, const absl::Status& cause) {
  if (cause.ok()) {
    return FailedPrecondition("cannot listen on {}; --log-level debug shows gRPC's reason",
                              address);
  }
  return FailedPrecondition("cannot listen on {}: {}; choose another with --listen", address,
                            Message(cause));
}

class GrpcListener : public Listener {
 public:
  explicit GrpcListener(Gate gate) : gate_(std::move(gate)) {}

  ~GrpcListener() override {
    self_.reset();
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + kFarewell);
  }

  absl::Status Start(const std::string& address, const Credentials& credentials) {
    // gRPC would be content with one free address of a name such as localhost.
    const absl::Status probed = ProbePort(address);
    if (absl::IsAlreadyExists(probed)) return CannotListen(address, probed);

    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    Configure(builder);
    builder.AddListeningPort(address, TransportSecurity(credentials), &port_);
    for (const auto& service : services_) builder.RegisterService(service.get());
    std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> hold;
    hold.push_back(std::make_unique<HoldCalls>(health_is_set_));
    builder.experimental().SetInterceptorCreators(std::move(hold));
    server_ = builder.BuildAndStart();
    if (!server_) return CannotListen(address, probed);
    SetServing(false);
    health_is_set_.count_down();
    self_.emplace(server_->InProcessChannel({}));
    return absl::OkStatus();
  }

  int port() const override { return port_; }

  void SetServing(bool serving) override {
    for (const char* service : {"", "kith.v1.SocialService", "kith.v1.TransferService",
                                "kith.v1.LiveService", "kith.v1.StatusService"}) {
      server_->GetHealthCheckService()->SetServingStatus(service, serving);
    }
  }

  // A health check within the process is enough.
  void KeepAwake() override {
    grpc::ClientContext context;
    const grpc::ByteBuffer request = ToBuffer("");
    grpc::ByteBuffer response;
    auto answered = std::make_shared<std::latch>(1);
    self_->UnaryCall(&context, "/grpc.health.v1.Health/Check", {}, &request, &response,
                     [answered](const grpc::Status&) { answered->count_down(); });
    answered->wait();
  }

 private:
  Gate gate_;
  std::vector<std::unique_ptr<grpc::Service>> services_ = MakeServices(gate_);
  int port_ = 0;
  std::latch health_is_set_{1};
  std::unique_ptr<grpc::Server> server_;
  std::optional<grpc::GenericStub> self_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(const std::string& address,
                                                         const Credentials& credentials,
                                                         Engine& engine, CallLog& log) {
  LogLibrariesAtDebugLevel();
  grpc_init();  // Never undone: after a long stream, shutting the library down can take ten
                // seconds.
  auto listener = std::make_unique<GrpcListener>(Gate{engine, log, credentials.access});
  KITH_RETURN_IF_ERROR(listener->Start(address, credentials));
  return listener;
}

}  // namespace kith::server
