// kith: the command-line client.
#include <cstdio>
#include <cstdlib>

#include "client/command_line.h"
#include "client/commands.h"
#include "client/output/console.h"
#include "client/rpc/connection.h"
#include "core/status.h"

namespace kith::client {
namespace {

absl::Status Run(const Options& options, Connection& server) {
  KITH_ASSIGN_OR_RETURN(const std::unique_ptr<Output> output, Output::Open(options.output));
  switch (options.command) {
    case Command::kBatch:
      return RunBatch(options, server, *output);
    case Command::kCycles:
      return RunCycles(options, server, *output);
    case Command::kBetweenness:
      return RunBetweenness(options, server, *output);
    case Command::kStatus:
      break;
  }
  return RunStatus(options, server, *output);
}

int Report(const absl::Status& status, Command command) {
  if (status.ok()) return kExitSuccess;
  PrintMessage(Message(status));
  // A batch's arguments come from its file; the other commands' come from flags.
  return absl::IsInvalidArgument(status) && command != Command::kBatch ? kExitUsage : kExitFailure;
}

}  // namespace
}  // namespace kith::client

int main(int argc, char** argv) {
  kith::client::Options options;
  if (const auto exit_status = ParseCommandLine(argc, argv, options)) return *exit_status;

  const auto server = kith::client::Connection::Open(options.connection);
  if (!server.ok()) return kith::client::Report(server.status(), kith::client::Command::kStatus);
  // Shutting gRPC down in order would take longer than most commands.
  std::quick_exit(kith::client::Report(kith::client::Run(options, **server), options.command));
}
