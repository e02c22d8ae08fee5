#include "client/live/batch_sender.h"

#include <absl/time/clock.h>

#include <random>
#include <set>
#include <utility>

#include "core/io/decimal.h"
#include "core/status.h"

namespace kith::client {
namespace {

constexpr size_t kRequestBytes = size_t{1} << 20;
constexpr size_t kBytesBesidesText = 64;
// Long enough for a server to restart with a small ledger.
constexpr absl::Duration kLongestOutage = absl::Seconds(10);
constexpr absl::Duration kRetryPause = absl::Milliseconds(50);

std::string RandomRunId() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}-", random(), random());
}

void Fill(const transfers::TransferRow& row, v1::NewTransfer& transfer) {
  transfer.set_source(row.source);
  transfer.set_target(row.target);
  if (!row.id.empty()) transfer.set_id(row.id);
  if (!row.amount.empty()) transfer.set_amount(row.amount);
  if (!row.time.empty()) transfer.set_time(row.time);
  if (!row.asset.empty()) transfer.set_asset(row.asset);
  if (!row.symbol.empty()) transfer.set_symbol(row.symbol);
  if (const auto sequence = io::ParseInteger(row.sequence)) transfer.set_sequence(*sequence);
}

}  // namespace

BatchSender::BatchSender(Connection& server, bool own_ids, Context& reading)
    : server_(server), reading_(reading), run_id_(own_ids ? RandomRunId() : "") {}

absl::Status BatchSender::Start() {
  v1::AppendResponse response;
  KITH_RETURN_IF_ERROR(server_.Append({}, response));
  last_position_ = response.last_position();
  return absl::OkStatus();
}

absl::Status BatchSender::Send(const transfers::RowBatch& batch) {
  size_t bytes = 0;
  for (size_t i = 0; i < batch.rows.size(); ++i) {
    v1::NewTransfer& transfer = *filling_.add_transfers();
    Fill(batch.rows[i], transfer);
    transfer.set_line(batch.lines[i]);
    if (!run_id_.empty())
      transfer.mutable_id()->assign(run_id_).append(std::to_string(++rows_given_));
    bytes += TextBytes(batch.rows[i]) + kBytesBesidesText;
    if (bytes < kRequestBytes && i + 1 < batch.rows.size()) continue;
    filling_.set_file(batch.file);
    KITH_RETURN_IF_ERROR(Dispatch());
    bytes = 0;
  }
  return absl::OkStatus();
}

absl::Status BatchSender::Finish() {
  if (call_.valid()) failure_ = call_.get();
  return failure_;
}

absl::Status BatchSender::Dispatch() {
  KITH_RETURN_IF_ERROR(Finish());
  sending_.Swap(&filling_);
  call_ = std::async(std::launch::async, [this] {
    absl::Status status = Call();
    if (!status.ok()) reading_.Cancel();
    return status;
  });
  filling_.Clear();
  return absl::OkStatus();
}

absl::Status BatchSender::Call() {
  v1::AppendResponse response;
  absl::Status status = server_.Append(sending_, response);
  for (const absl::Time give_up = absl::Now() + kLongestOutage; absl::IsUnavailable(status);
       status = server_.Append(sending_, response)) {
    in_doubt_ = true;
    if (absl::Now() > give_up || reading_.cancelled()) return status;
    absl::SleepFor(kRetryPause);
  }
  in_doubt_ |= absl::IsDeadlineExceeded(status);
  KITH_RETURN_IF_ERROR(status);

  // After a lost answer, the server calls this run's own rows repeats. Their positions tell.
  const auto& positions = response.positions();
  if (std::exchange(in_doubt_, false)) {
    const std::set<uint64_t> distinct(positions.begin(), positions.end());
    stored_ += std::distance(distinct.upper_bound(last_position_), distinct.end());
  } else {
    stored_ += response.stored();
  }
  acknowledged_ += sending_.transfers_size();
  last_position_ = response.last_position();
  last_acknowledged_ = fmt::format("{}:{}", sending_.file(), sending_.transfers().rbegin()->line());
  return absl::OkStatus();
}

std::string BatchSender::Outcome() const {
  if (acknowledged_ == 0 && !in_doubt_) return "nothing was stored";
  std::string text = acknowledged_ == 0
                         ? "nothing is known to be stored"
                         : fmt::format("the rows up to {} are stored, {} of them newly",
                                       last_acknowledged_, stored_);
  if (!in_doubt_) return text + ", and none after that";
  return text +
         fmt::format(
             "; those of lines {} to {} may all be stored or all not, and none after them is",
             sending_.transfers(0).line(), sending_.transfers().rbegin()->line());
}

}  // namespace kith::client
