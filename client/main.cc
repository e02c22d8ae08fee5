// kith: the command-line client.
#include <absl/time/clock.h>

#include <cstdio>
#include <cstdlib>

#include "client/command_line.h"
#include "client/commands.h"
#include "client/output/console.h"
#include "client/private_server.h"
#include "client/rpc/connection.h"
#include "core/status.h"

namespace kith::client {
namespace {

absl::Status Run(const Options& options, Connection& server, Output& output) {
  switch (options.command) {
    case Command::kBatch:
      return RunBatch(options, server, output);
    case Command::kCycles:
      return RunCycles(options, server, output);
    case Command::kBetweenness:
      return RunBetweenness(options, server, output);
    case Command::kCheck:
      return RunCheck(options, server, output);
    case Command::kAppend:
      return RunAppend(options, server, output);
    case Command::kWatch:
      return RunWatch(options, server, output);
    case Command::kStatus:
      break;
  }
  return RunStatus(options, server, output);
}

int Report(const absl::Status& status, bool from_flags = true) {
  if (status.ok()) return kExitSuccess;
  PrintMessage(Message(status));
  return absl::IsInvalidArgument(status) && from_flags ? kExitUsage : kExitFailure;
}

// Leaves `connection` open. The output comes first, so that a bad path does not wait for a load.
int Execute(Options options, std::unique_ptr<Connection>& connection) {
  const bool endless = options.command == Command::kWatch && !options.watch.no_follow;
  const auto output =
      Output::Open(options.output, endless ? Output::Mode::kAppend : Output::Mode::kReplace);
  if (!output.ok()) return Report(output.status());

  absl::StatusOr<std::unique_ptr<PrivateServer>> own = nullptr;
  if (!options.reading_flags.empty()) {
    const absl::Duration timeout = options.connection.timeout;
    const absl::Time started = absl::Now();
    own = PrivateServer::Start(options.reading_flags, timeout);
    if (!own.ok()) return Report(own.status());
    options.connection = {
        .servers = (*own)->address(), .timeout = timeout, .time_spent = absl::Now() - started};
  }
  auto opened = Connection::Open(options.connection);
  if (!opened.ok()) return Report(opened.status());
  connection = *std::move(opened);
  // A batch's arguments come from its file.
  return Report(Run(options, *connection, **output), options.command != Command::kBatch);
}

}  // namespace
}  // namespace kith::client

int main(int argc, char** argv) {
  kith::client::Options options;
  if (const auto exit_status = ParseCommandLine(argc, argv, options)) return *exit_status;

  // Shutting gRPC down in order would take longer than most commands.
  std::unique_ptr<kith::client::Connection> connection;
  std::quick_exit(kith::client::Execute(std::move(options), connection));
}
