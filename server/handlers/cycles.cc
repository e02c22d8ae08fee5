// FindCycles and CountCycles.
#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"
#include "core/transfers/cycles/cycles.h"
#include "server/api_limits.h"
#include "server/handlers/cycle_messages.h"
#include "server/handlers/ledger_call.h"
#include "server/handlers/transfers.h"

namespace kith::server {
namespace {

using transfers::Account;

template <typename Response>
void SendTotal(const LedgerCall& call, const transfers::CycleCount& count,
               const std::vector<std::string>& notes) {
  auto response = call.NewResponse<Response>();
  AddNotes(notes, response);
  AddNoteOnTies(call, count.tied_example, response);
  response.mutable_total()->set_cycles(count.cycles);
  response.mutable_total()->set_truncated(count.truncated);
  call.stream->SendLast(response.SerializeAsString());
}

// About the most that DescribeTransfer adds to a message.
size_t MostTransferBytes(const transfers::Ledger& ledger) {
  constexpr size_t kBesidesNames = 80;
  size_t file = 0;
  size_t asset = 0;
  for (const transfers::LedgerFile& known : ledger.files) file = std::max(file, known.label.size());
  for (size_t i = 0; i < ledger.asset_names.size(); ++i)
    asset = std::max(asset, ledger.asset_names[i].size());
  return kBesidesNames + file + asset;
}

// Turns a search into responses, one at each step.
class CycleSender {
 public:
  CycleSender(LedgerCall call, const v1::FindCyclesRequest& request)
      : call_(std::move(call)), query_(ToQuery(request.query())), explain_(request.explain()) {}

  absl::Status Step() {
    if (!search_) {
      KITH_ASSIGN_OR_RETURN(ledger_, call_.Filtered());
      KITH_ASSIGN_OR_RETURN(search_,
                            transfers::CycleStream::Open(ledger(), query_, call_.job->context));
      numbers_.assign(ledger().account_count(), kUnsent);
      unsent_notes_ = call_.NotesOn(query_);
      if (explain_) hop_bytes_ += MostTransferBytes(ledger());
    }
    if (unsent_.empty()) {
      KITH_ASSIGN_OR_RETURN(chunks_, search_->Next());
      unsent_ = chunks_;
    }
    if (unsent_.empty()) {
      SendTotal<v1::FindCyclesResponse>(
          call_, {cycles_sent_, search_->truncated(), search_->tied_example()}, unsent_notes_);
    } else {
      SendCycles();
    }
    return absl::OkStatus();
  }

 private:
  static constexpr uint32_t kUnsent = UINT32_MAX;

  const transfers::Ledger& ledger() const { return *ledger_; }

  // Sends as many of the next cycles of one length as make a usual message.
  void SendCycles() {
    const int length = unsent_.front().length;
    size_t room = std::max<size_t>(kUsualMessageBytes / hop_bytes_ / length, 1) * length;

    auto response = call_.NewResponse<v1::FindCyclesResponse>();
    response.set_length(length);
    auto& accounts = *response.mutable_accounts();
    accounts.Reserve(static_cast<int>(room));
    while (room > 0 && !unsent_.empty() && unsent_.front().length == length) {
      const auto rest = std::span(unsent_.front().accounts).subspan(offset_);
      const auto taken = rest.first(std::min(room, rest.size()));
      accounts.Add(taken.begin(), taken.end());
      room -= taken.size();
      offset_ += taken.size();
      if (taken.size() == rest.size()) {
        unsent_ = unsent_.subspan(1);
        offset_ = 0;
      }
    }
    cycles_sent_ += accounts.size() / length;
    if (explain_) AddTransfers(response);
    NumberAccounts(response);
    AddNotes(std::exchange(unsent_notes_, {}), response);
    call_.stream->Send(response.SerializeAsString());
  }

  void AddTransfers(v1::FindCyclesResponse& response) const {
    const std::span<const Account> accounts(response.accounts().data(), response.accounts_size());
    const size_t length = response.length();
    for (size_t hop = 0; hop < accounts.size(); ++hop) response.add_transfers();
    ParallelFor(accounts.size() / length, /*grain=*/16, [&](size_t cycle) {
      if (call_.job->context.cancelled()) return;
      int hop = static_cast<int>(cycle * length);
      for (const transfers::Transfer chosen : search_->Explain(accounts.subspan(hop, length))) {
        DescribeTransfer(ledger(), chosen, *response.mutable_transfers(hop++));
      }
    });
  }

  // Replaces each account by its number in this call, and introduces those that are new.
  void NumberAccounts(v1::FindCyclesResponse& response) {
    size_t name_bytes = 0;
    for (uint32_t& account : *response.mutable_accounts()) {
      if (numbers_[account] == kUnsent) {
        const std::string_view name = ledger().accounts[account];
        if (name_bytes + name.size() > kUsualMessageBytes) {
          SendNamesAhead(response);
          name_bytes = 0;
        }
        response.add_new_accounts(name.data(), name.size());
        name_bytes += name.size();
        numbers_[account] = names_sent_++;
      }
      account = numbers_[account];
    }
  }

  // Keeps `response` within the message limit, however long the names are.
  void SendNamesAhead(v1::FindCyclesResponse& response) const {
    auto names = call_.NewResponse<v1::FindCyclesResponse>();
    names.mutable_new_accounts()->Swap(response.mutable_new_accounts());
    call_.stream->Send(names.SerializeAsString());
  }

  const LedgerCall call_;
  const transfers::CycleQuery query_;
  const bool explain_;
  std::shared_ptr<const transfers::Ledger> ledger_;
  std::unique_ptr<transfers::CycleStream> search_;
  std::vector<std::string> unsent_notes_;
  size_t hop_bytes_ = sizeof(uint32_t);

  std::vector<transfers::CycleChunk> chunks_;
  std::span<const transfers::CycleChunk> unsent_;  // The end of `chunks_`.
  size_t offset_ = 0;                              // Into the accounts of the first of those.
  uint64_t cycles_sent_ = 0;

  Buffer<uint32_t> numbers_;  // For each account, its position in the call's list, or kUnsent.
  uint32_t names_sent_ = 0;
};

}  // namespace

absl::Status FindCycles(Engine& engine, const v1::FindCyclesRequest& request,
                        const std::shared_ptr<Stream>& stream) {
  KITH_ASSIGN_OR_RETURN(
      const LedgerCall call,
      StartLedgerCall<v1::FindCyclesResponse>(engine, JobKind::kCycles, request.filter(), stream));
  Produce(stream, *call.job->pool,
          [sender = std::make_shared<CycleSender>(call, request)] { return sender->Step(); });
  return absl::OkStatus();
}

absl::Status CountCycles(Engine& engine, const v1::CountCyclesRequest& request,
                         const std::shared_ptr<Stream>& stream) {
  KITH_ASSIGN_OR_RETURN(const LedgerCall call,
                        StartLedgerCall<v1::CountCyclesResponse>(engine, JobKind::kCountCycles,
                                                                 request.filter(), stream));
  Produce(stream, *call.job->pool, [call, query = ToQuery(request.query())]() -> absl::Status {
    KITH_ASSIGN_OR_RETURN(const auto ledger, call.Filtered());
    KITH_ASSIGN_OR_RETURN(const transfers::CycleCount count,
                          transfers::CountCycles(*ledger, query, call.job->context));
    SendTotal<v1::CountCyclesResponse>(call, count, call.NotesOn(query));
    return absl::OkStatus();
  });
  return absl::OkStatus();
}

}  // namespace kith::server
