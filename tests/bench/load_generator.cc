// Measures the throughput and latency of unary calls to a running kithd, idle and beside a heavy
// job. Each caller starts its next call when its last one returns. Prints a Markdown table.
#include <absl/strings/numbers.h>
#include <absl/synchronization/mutex.h>
#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "client/batch/query_line.h"
#include "kith/v1/transfers.grpc.pb.h"
#include "server/stopwatch.h"

namespace kith {
namespace {

using Channel = std::shared_ptr<grpc::Channel>;
using server::Stopwatch;

constexpr const char* kUsage = R"(Usage: load_generator HOST:PORT QUERY_FILE [SECONDS_FOR_EACH_ROW]

Sends the file's query1 lines as unary calls. The server needs the network that they are about, and
a ledger in which counting the cycles of up to 12 accounts outlasts the run.
)";

struct Workload {
  std::string name;
  std::string method;
  std::vector<grpc::ByteBuffer> requests;
};

struct Callers {
  int count = 1;
  // Without a pause the server's threads never fall asleep, which hides the cost of waking them.
  std::chrono::milliseconds pause{0};
};

grpc::ByteBuffer Bytes(const std::string& text) {
  const grpc::Slice slice(text);
  return {&slice, 1};
}

// gRPC's own health service answers on the thread that received the call.
Workload EmptyCalls() { return {"empty RPC", "/grpc.health.v1.Health/Check", {Bytes("")}}; }

Workload PathQueries(const std::string& path) {
  Workload workload{"query 1", "/kith.v1.SocialService/FindPath"};
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const absl::StatusOr<v1::Query> query = client::ParseQueryLine(line);
    if (query.ok() && query->has_find_path()) {
      workload.requests.push_back(Bytes(query->find_path().SerializeAsString()));
    }
  }
  if (workload.requests.empty()) throw std::runtime_error(path + " has no query1 line");
  return workload;
}

struct Call {
  std::optional<grpc::ClientContext> context;
  std::unique_ptr<grpc::GenericClientAsyncResponseReader> reader;
  grpc::ByteBuffer response;
  grpc::Status status;
  Stopwatch age;
};

// Returns each call's time in seconds. One thread plays all callers, so as to take little from a
// server on the same machine.
std::vector<double> TimeCalls(const Channel& channel, const Workload& workload, Callers callers,
                              double seconds) {
  grpc::GenericStub stub(channel);
  grpc::CompletionQueue queue;
  size_t started = 0;
  const auto start = [&](Call& call) {
    call.age = {};
    call.reader.reset();
    const grpc::ByteBuffer& request = workload.requests[started++ % workload.requests.size()];
    call.reader = stub.PrepareUnaryCall(&call.context.emplace(), workload.method, request, &queue);
    call.reader->StartCall();
    call.reader->Finish(&call.response, &call.status, &call);
  };

  std::vector<double> times;
  std::string error;
  const Stopwatch run;
  std::vector<Call> calls(callers.count);
  std::for_each(calls.begin(), calls.end(), start);
  void* finished = nullptr;
  for (bool ok = false; times.size() < started && queue.Next(&finished, &ok);) {
    Call& call = *static_cast<Call*>(finished);
    times.push_back(call.age.seconds());
    if (!call.status.ok()) error = "a call failed: " + call.status.error_message();
    std::this_thread::sleep_for(callers.pause);
    if (error.empty() && run.seconds() < seconds) start(call);
  }
  if (!error.empty()) throw std::runtime_error(error);
  return times;
}

void PrintRow(const Channel& channel, const char* beside, const Workload& workload, Callers callers,
              double seconds) {
  const Stopwatch run;
  std::vector<double> times = TimeCalls(channel, workload, callers, seconds);
  const auto count = static_cast<double>(times.size());
  const double rate = count / run.seconds();
  std::sort(times.begin(), times.end());
  const auto microseconds = [&](double share) {
    return 1e6 * times[static_cast<size_t>(share * (count - 1))];
  };
  fmt::print("| {} | {} | {}{} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n", beside, workload.name,
             callers.count, callers.pause.count() > 0 ? ", pausing 1 ms" : "", rate,
             microseconds(0.5), microseconds(0.99), microseconds(1));
}

// Keeps all of the server's threads busy while it lives.
class HeavyJob {
 public:
  explicit HeavyJob(const Channel& channel) {
    v1::CountCyclesRequest request;
    request.mutable_query()->set_max_length(12);
    reader_ = v1::TransferService::NewStub(channel)->CountCycles(&context_, request);
    CheckRunning();
  }
  ~HeavyJob() { context_.TryCancel(); }

  // Reads all progress that was sent so far, and a little more.
  void CheckRunning() {
    v1::CountCyclesResponse response;
    for (Stopwatch wait; reader_->Read(&response); wait = {}) {
      if (!response.has_total() && wait.seconds() > 0.1) return;
    }
    throw std::runtime_error("the heavy job ended early. " + reader_->Finish().error_message());
  }

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReader<v1::CountCyclesResponse>> reader_;
};

void Run(const std::string& address, const std::string& query_file, double seconds) {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::ChannelArguments direct;
  direct.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const Channel channel = CreateCustomChannel(address, grpc::InsecureChannelCredentials(), direct);
  const Workload paths = PathQueries(query_file);
  const auto print_rows = [&](const char* beside, const Workload& workload) {
    for (const Callers callers : {Callers{1, std::chrono::milliseconds(1)}, {1}, {16}, {256}}) {
      PrintRow(channel, beside, workload, callers, seconds);
    }
  };

  TimeCalls(channel, paths, {16}, /*seconds=*/0.2);  // Connects, and starts the server's threads.
  fmt::print("| Server | Call | Callers | Calls/s | p50, µs | p99, µs | Slowest, µs |\n");
  fmt::print("|---|---|---|--:|--:|--:|--:|\n");
  print_rows("idle", EmptyCalls());
  print_rows("idle", paths);
  HeavyJob job(channel);
  print_rows("heavy job", paths);
  job.CheckRunning();
}

}  // namespace
}  // namespace kith

int main(int argc, char** argv) {
  double seconds = 2;
  if (argc < 3 || argc > 4 || (argc == 4 && !absl::SimpleAtod(argv[3], &seconds))) {
    std::fputs(kith::kUsage, stderr);
    return 2;
  }
  try {
    kith::Run(argv[1], argv[2], seconds);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "load_generator: %s\n", error.what());
    return 1;
  }
  return 0;
}
