// The social network's loader and kernels, without gRPC. Make the workloads with make_workload.py,
// under the folder that KITH_WORKLOADS names. The argument of each benchmark is its thread count.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/exec/parallel.h"
#include "core/exec/simd.h"
#include "core/io/dates.h"
#include "core/social/central_people/central_people.h"
#include "core/social/communities/largest_communities.h"
#include "core/social/load/load_tables.h"
#include "core/social/paths/shortest_path.h"
#include "core/social/similar_pairs/similar_pairs.h"
#include "tests/bench/workloads.h"

namespace kith::social {
namespace {

// Like everything here, it throws on failure.
using Job = std::function<void(const Network&, Context&)>;

Tables Read(const std::string& workload) {
  Context context;
  return LoadTables(WorkloadFolder(workload), {}, context).value();
}

Network Index(Tables tables) {
  Context context;
  return BuildNetwork(std::move(tables), context).value();
}

const Network& Loaded(const std::string& workload) {
  static std::map<std::string, Network> networks;
  if (!networks.contains(workload)) networks.emplace(workload, Index(Read(workload)));
  return networks.at(workload);
}

template <typename Query, typename Kernel>
Job Ask(Kernel kernel, const Query& query) {
  return [=](const Network& network, Context& context) {
    benchmark::DoNotOptimize(kernel(network, query, context).value());
  };
}

// Only for generated lines, whose names hold no space or punctuation.
Job ParseJob(std::string line) {
  std::replace_if(
      line.begin(), line.end(), [](char c) { return c == '(' || c == ',' || c == ')'; }, ' ');
  std::string name;
  uint32_t number = 0;
  std::string second;
  std::string third;
  std::istringstream(line) >> name >> number >> second >> third;
  if (name == "query1") {
    return Ask(ShortestPath, PathQuery{number, std::stoull(second), std::stoll(third)});
  }
  if (name == "query2") {
    return Ask(LargestCommunities, CommunityQuery{number, io::ParseDate(second).value()});
  }
  if (name == "query3") return Ask(MostSimilarPairs, PairQuery{number, std::stoll(second), third});
  return Ask(MostCentralPeople, CentralityQuery{number, second});
}

std::vector<Job> ReadJobs(const std::string& workload, const std::string& file) {
  std::ifstream lines(WorkloadFolder(workload) + "/" + file + ".txt");
  std::vector<Job> jobs;
  for (std::string line; std::getline(lines, line);) jobs.push_back(ParseJob(line));
  if (jobs.empty()) throw std::runtime_error("no queries in " + file);
  return jobs;
}

Job Slowest(const std::vector<Job>& jobs, const Network& network) {
  std::map<std::chrono::nanoseconds, Job> by_time;
  for (const Job& job : jobs) {
    Context context;
    const auto start = std::chrono::steady_clock::now();
    job(network, context);
    by_time.emplace(std::chrono::steady_clock::now() - start, job);
  }
  return by_time.rbegin()->second;
}

void RunJobs(benchmark::State& state, const std::vector<Job>& jobs, const Network& network) {
  WorkerPool pool(state.range(0));
  Context context;
  const size_t grain = 1 + jobs.size() / 256;
  for ([[maybe_unused]] const auto iteration : state) {
    pool.Run(
        [&] { ParallelFor(jobs.size(), grain, [&](size_t i) { jobs[i](network, context); }); });
  }
}

void Register(const std::string& name, const std::function<void(benchmark::State&)>& measure) {
  const auto report_errors = [=](benchmark::State& state) {
    try {
      measure(state);
    } catch (const std::exception& error) {
      state.SkipWithError(error.what());
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), report_errors)
      ->Arg(1)
      ->Arg(2)
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

void RegisterLoading(const std::string& workload) {
  Register("Read/" + workload, [=](benchmark::State& state) {
    WorkerPool pool(state.range(0));
    for ([[maybe_unused]] const auto iteration : state) pool.Run([&] { Read(workload); });
  });
  Register("Index/" + workload, [=](benchmark::State& state) {
    WorkerPool pool(state.range(0));
    const Tables tables = Read(workload);
    for ([[maybe_unused]] const auto iteration : state) {
      state.PauseTiming();
      Tables copy = tables;
      state.ResumeTiming();
      pool.Run([&] { Index(std::move(copy)); });
    }
  });
}

void RegisterQueries(const std::string& workload) {
  for (const char* file : {"q1", "q2", "q3", "q4"}) {
    Register("Batch/" + workload + "/" + file, [=](benchmark::State& state) {
      RunJobs(state, ReadJobs(workload, file), Loaded(workload));
    });
  }
  for (const char* file : {"q3", "q4"}) {
    Register("Slowest/" + workload + "/" + file, [=](benchmark::State& state) {
      // Chosen once, so that every thread count runs the same query.
      static std::map<std::string, Job> chosen;
      Job& job = chosen[workload + file];
      if (!job) job = Slowest(ReadJobs(workload, file), Loaded(workload));
      RunJobs(state, {job}, Loaded(workload));
    });
  }
  for (const std::string& target : SimdTargets()) {
    Register(fmt::format("{}/{}/q4", target, workload), [=](benchmark::State& state) {
      UseSimdTarget(target).IgnoreError();
      RunJobs(state, ReadJobs(workload, "q4"), Loaded(workload));
      UseSimdTarget(SimdTargets().front()).IgnoreError();
    });
  }
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const char* workload : {"social-100k", "social-1m"}) {
    RegisterLoading(workload);
    RegisterQueries(workload);
  }
  return true;
}();

}  // namespace
}  // namespace kith::social
