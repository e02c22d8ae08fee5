#include "core/transfers/load/columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/times.h"
#include "core/status.h"
#include "core/transfers/load/column_sample.h"
#include "core/transfers/spellings.h"

namespace kith::transfers {
namespace {

constexpr size_t kMostRivalsShown = 5;
constexpr size_t kThird = 2;
constexpr size_t kFourth = 3;

bool CouldBeTime(std::string_view text) {
  return io::IsDecimal(text.substr(text.starts_with('-') ? 1 : 0)) || IsDate(text) ||
         io::IsTimeOfDay(text);
}

bool IsSequenceNumber(std::string_view text) {
  return IsWholeNumber(text) || text.starts_with("0x");
}

// A date such as 01/02/2024, which does not show its own order.
bool IsAmbiguousDate(std::string_view text) {
  const std::optional<io::Timestamp> time = io::ParseTimestamp(text, io::DateOrder::kUnknown);
  return time && (time->form == io::DateForm::kEither || time->form == io::DateForm::kShortYear);
}

std::string JoinedLabel(const JoinedColumns& columns, const io::Layout& layout) {
  std::vector<std::string> labels;
  for (const size_t column : columns) labels.push_back(layout.ColumnLabel(column));
  return fmt::format("{}", fmt::join(labels, " and "));
}

class ColumnChooser {
 public:
  ColumnChooser(const io::Layout& layout, const ColumnRequest& request)
      : layout_(layout), request_(request), taken_(layout.width) {}

  absl::StatusOr<Columns> Choose(TimeFormat time_format) && {
    KITH_RETURN_IF_ERROR(TakeRequested());
    columns_.parties = {chosen_[kSource], chosen_[kTarget]};
    KITH_RETURN_IF_ERROR(
        ChooseParties(layout_, request_, taken_, columns_.parties, columns_.notes));
    for (const Role role : {kSource, kTarget}) Take(role, columns_.parties[role]);
    if (!HasNames(layout_)) {
      ChooseAssetByContent();
      ChooseByPosition();
    } else {
      KITH_RETURN_IF_ERROR(ChooseAmount());
      ChooseTime();
      ChooseAsset();
      ChooseSequence();
      FindBanks();
      FindExplorerColumns();
    }
    KITH_RETURN_IF_ERROR(CheckAmounts());
    columns_.amount = Only(kAmount);
    columns_.time = Only(kTime);
    columns_.has_unread_times =
        !columns_.time.ok() && !request_.Has(kTime) && (!rivals_[kTime].empty() || FreeTimes());
    if (chosen_[kTime].size() == 2) columns_.time_of_day = chosen_[kTime][1];
    columns_.time_format = time_format == TimeFormat::kUnknown ? JudgeTimeFormat() : time_format;
    columns_.asset = chosen_[kAsset];
    columns_.assets_from_signs = !request_.Has(kAsset) || columns_.asset.size() == 1;
    columns_.sequence = chosen_[kSequence];
    return std::move(columns_);
  }

 private:
  ColumnSample Sample(size_t column) const { return {layout_, column}; }
  std::string Label(size_t column) const { return layout_.ColumnLabel(column); }
  std::string Flag(Role role, size_t column) const {
    return request_.Amended({{role, ColumnArgument(column, layout_)}});
  }

  void Take(Role role, const JoinedColumns& columns) {
    chosen_[role] = columns;
    for (const size_t column : columns) taken_[column] = true;
  }

  // A column may be a part of several ids, as a chain is of both parties, but not two whole values.
  absl::Status TakeRequested() {
    for (const Role role : kRoles) {
      KITH_ASSIGN_OR_RETURN(const JoinedColumns columns, request_.Find(role, layout_));
      if (!columns.empty() && std::ranges::count(chosen_, columns) > 0) {
        return InvalidArgument("--columns gives column {} two roles",
                               JoinedLabel(columns, layout_));
      }
      Take(role, columns);
    }
    return absl::OkStatus();
  }

  // The free columns whose names fit a role best, among those that `could_hold` its values. Failing
  // that, a plain name is believed, so that the rows can say what is wrong with them.
  std::vector<size_t> BestFits(Role role, bool (*could_hold)(std::string_view)) const {
    std::vector<size_t> best;
    std::pair<bool, Fit> best_merit = {false, Fit::kPlain};
    for (size_t i = 0; i < layout_.width && !request_.Has(role); ++i) {
      const Fit fit = taken_[i] ? Fit::kNone : FitOfColumn(layout_.header, i, role);
      if (fit == Fit::kNone) continue;
      const std::pair merit(layout_.sample.empty() || Sample(i).Mostly(could_hold), fit);
      if (merit > best_merit) best.clear();
      if (merit >= best_merit) best.push_back(i);
      best_merit = std::max(best_merit, merit);
    }
    return best;
  }

  // Of the columns for the two ends of a transfer, keeps the payer's.
  void KeepPaidEnd(std::vector<size_t>& columns) const {
    if (columns.size() != 2) return;
    const TransferEnd first = EndOfName(layout_.header[columns[0]]);
    const TransferEnd second = EndOfName(layout_.header[columns[1]]);
    if (first == second || first == TransferEnd::kUnsaid || second == TransferEnd::kUnsaid) return;
    columns = {columns[first == TransferEnd::kPaid ? 0 : 1]};
  }

  // Beside "Amount", "Value (USD)" is what that amount was worth.
  void DropConverted(std::vector<size_t>& columns) const {
    const auto is_amount = [&](size_t i) { return io::ColumnKey(layout_.header[i]) == "amount"; };
    const auto is_converted = [&](size_t i) {
      return !is_amount(i) && !CurrencyOfName(layout_.header[i]).empty();
    };
    if (std::ranges::any_of(columns, is_amount)) std::erase_if(columns, is_converted);
  }

  absl::Status ChooseAmount() {
    std::vector<size_t> fits = BestFits(kAmount, IsAmount);
    DropConverted(fits);
    rivals_[kAmount] = fits;
    KeepPaidEnd(rivals_[kAmount]);
    if (rivals_[kAmount].size() > 1) return InvalidArgument("{}", Message(Only(kAmount).status()));
    if (rivals_[kAmount].empty()) return absl::OkStatus();
    Take(kAmount, rivals_[kAmount]);
    if (fits.size() == 2 && Sample(fits[0]).values() != Sample(fits[1]).values()) {
      const size_t paid = chosen_[kAmount][0];
      const size_t received = fits[0] == paid ? fits[1] : fits[0];
      columns_.notes.push_back(
          {Note::kAmounts, fmt::format("amounts are those of column {}, which differs from {}; {} "
                                       "confirms that, and {} takes the other",
                                       Label(paid), Label(received), Flag(kAmount, paid),
                                       Flag(kAmount, received))});
    }
    return absl::OkStatus();
  }

  // One row with no amount is a bad row. A column with none is the wrong column.
  absl::Status CheckAmounts() const {
    if (chosen_[kAmount].empty() || request_.Has(kAmount)) return absl::OkStatus();
    const ColumnSample sample = Sample(chosen_[kAmount][0]);
    if (sample.values().size() < 2 || std::ranges::any_of(sample.values(), IsAmount))
      return absl::OkStatus();
    return InvalidArgument(
        "column {} holds no amounts, but values such as {}; {} does without them{}",
        Label(chosen_[kAmount][0]), io::Quote(sample.values()[0]),
        request_.Amended({{kAmount, ""}}),
        layout_.header.empty() ? ", and --header yes reads this row as names" : "");
  }

  void ChooseTime() {
    std::vector<size_t>& fits = rivals_[kTime] = BestFits(kTime, CouldBeTime);
    const auto is_clock = [&](size_t column) { return Sample(column).Mostly(io::IsTimeOfDay); };
    if (fits.size() == 2 && is_clock(fits[0])) std::swap(fits[0], fits[1]);
    if (fits.size() == 2 && is_clock(fits[1])) return Take(kTime, fits);
    if (fits.size() != 1) return;
    // Block explorers write the same moment twice, and only once beyond doubt.
    for (size_t i = 0; i < layout_.width; ++i) {
      if (taken_[i] || !IsUnixTimeName(layout_.header[i])) continue;
      if (Sample(fits[0]).Mostly(IsAmbiguousDate)) fits = {i};
    }
    Take(kTime, fits);
  }

  void ChooseAsset() {
    const std::string_view amount =
        chosen_[kAmount].empty() ? "" : std::string_view{layout_.header[chosen_[kAmount][0]]};
    std::vector<size_t> fits = BestFits(
        kAsset, [](std::string_view text) { return IsWholeNumber(text) || !IsAmount(text); });
    // "amount_usd" beside "currency" has been converted.
    const bool converted = !CurrencyOfName(amount).empty();
    if (fits.empty() && !converted) ChooseAssetByContent();
    if (fits.empty() || (converted && Sample(fits[0]).distinct() != 1)) return;
    const TransferEnd end = EndOfName(amount);
    for (size_t i = 0; i < layout_.width && end != TransferEnd::kUnsaid; ++i) {
      const std::string& name = layout_.header[i];
      if (!taken_[i] && FitOfName(name, kAsset) != Fit::kNone && EndOfName(name) == end) fits = {i};
    }
    KeepPaidEnd(fits);
    Take(kAsset, {fits[0]});
    if (fits.size() > 1 && Sample(fits[0]).distinct() != Sample(fits[1]).distinct()) {
      columns_.notes.push_back(
          {Note::kAmounts, fmt::format("assets are those of column {}; {} confirms that, and {} "
                                       "takes column {}",
                                       Label(fits[0]), Flag(kAsset, fits[0]), Flag(kAsset, fits[1]),
                                       Label(fits[1]))});
    }
  }

  // A column of "USD" and "JPY" holds assets, whatever its name.
  void ChooseAssetByContent() {
    const bool named = HasNames(layout_);
    for (size_t i = named ? 0 : kFourth; i < layout_.width && !request_.Has(kAsset); ++i) {
      if (taken_[i] || (named && IsOtherMoneyName(layout_.header[i]))) continue;
      if (Sample(i).Mostly(IsCurrency)) return Take(kAsset, {i});
    }
  }

  // An index starts again in each block, and several blocks may have one time.
  void ChooseSequence() {
    if (request_.Has(kSequence) || chosen_[kTime].empty()) return;
    JoinedColumns parts;
    for (size_t i = 0; i < layout_.width && parts.empty(); ++i) {
      if (!taken_[i] && IsBlockName(layout_.header[i]) && Sample(i).Always(IsSequenceNumber))
        parts = {i};
    }
    const std::vector<size_t> fits = BestFits(kSequence, IsSequenceNumber);
    if (!fits.empty() && Sample(fits[0]).Mostly(IsSequenceNumber)) parts.push_back(fits[0]);
    Take(kSequence, parts);
  }

  void FindBanks() {
    std::array<std::optional<size_t>, 2> banks;
    for (const Role role : {kSource, kTarget}) {
      for (size_t i = 0; i < layout_.width && !banks[role] && chosen_[role].size() == 1; ++i) {
        if (!taken_[i] && IsBankName(layout_.header[i], role)) banks[role] = i;
      }
    }
    if (banks[kSource] && banks[kTarget]) columns_.banks = {*banks[kSource], *banks[kTarget]};
  }

  // Block explorers give each time in Unix seconds too, and each token's symbol beside its address.
  void FindExplorerColumns() {
    const io::Fields& header = layout_.header;
    columns_.commas_group = layout_.separator == ',' && std::ranges::any_of(header, IsUnixTimeName);
    const size_t symbol = std::ranges::find_if(header, IsSymbolName) - header.begin();
    if (symbol < header.size() && !taken_[symbol] && !chosen_[kAsset].empty())
      columns_.symbol = symbol;
  }

  // The third and fourth of up to four columns are the amount and the time, unless the third
  // plainly holds dates.
  void ChooseByPosition() {
    const auto is_free = [&](size_t column) {
      return column < layout_.required && layout_.required <= kFourth + 1 && !taken_[column];
    };
    const bool both_open = !request_.Has(kAmount) && !request_.Has(kTime) && is_free(kThird);
    const bool dated =
        both_open && Sample(kThird).Always(IsDate) && !Sample(kThird).Mostly(IsAmount);
    const size_t amount = dated ? kFourth : kThird;
    const size_t time = dated ? kThird : kFourth;
    if (!request_.Has(kAmount) && is_free(amount)) Take(kAmount, {amount});
    if (!request_.Has(kTime) && is_free(time)) Take(kTime, {time});

    const auto looks_like_times = [&](size_t column) {
      const ColumnSample sample = Sample(column);
      return sample.Always(IsUnixTime) || sample.Always(IsDate) || sample.Always(IsDigitTime);
    };
    if (!both_open || dated || !looks_like_times(kThird)) return;
    const bool has_fourth = !chosen_[kTime].empty();
    if (has_fourth && looks_like_times(kFourth)) return;
    time_flag_ = request_.Amended({{kAmount, has_fourth ? "4" : ""}, {kTime, "3"}});
    const std::string text = fmt::format(
        "column 3 was taken as the amount, but values such as {} look like times; {} reads them "
        "so, and {} confirms amounts",
        io::Quote(Sample(kThird).values()[0]), time_flag_, Flag(kAmount, kThird));
    columns_.notes.push_back({Note::kAmounts, text});
    if (has_fourth) columns_.notes.push_back({Note::kTimes, text});
  }

  // 20240227 is a date in a date column. Elsewhere it may as well be a block's number.
  TimeFormat JudgeTimeFormat() {
    if (chosen_[kTime].size() != 1) return TimeFormat::kUnknown;
    const size_t column = chosen_[kTime][0];
    const std::string_view name =
        layout_.header.empty() ? "" : std::string_view{layout_.header[column]};
    const ColumnSample sample = Sample(column);
    if (IsDateName(name) && sample.Mostly(IsDate)) return TimeFormat::kDate;
    if (!IsBlockName(name) && (sample.Always(IsDigitDate) || sample.Always(IsDigitTime))) {
      columns_.notes.push_back(
          {Note::kTimes,
           fmt::format("times such as {} were taken as plain numbers; --time-format "
                       "date reads them as dates, and --time-format number confirms it",
                       io::Quote(sample.values()[0]))});
    }
    return TimeFormat::kUnknown;
  }

  // The first column that has no role, and holds dates or Unix times.
  std::optional<size_t> FreeTimes() const {
    for (size_t i = 0; i < layout_.width; ++i) {
      if (!taken_[i] && (Sample(i).Always(IsDate) || Sample(i).Always(IsUnixTime))) return i;
    }
    return std::nullopt;
  }

  absl::StatusOr<size_t> Only(Role role) const {
    if (!chosen_[role].empty()) return chosen_[role][0];
    const std::vector<size_t>& rivals = rivals_[role];
    std::vector<std::string> labels;
    for (size_t i = 0; i < std::min(rivals.size(), kMostRivalsShown); ++i)
      labels.push_back(Label(rivals[i]));
    std::string flag = request_.Amended({{role, layout_.header.empty() ? "NUMBER" : "NAME"}});
    if (const std::optional<size_t> times = role == kTime ? FreeTimes() : std::nullopt)
      flag = Flag(role, *times);
    if (!rivals.empty()) flag = Flag(role, rivals[0]);
    if (role == kTime && !time_flag_.empty()) flag = time_flag_;
    return FailedPrecondition(
        "{}; the columns are {}; load the file with {}",
        rivals.empty()
            ? fmt::format("no column is recognised as the {}", kRoleNames[role])
            : fmt::format("the {} could be column {}", kRoleNames[role], fmt::join(labels, " or ")),
        layout_.ListColumns(), flag);
  }

  const io::Layout& layout_;
  const ColumnRequest& request_;
  std::vector<bool> taken_;
  std::array<JoinedColumns, kRoles.size()> chosen_;
  std::array<std::vector<size_t>, kRoles.size()> rivals_;  // Columns that fit equally well.
  std::string time_flag_;                                  // For amounts that look like times.
  Columns columns_;
};

}  // namespace

std::string Columns::Describe(const io::Layout& layout) const {
  std::array<JoinedColumns, kRoles.size()> all = {parties[kSource], parties[kTarget], {}, {}, asset,
                                                  sequence};
  if (amount.ok()) all[kAmount] = {*amount};
  if (time.ok()) all[kTime] = {*time};
  if (time_of_day) all[kTime].push_back(*time_of_day);
  std::vector<std::string> parts;
  for (const Role role : kRoles) {
    if (!all[role].empty()) {
      parts.push_back(fmt::format("{} {}", kRoleNames[role], JoinedLabel(all[role], layout)));
    } else if (role <= kTime) {
      parts.push_back(fmt::format("no {}", kRoleNames[role]));
    }
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

absl::StatusOr<Columns> ChooseColumns(const io::Layout& layout, const ColumnRequest& request,
                                      TimeFormat time_format) {
  return ColumnChooser(layout, request).Choose(time_format);
}

}  // namespace kith::transfers
