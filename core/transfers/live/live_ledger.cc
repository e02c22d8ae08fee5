#include "core/transfers/live/live_ledger.h"

#include <utility>

#include "core/check.h"
#include "core/io/limits.h"
#include "core/status.h"
#include "core/transfers/live/combine.h"
#include "core/transfers/load/fingerprint.h"

namespace kith::transfers {
namespace {

NameTable ShownNames(const LedgerVersion& version, uint32_t end_line) {
  const bool respelled = version.naming->has_respellings();
  NameTable names;
  for (Account account = 0; account < version.accounts; ++account) {
    const std::string_view name = version.recent->NameOf(account);
    if (respelled) {
      names.Add(version.naming->ShownBefore(name, version.conventions.spellings(), end_line));
    } else {
      names.Add(name);
    }
  }
  return names;
}

Buffer<ImpliedAsset> ImpliedAssets(const LedgerVersion& version, const AssetNumbers& assets) {
  Buffer<ImpliedAsset> implied;
  if (assets.ImpliedBy("") == ImpliedAsset::kNo && assets.ImpliedBy("$") == ImpliedAsset::kNo)
    return implied;
  const Ledger& base = version.base();
  for (Transfer transfer = 0; transfer < base.transfer_count(); ++transfer) {
    MarkImplied(assets.ImpliedBy(base.WrittenAsset(transfer)), base.lines[transfer], implied);
  }
  for (size_t i = 0; i < version.recent_payments; ++i) {
    const Payment& payment = version.recent->payment(i);
    MarkImplied(assets.ImpliedBy(payment.asset), payment.line, implied);
  }
  return implied;
}

}  // namespace

absl::Status LedgerVersion::CheckRoom(size_t rows) const {
  if (transfers() + rows <= kMostItems && accounts + 2 * rows <= kMostItems &&
      base().appended.LineOf(position + rows) < io::kMaxLines - 1) {
    return absl::OkStatus();
  }
  return ResourceExhausted("the ledger is at its limit of {} accounts or transfers, or {} lines",
                           kMostItems, io::kMaxLines - 1);
}

LiveLedger::LiveLedger(const std::shared_ptr<const Ledger>& loaded, const LedgerOptions& options,
                       bool linked)
    : recent_(std::make_shared<Recent>(loaded, linked)),
      naming_(std::make_shared<Naming>(*loaded)),
      version_{.recent = recent_,
               .naming = naming_,
               .conventions = Conventions(*loaded, options),
               .position = loaded->appended.position,
               .accounts = loaded->account_count(),
               .self_transfers = loaded->self_transfers} {}

absl::Status LiveLedger::TryAdd(TransferRow& row) {
  KITH_RETURN_IF_ERROR(version_.CheckRoom(1));
  KITH_ASSIGN_OR_RETURN(Payment payment, version_.conventions.Read(row));
  KITH_RETURN_IF_ERROR(version_.conventions.Admit(row, payment));
  AddAdmitted(row, std::move(payment));
  return absl::OkStatus();
}

void LiveLedger::Add(const TransferRow& row, Payment payment) {
  const absl::Status status = version_.conventions.Admit(row, payment);
  KITH_CHECK(status.ok());
  AddAdmitted(row, std::move(payment));
}

void LiveLedger::AddAdmitted(const TransferRow& row, Payment payment) {
  const Conventions& admitted = version_.conventions;
  const Spellings spellings = admitted.spellings();
  payment.line = version_.LineOf(++version_.position);
  if (AreOneAccount(row.source, row.target, spellings)) {
    naming_->NoteSelfTransfer(row.source, payment.line);
    if (recent_->Find(row.source, spellings)) {
      Enter(row.source, payment.line);
      Enter(row.target, payment.line);
    }
    ++version_.self_transfers;
    return;
  }
  payment.source = Enter(row.source, payment.line);
  payment.target = Enter(row.target, payment.line);
  payment.asset =
      admitted.uses_assets() ? naming_->NoteAsset(row.asset, row.symbol, payment.line) : "";
  if (!admitted.has_times()) payment.time = kNoTime;
  recent_->Add(std::move(payment));
  version_.recent_payments = recent_->payment_count();
  version_.accounts = recent_->account_count();
}

Account LiveLedger::Enter(std::string_view name, uint32_t line) {
  const Spellings spellings = version_.conventions.spellings();
  const std::optional<Account> account = recent_->Find(name, spellings);
  if (!account) {
    naming_->NoteNewAccount(name, line);
    return recent_->AddAccount(name);
  }
  if (const std::string_view known = recent_->NameOf(*account); known != name) {
    naming_->NoteSpelling(known, name, spellings, line);
  }
  return *account;
}

void LiveLedger::Rebase(std::shared_ptr<Recent> next) {
  const auto carry_over = [&](Account account) {
    const std::string_view name = recent_->NameOf(account);
    const std::optional<Account> known = next->Find(name, version_.conventions.spellings());
    return known ? *known : next->AddAccount(name);
  };
  const size_t merged = next->base().transfer_count() - recent_->base().transfer_count();
  KITH_CHECK(merged <= recent_->payment_count());
  for (size_t i = merged; i < recent_->payment_count(); ++i) {
    Payment payment = recent_->payment(i);
    payment.source = carry_over(payment.source);
    payment.target = carry_over(payment.target);
    next->Add(std::move(payment));
  }
  version_.recent = recent_ = std::move(next);
  version_.recent_payments = recent_->payment_count();
}

absl::StatusOr<Ledger> Merge(const LedgerVersion& version, const Context& context) {
  const Ledger& base = version.base();
  const uint32_t end_line = version.LineOf(version.position + 1);
  const AssetNumbers assets(version.naming->AssetsBefore(end_line));
  const auto payment = [&](size_t i) -> const Payment& { return version.recent->payment(i); };
  KITH_ASSIGN_OR_RETURN(
      Ledger merged, Combine(base,
                             {version.recent_payments, payment, ShownNames(version, end_line),
                              version.naming->NumericBefore(end_line), version.conventions, assets},
                             context));
  merged.appended.position = version.position;
  merged.implied_assets = ImpliedAssets(version, assets);
  merged.self_transfers = version.self_transfers;
  merged.missing_parties = base.missing_parties;
  merged.unwanted_rows = base.unwanted_rows;
  merged.report = base.report;
  merged.notes = base.notes;
  const std::optional<Note> note = version.naming->NoteOnSpellings();
  merged.merged_spellings = base.merged_spellings || note;
  if (note && !base.merged_spellings) merged.notes.push_back(*note);
  merged.fingerprint = Fingerprint(merged);
  return merged;
}

Ledger EmptyLedger(const LedgerOptions& options) {
  return {.numeric_ids = true,
          .spellings = options.exact_ids ? Spellings::kExact : Spellings::kWholeNumbers,
          .times_status = FailedPrecondition("no transfer of the ledger has a time"),
          .lacks_times = true};
}

}  // namespace kith::transfers
