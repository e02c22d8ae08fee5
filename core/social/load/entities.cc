#include "core/social/load/entities.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "core/exec/block_list.h"
#include "core/graph/radix_sort.h"
#include "core/io/date_order.h"
#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/status.h"

namespace kith::social {
namespace {

template <typename Value>
struct Definition {
  uint64_t id;
  uint32_t part;
  uint32_t line;
  Value value;
};

// Of the rows that define an id, keeps the first.
template <typename Value, typename Same>
absl::Status DropRepeats(Buffer<Definition<Value>>& sorted, TableSource& source,
                         const Projection& projection, const Same& same) {
  auto kept = sorted.begin();
  for (auto run = sorted.begin(); run != sorted.end();) {
    const auto end = std::find_if(run, sorted.end(), [&](auto& row) { return row.id != run->id; });
    std::sort(run, end, [](const auto& a, const auto& b) {
      return std::tie(a.part, a.line) < std::tie(b.part, b.line);
    });
    for (auto repeat = run + 1; repeat != end; ++repeat) {
      if (same(repeat->value, run->value)) continue;
      KITH_RETURN_IF_ERROR(source.RejectLater(fmt::format(
          "{}:{}: duplicate id {}: {}:{} gives it another {}",
          source.Label(projection, repeat->part), repeat->line, run->id,
          source.Label(projection, run->part), run->line, projection.columns[1].label)));
    }
    *kept++ = *run;
    run = end;
  }
  sorted.erase(kept, sorted.end());
  return absl::OkStatus();
}

// One row for each id, in ascending order. `parse(chunk, row)` gives an optional value.
template <typename Value, typename Parse, typename Same>
absl::StatusOr<Buffer<Definition<Value>>> ReadDefinitions(TableSource& source,
                                                          const Projection& projection, Order order,
                                                          const Parse& parse, const Same& same) {
  std::vector<BlockList<Definition<Value>>> lists(WorkerCount());
  KITH_RETURN_IF_ERROR(source.Read(projection, order, [&](const TableChunk& chunk) {
    chunk.rows.ForEach([&](io::Row row) {
      const std::optional<uint64_t> id = io::ParseInteger(row[chunk.columns[0]]);
      if (!id) {
        chunk.rows.Reject(row, chunk.columns[0], kNotAnId);
      } else if (const std::optional<Value> value = parse(chunk, row)) {
        lists[chunk.worker].Append({*id, chunk.part, row.line(), *value});
      }
    });
  }));
  Buffer<Definition<Value>> rows = Concatenate(lists);
  KITH_RETURN_IF_ERROR(CheckIdCount(projection.table, rows.size()));
  Buffer<Definition<Value>> scratch;
  RadixSort(rows, scratch, [](const Definition<Value>& row) { return row.id; });
  KITH_RETURN_IF_ERROR(DropRepeats(rows, source, projection, same));
  return rows;
}

template <typename Value>
Buffer<uint64_t> IdsOf(const Buffer<Definition<Value>>& rows) {
  Buffer<uint64_t> ids(rows.size());
  std::transform(rows.begin(), rows.end(), ids.begin(), [](const auto& row) { return row.id; });
  return ids;
}

struct Birthday {
  int32_t day;
  int16_t days_if_month_first;
  bool near_epoch;  // As a count of days or seconds would be, or YYYYMMDD, read as milliseconds.

  bool operator==(const Birthday&) const = default;
};

std::optional<Birthday> FromEpochMilliseconds(std::string_view text) {
  constexpr int64_t kPerDay = 1000 * io::kSecondsPerDay;
  constexpr uint64_t kYear10000 = 253'402'300'800'000;
  constexpr int64_t kSecondsToYear2100 = 4'102'444'800;
  const bool negative = text.starts_with('-');
  const uint64_t magnitude = io::ParseInteger(text.substr(negative ? 1 : 0)).value_or(kYear10000);
  if (magnitude >= kYear10000) return std::nullopt;
  const int64_t time = static_cast<int64_t>(magnitude) * (negative ? -1 : 1);
  const bool at_midnight = (magnitude + 1) % kPerDay <= 2;
  return Birthday{.day = static_cast<int32_t>(io::FloorDivide(time, kPerDay)),
                  .near_epoch = !at_midnight && std::abs(time) < kSecondsToYear2100};
}

std::optional<Birthday> ParseBirthday(const TableChunk& chunk, io::Row row,
                                      io::DateOrderClues& clues) {
  const std::string_view text = row[chunk.columns[1]];
  if (const std::optional<int32_t> day = io::ParseDate(text)) return Birthday{.day = *day};
  if (const std::optional<Birthday> birthday = FromEpochMilliseconds(text)) return birthday;
  if (const auto time = io::ParseTimestamp(text, io::DateOrder::kUnknown)) {
    clues.Note(time->form, row.line(), text);
    return Birthday{time->day, time->days_if_month_first};
  }
  chunk.rows.Reject(row, chunk.columns[1], "is not a possible date, or epoch milliseconds");
  return std::nullopt;
}

absl::Status SettleBirthdays(const Buffer<Definition<Birthday>>& rows,
                             const io::DateOrderClues& clues, const std::string& file,
                             Buffer<int32_t>& days) {
  constexpr std::string_view kAdvice = "write birthdays as YYYY-MM-DD";
  KITH_ASSIGN_OR_RETURN(const io::DateOrder order, clues.Decide(file, kAdvice));
  days.resize(rows.size());
  size_t near_epoch = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Birthday& birthday = rows[i].value;
    days[i] =
        birthday.day + (order == io::DateOrder::kMonthFirst ? birthday.days_if_month_first : 0);
    near_epoch += birthday.near_epoch ? 1 : 0;
  }
  if (2 * near_epoch <= rows.size()) return absl::OkStatus();
  return FailedPrecondition("{}: most birthdays are numbers too small for epoch milliseconds; {}",
                            file, kAdvice);
}

}  // namespace

absl::StatusOr<Entities> ReadPersons(TableSource& source, const Projection& birthdays,
                                     Tables& tables) {
  KITH_ASSIGN_OR_RETURN(const bool has_birthdays, source.HasColumn(birthdays));
  std::vector<io::DateOrderClues> clues(WorkerCount());
  const auto parse = [&](const TableChunk& chunk, io::Row row) {
    return has_birthdays ? ParseBirthday(chunk, row, clues[chunk.worker]) : Birthday{};
  };
  Projection projection = birthdays;
  if (!has_birthdays) projection.columns[1] = {};
  KITH_ASSIGN_OR_RETURN(const auto rows, ReadDefinitions<Birthday>(source, projection, Order::kAny,
                                                                   parse, std::equal_to<>()));
  for (const io::DateOrderClues& more : std::span(clues).subspan(1)) clues[0].Merge(more);
  const std::string file = source.Label(birthdays, 0);
  if (rows.empty()) return InvalidArgument("{}: the table is empty of persons", file);
  const absl::Status usable = has_birthdays
                                  ? SettleBirthdays(rows, clues[0], file, tables.birthdays)
                                  : FailedPrecondition("{}: there is no column \"birthday\"", file);
  if (!usable.ok()) source.report().notes.emplace_back(Message(usable));
  tables.availability.communities.Update(usable);
  tables.person_ids = IdsOf(rows);
  return Entities::Number(projection.table, tables.person_ids);
}

absl::StatusOr<Entities> ReadNames(TableSource& source, const Projection& projection,
                                   NameTable& names) {
  NameTable in_file_order;
  const auto parse = [&](const TableChunk& chunk, io::Row row) -> std::optional<size_t> {
    const std::string_view name = row[chunk.columns[1]];
    if (name.empty()) {
      chunk.rows.Reject(row, chunk.columns[1], "is empty");
      return std::nullopt;
    }
    in_file_order.Add(name);
    return in_file_order.size() - 1;
  };
  const auto same = [&](size_t a, size_t b) { return in_file_order[a] == in_file_order[b]; };
  KITH_ASSIGN_OR_RETURN(const auto rows,
                        ReadDefinitions<size_t>(source, projection, Order::kAsInFile, parse, same));
  for (const Definition<size_t>& row : rows) names.Add(in_file_order[row.value]);
  return Entities::Number(projection.table, IdsOf(rows));
}

absl::StatusOr<Entities> Entities::Number(std::string table, std::span<const uint64_t> ids) {
  KITH_RETURN_IF_ERROR(CheckIdCount(table, ids.size()));
  IdSpread spread;
  spread.Add(ids);
  Entities entities;
  entities.table_ = std::move(table);
  entities.indices_ = IdMap(spread, kAbsent);
  std::array<uint32_t*, io::RowRun::kMostRows> indices;
  while (!ids.empty()) {
    const size_t count = std::min(ids.size(), indices.size());
    entities.indices_.Claim(ids.first(count), indices.data());
    for (size_t i = 0; i < count; ++i) *indices[i] = entities.count_++;
    ids = ids.subspan(count);
  }
  return entities;
}

IdBatch::Indices Entities::Find(const IdBatch& batch, size_t end) const {
  std::array<uint32_t*, io::RowRun::kMostRows> found;
  indices_.Find(batch.column(end), found.data());
  IdBatch::Indices indices;
  for (size_t row = 0; row < batch.size; ++row) indices[row] = *found[row];
  return indices;
}

absl::Status CheckIdCount(std::string_view table, uint64_t count) {
  if (count <= kMostIds) return absl::OkStatus();
  return ResourceExhausted("the table {} is past the limit of {} ids", table, kMostIds);
}

}  // namespace kith::social
