// Times checks, and the way from an append to its alert, on a running kithd. live.py runs it, and
// explains the figures. Prints a line `NAME MICROSECONDS` for each.
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <absl/synchronization/mutex.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <fstream>
#include <functional>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "kith/v1/live.grpc.pb.h"
#include "server/stopwatch.h"

namespace kith {
namespace {

using server::Stopwatch;

constexpr size_t kCalls = 5000;
constexpr size_t kSingleAlerts = 2000;
constexpr double kRowsPerSecond = 10'000;
constexpr size_t kRowsPerProbe = 10;

void Require(bool condition, const std::string& failure) {
  if (!condition) throw std::runtime_error(failure);
}
void Require(const grpc::Status& status) { Require(status.ok(), status.error_message()); }

void PrintQuantile(std::string_view name, std::vector<double> seconds, double share) {
  std::ranges::sort(seconds);
  fmt::print("{} {:.1f}\n", name,
             1e6 * seconds[static_cast<size_t>(share * static_cast<double>(seconds.size() - 1))]);
}

double TimeOf(const std::function<void()>& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.seconds();
}

// Of "from,to,time,amount", after a header.
std::vector<v1::NewTransfer> ReadRows(const std::string& path) {
  std::vector<v1::NewTransfer> rows;
  std::ifstream file(path);
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, ',');
    v1::NewTransfer& row = rows.emplace_back();
    row.set_source(fields.at(0));
    row.set_target(fields.at(1));
    row.set_time(fields.at(2));
    row.set_amount(fields.at(3));
    row.set_id(fmt::format("row-{}", rows.size()));
  }
  return rows;
}

class LiveBench {
 public:
  LiveBench(const std::string& address, std::vector<v1::NewTransfer> rows)
      : channel_(Connect(address)), stub_(channel_), rows_(std::move(rows)) {
    query_.set_time_order(true);
    query_.set_window("1d");
  }

  // They take turns, so that drift affects both alike.
  void TimeChecks() {
    std::vector<double> empty;
    std::vector<double> checks;
    for (size_t i = 0; i < kCalls; ++i) {
      v1::CheckRequest request;
      *request.mutable_transfer() = rows_.at(i);
      *request.mutable_query() = query_;
      empty.push_back(TimeOf([&] { CallHealth(); }));
      checks.push_back(TimeOf([&] {
        grpc::ClientContext context;
        v1::CheckResponse response;
        Require(stub_.Check(&context, request, &response));
      }));
    }
    PrintQuantile("empty", empty, 0.5);
    PrintQuantile("check", checks, 0.5);
    PrintQuantile("check_p99", checks, 0.99);
  }

  // A probe is a transfer that closes a ring of three accounts of its own.
  void TimeAlerts(const std::string& sync_file, double seconds) {
    const size_t streamed = std::min(rows_.size(), static_cast<size_t>(seconds * kRowsPerSecond));
    sent_.resize(kSingleAlerts + streamed / kRowsPerProbe);
    delays_.resize(sent_.size());
    for (size_t first = 0; first < sent_.size(); first += 1000) {
      v1::AppendRequest request;
      for (size_t probe = first; probe < std::min(sent_.size(), first + 1000); ++probe) {
        for (const size_t hop : {0, 1}) *request.add_transfers() = HopOf(probe, hop);
      }
      Append(request);
    }

    grpc::ClientContext watching;
    v1::WatchRequest request;
    *request.mutable_query() = query_;
    const auto alerts = stub_.Watch(&watching, request);
    v1::WatchResponse first;
    Require(alerts->Read(&first), "the watch did not start");
    std::thread listener([&] { Listen(*alerts); });
    TimeSingleAlerts(sync_file);
    Stream(streamed);
    listener.join();
    watching.TryCancel();
    const std::vector<double> loaded(delays_.begin() + kSingleAlerts, delays_.end());
    PrintQuantile("loaded", loaded, 0.5);
    PrintQuantile("loaded_p99", loaded, 0.99);
    PrintQuantile("loaded_p99.9", loaded, 0.999);
  }

 private:
  static std::shared_ptr<grpc::Channel> Connect(const std::string& address) {
    grpc::ChannelArguments direct;
    direct.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    return CreateCustomChannel(address, grpc::InsecureChannelCredentials(), direct);
  }

  // The request's type does not matter, since it is empty.
  void CallHealth() {
    grpc::ClientContext context;
    v1::WatchRequest empty;
    grpc::Status status;
    const auto call =
        health_.PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check", empty, &queue_);
    call->StartCall();
    call->Finish(&empty, &status, this);
    void* tag = nullptr;
    bool ok = false;
    queue_.Next(&tag, &ok);
    Require(status);
  }

  void Append(const v1::AppendRequest& request) {
    grpc::ClientContext context;
    v1::AppendResponse response;
    Require(stub_.Append(&context, request, &response));
  }

  v1::NewTransfer HopOf(size_t probe, size_t hop) const {
    constexpr size_t kFirstAccount = 900'000'000;
    v1::NewTransfer transfer;
    transfer.set_source(std::to_string(kFirstAccount + 3 * probe + hop));
    transfer.set_target(std::to_string(kFirstAccount + 3 * probe + (hop + 1) % 3));
    transfer.set_amount("100");
    transfer.set_time(std::to_string(std::stoull(rows_[0].time()) + hop));
    if (hop == 2) transfer.set_id(std::to_string(probe));
    return transfer;
  }

  void Listen(grpc::ClientReader<v1::WatchResponse>& alerts) {
    for (v1::WatchResponse response; heard_ < sent_.size();) {
      Require(alerts.Read(&response), "the watch ended");
      for (const v1::WatchResponse::Alert& alert : response.alerts()) {
        if (size_t probe = 0; absl::SimpleAtoi(alert.id(), &probe)) {
          delays_.at(probe) = clock_.seconds() - sent_.at(probe);
          ++heard_;
          heard_.notify_one();
        }
      }
    }
  }

  void TimeSingleAlerts(const std::string& sync_file) {
    const int file = open(sync_file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    const std::string page(4096, 'x');
    std::vector<double> floors;
    for (size_t probe = 0; probe < kSingleAlerts; ++probe) {
      floors.push_back(TimeOf([&] {
        CallHealth();
        Require(pwrite(file, page.data(), page.size(), 0) > 0 && fdatasync(file) == 0,
                "cannot sync " + sync_file);
      }));
      v1::AppendRequest request;
      *request.add_transfers() = HopOf(probe, 2);
      sent_[probe] = clock_.seconds();
      Append(request);
      heard_.wait(probe);
    }
    close(file);
    PrintQuantile("empty_and_sync", floors, 0.5);
    PrintQuantile("alert", {delays_.begin(), delays_.begin() + kSingleAlerts}, 0.5);
  }

  // Each call takes all the rows that are due. A delay counts from when its row was due.
  void Stream(size_t count) {
    const double start = clock_.seconds();
    const auto due = [&](size_t row) { return start + static_cast<double>(row) / kRowsPerSecond; };
    for (size_t row = 0; row < count;) {
      std::this_thread::sleep_for(std::chrono::duration<double>(due(row) - clock_.seconds()));
      v1::AppendRequest request;
      for (const double now = clock_.seconds(); row < count && due(row) <= now; ++row) {
        const size_t probe = kSingleAlerts + row / kRowsPerProbe;
        const bool is_probe = row % kRowsPerProbe == kRowsPerProbe - 1;
        if (is_probe) sent_[probe] = due(row);
        *request.add_transfers() = is_probe ? HopOf(probe, 2) : rows_[row];
      }
      Append(request);
    }
  }

  const std::shared_ptr<grpc::Channel> channel_;
  v1::LiveService::Stub stub_;
  grpc::TemplatedGenericStub<v1::WatchRequest, v1::WatchRequest> health_{channel_};
  grpc::CompletionQueue queue_;
  const std::vector<v1::NewTransfer> rows_;
  v1::CycleQuery query_;
  const Stopwatch clock_;
  std::vector<double> sent_;  // By probe.
  std::vector<double> delays_;
  std::atomic<size_t> heard_ = 0;
};

}  // namespace
}  // namespace kith

int main(int argc, char** argv) {
  double seconds = 0;
  if (argc != 5 || !absl::SimpleAtod(argv[4], &seconds)) {
    std::fputs("Usage: live_latency HOST:PORT ROWS_FILE FILE_TO_SYNC SECONDS\n", stderr);
    return 2;
  }
  try {
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    kith::LiveBench bench(argv[1], kith::ReadRows(argv[2]));
    bench.TimeChecks();
    bench.TimeAlerts(argv[3], seconds);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "live_latency: %s\n", error.what());
    return 1;
  }
  return 0;
}
