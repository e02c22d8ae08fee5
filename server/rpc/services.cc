// Connects each RPC to its handler. These functions run on gRPC's threads: they authenticate, parse
// and admit a call, and leave all computing to a worker pool.
#include "server/rpc/services.h"

#include "kith/v1/live.grpc.pb.h"
#include "kith/v1/social.grpc.pb.h"
#include "kith/v1/status.grpc.pb.h"
#include "kith/v1/transfers.grpc.pb.h"
#include "server/handlers/batch.h"
#include "server/handlers/live.h"
#include "server/handlers/social.h"
#include "server/handlers/status.h"
#include "server/handlers/transfers.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

using grpc::ByteBuffer;
using Transport = grpc::CallbackServerContext;

// `start(call)` must see to it that the call gets its response, unless it returns an error.
template <typename Start>
grpc::ServerUnaryReactor* ServeUnary(Gate& gate, const char* rpc, Transport* transport,
                                     ByteBuffer* response, const Start& start) {
  auto* call = new UnaryCall(gate, rpc, *transport, *response);
  const absl::Status status = Caught([&] {
    KITH_RETURN_IF_ERROR(gate.access.MayRead(call->Authorization()));
    return start(*call);
  });
  if (!status.ok()) call->Respond(status);
  return call;
}

// `start(call)` must see to it that the call finishes, unless it returns an error.
template <typename Kind, typename Start>
Kind* ServeStream(Gate& gate, const char* rpc, Transport* transport, const Start& start) {
  const auto call = std::make_shared<Kind>(gate, rpc, *transport);
  call->KeepAlive(call);
  const absl::Status status = Caught([&] {
    KITH_RETURN_IF_ERROR(gate.access.MayRead(call->Authorization()));
    KITH_RETURN_IF_ERROR(gate.engine.streams.Add(call));
    return start(call);
  });
  if (!status.ok()) call->Stream::Finish(status);
  return call.get();
}

template <typename Response, typename Request>
absl::StatusOr<std::string> AnswerUnary(const LoadedNetwork& data, const Request& request,
                                        Context& context) {
  KITH_RETURN_IF_ERROR(context.status());
  Response response;
  KITH_RETURN_IF_ERROR(Answer(data.network, request, context, response));
  *response.mutable_data() = data.version;
  return response.SerializeAsString();
}

// The generated base class, with each method taking and returning bytes.
using Social = v1::SocialService;
using RawSocial = Social::WithRawCallbackMethod_FindPath<
    Social::WithRawCallbackMethod_RankInterests<Social::WithRawCallbackMethod_FindSimilarPairs<
        Social::WithRawCallbackMethod_RankCentralPeople<
            Social::WithRawCallbackMethod_RunBatch<Social::Service>>>>>;

class SocialService final : public RawSocial {
 public:
  explicit SocialService(Gate& gate) : gate_(gate) {}

 private:
  grpc::ServerUnaryReactor* FindPath(Transport* transport, const ByteBuffer* in,
                                     ByteBuffer* out) override {
    return Serve<v1::FindPathRequest, v1::FindPathResponse>("FindPath", gate_.engine.lookups,
                                                            transport, in, out);
  }
  grpc::ServerUnaryReactor* RankInterests(Transport* transport, const ByteBuffer* in,
                                          ByteBuffer* out) override {
    return Serve<v1::RankInterestsRequest, v1::RankInterestsResponse>(
        "RankInterests", gate_.engine.lookups, transport, in, out);
  }
  grpc::ServerUnaryReactor* FindSimilarPairs(Transport* transport, const ByteBuffer* in,
                                             ByteBuffer* out) override {
    return Serve<v1::FindSimilarPairsRequest, v1::FindSimilarPairsResponse>(
        "FindSimilarPairs", gate_.engine.searches, transport, in, out);
  }
  grpc::ServerUnaryReactor* RankCentralPeople(Transport* transport, const ByteBuffer* in,
                                              ByteBuffer* out) override {
    return Serve<v1::RankCentralPeopleRequest, v1::RankCentralPeopleResponse>(
        "RankCentralPeople", gate_.engine.searches, transport, in, out);
  }
  BidiReactor* RunBatch(Transport* transport) override {
    return ServeStream<TwoWayCall>(gate_, "RunBatch", transport, [&](const auto& call) {
      return server::RunBatch(gate_.engine, call);
    });
  }

  template <typename Request, typename Response>
  grpc::ServerUnaryReactor* Serve(const char* rpc, auto& queue, Transport* transport,
                                  const ByteBuffer* in, ByteBuffer* out) {
    return ServeUnary(gate_, rpc, transport, out, [&](UnaryCall& call) -> absl::Status {
      KITH_ASSIGN_OR_RETURN(const Request* request, call.Parse<Request>(*in));
      KITH_ASSIGN_OR_RETURN(const auto data, gate_.engine.PinNetwork());
      return queue.Submit([&call, data, request] {
        call.Respond(
            Guarded([&] { return AnswerUnary<Response>(*data, *request, call.context()); }));
      });
    });
  }

  Gate& gate_;
};

using Transfers = v1::TransferService;
using RawTransfers =
    Transfers::WithRawCallbackMethod_FindCycles<Transfers::WithRawCallbackMethod_CountCycles<
        Transfers::WithRawCallbackMethod_RankAccounts<Transfers::WithRawCallbackMethod_ScoreShard<
            Transfers::WithRawCallbackMethod_SummarizeCycles<Transfers::Service>>>>>;

class TransferService final : public RawTransfers {
 public:
  explicit TransferService(Gate& gate) : gate_(gate) {}

 private:
  WriteReactor* FindCycles(Transport* transport, const ByteBuffer* in) override {
    return Serve("FindCycles", server::FindCycles, transport, in);
  }
  WriteReactor* CountCycles(Transport* transport, const ByteBuffer* in) override {
    return Serve("CountCycles", server::CountCycles, transport, in);
  }
  WriteReactor* SummarizeCycles(Transport* transport, const ByteBuffer* in) override {
    return Serve("SummarizeCycles", server::SummarizeCycles, transport, in);
  }
  WriteReactor* RankAccounts(Transport* transport, const ByteBuffer* in) override {
    return Serve("RankAccounts", server::RankAccounts, transport, in);
  }
  WriteReactor* ScoreShard(Transport* transport, const ByteBuffer* in) override {
    return Serve("ScoreShard", server::ScoreShard, transport, in);
  }

  template <typename Request>
  using Handler = absl::Status (*)(Engine&, const Request&, const std::shared_ptr<Stream>&);

  template <typename Request>
  WriteReactor* Serve(const char* rpc, Handler<Request> handler, Transport* transport,
                      const ByteBuffer* in) {
    return ServeStream<OneWayCall>(gate_, rpc, transport, [&](const auto& call) -> absl::Status {
      KITH_ASSIGN_OR_RETURN(const Request* request, call->template Parse<Request>(*in));
      // These read a merged ledger, which must have every row that was appended before the call.
      gate_.engine.store.WhenMerged(
          [&engine = gate_.engine, handler, request, call](absl::Status status) {
            if (status.ok()) status = Caught([&] { return handler(engine, *request, call); });
            if (!status.ok()) call->Stream::Finish(status);
          });
      return absl::OkStatus();
    });
  }

  Gate& gate_;
};

using Live = v1::LiveService;
using RawLive = Live::WithRawCallbackMethod_Check<
    Live::WithRawCallbackMethod_Append<Live::WithRawCallbackMethod_Watch<Live::Service>>>;

class LiveService final : public RawLive {
 public:
  explicit LiveService(Gate& gate) : gate_(gate) {}

 private:
  static Respond ResponderOf(UnaryCall& call) {
    return [&call](absl::StatusOr<std::string> response) { call.Respond(std::move(response)); };
  }

  grpc::ServerUnaryReactor* Check(Transport* transport, const ByteBuffer* in,
                                  ByteBuffer* out) override {
    return ServeUnary(gate_, "Check", transport, out, [&](UnaryCall& call) -> absl::Status {
      KITH_ASSIGN_OR_RETURN(const auto* request, call.Parse<v1::CheckRequest>(*in));
      return server::Check(gate_.engine, *request, call.context(), ResponderOf(call));
    });
  }
  grpc::ServerUnaryReactor* Append(Transport* transport, const ByteBuffer* in,
                                   ByteBuffer* out) override {
    return ServeUnary(gate_, "Append", transport, out, [&](UnaryCall& call) -> absl::Status {
      KITH_ASSIGN_OR_RETURN(Appender* const appender, gate_.engine.PinJournal());
      KITH_RETURN_IF_ERROR(gate_.access.MayAppend(call.Authorization()));
      KITH_ASSIGN_OR_RETURN(const auto* request, call.Parse<v1::AppendRequest>(*in));
      return server::Append(*appender, *request, ResponderOf(call));
    });
  }
  WriteReactor* Watch(Transport* transport, const ByteBuffer* in) override {
    return ServeStream<OneWayCall>(
        gate_, "Watch", transport, [&](const auto& call) -> absl::Status {
          KITH_ASSIGN_OR_RETURN(const auto* request, call->template Parse<v1::WatchRequest>(*in));
          return server::Watch(gate_.engine, *request, call);
        });
  }

  Gate& gate_;
};

class StatusService final
    : public v1::StatusService::WithRawCallbackMethod_GetStatus<v1::StatusService::Service> {
 public:
  explicit StatusService(Gate& gate) : gate_(gate) {}

 private:
  grpc::ServerUnaryReactor* GetStatus(Transport* transport, const ByteBuffer* /*in*/,
                                      ByteBuffer* out) override {
    return ServeUnary(gate_, "GetStatus", transport, out, [&](UnaryCall& call) {
      call.Respond(server::GetStatus(gate_.engine).SerializeAsString());
      return absl::OkStatus();
    });
  }

  Gate& gate_;
};

}  // namespace

std::vector<std::unique_ptr<grpc::Service>> MakeServices(Gate& gate) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  services.push_back(std::make_unique<SocialService>(gate));
  services.push_back(std::make_unique<TransferService>(gate));
  services.push_back(std::make_unique<LiveService>(gate));
  services.push_back(std::make_unique<StatusService>(gate));
  return services;
}

}  // namespace kith::server
