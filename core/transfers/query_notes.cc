#include "core/transfers/query_notes.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/io/escape.h"
#include "core/transfers/assets.h"

namespace kith::transfers {
namespace {

constexpr size_t kMostNotes = 12;

void AddUnknownExclusions(const Ledger& ledger, const Filter& filter,
                          std::vector<std::string>& notes) {
  const std::vector<std::string>& listed = filter.exclude_if_known;
  const auto unknown = [&](const std::string& name) { return !ledger.AccountCalled(name); };
  const auto first = std::find_if(listed.begin(), listed.end(), unknown);
  if (first == listed.end()) return;
  notes.push_back(
      fmt::format("the ledger lacks {} of the {} accounts in --exclude-file, such as {}",
                  std::count_if(first, listed.end(), unknown), listed.size(), io::Quote(*first)));
}

// `on_assets` says what the query does with several assets, if that needs saying.
std::vector<std::string> NotesOn(std::set<Note::Topic> topics, std::string_view on_assets,
                                 const Ledger& ledger, const Filter& filter) {
  topics.insert(Note::kTransfers);
  if (filter.min_amount || filter.max_amount) topics.insert(Note::kAmounts);
  if (filter.since || filter.before) topics.insert(Note::kTimes);
  std::vector<std::string> notes;
  size_t bearing = 0;
  for (const Note& note : ledger.notes) {
    if (topics.contains(note.topic) && ++bearing <= kMostNotes) notes.push_back(note.text);
  }
  if (bearing > kMostNotes) {
    notes.push_back(fmt::format("`kith status` shows {} more notes", bearing - kMostNotes));
  }
  if (!ledger.assets.empty() && !filter.asset && !on_assets.empty()) {
    notes.push_back(fmt::format("the ledger has {}, and {}; {}", DescribeAssets(ledger), on_assets,
                                kAssetAdvice));
  }
  AddUnknownExclusions(ledger, filter, notes);
  return notes;
}

std::set<Note::Topic> TopicsOf(const CycleQuery& query) {
  std::set<Note::Topic> topics = {Note::kDirection};
  if (query.ratio || query.pass_on) topics.insert(Note::kAmounts);
  if (query.time_order || query.window) topics.insert(Note::kTimes);
  if (query.time_order) topics.insert(Note::kTimeOrder);
  return topics;
}

}  // namespace

std::vector<std::string> NotesOnClosing(const Ledger& ledger, const CycleQuery& query) {
  if (ledger.notes.empty()) return {};
  return NotesOn(TopicsOf(query), "", ledger, {});
}

std::vector<std::string> NotesFor(const Ledger& ledger, const Filter& filter,
                                  const CycleQuery& query) {
  const std::set<Note::Topic> topics = TopicsOf(query);
  return NotesOn(
      topics,
      topics.contains(Note::kAmounts) ? "a cycle must keep to one of them" : "a cycle may mix them",
      ledger, filter);
}

std::vector<std::string> NotesFor(const Ledger& ledger, const Filter& filter,
                                  const BetweennessQuery& query) {
  std::set<Note::Topic> topics;
  if (!query.undirected) topics.insert(Note::kDirection);
  if (query.weight != Weight::kHops) topics.insert(Note::kAmounts);
  return NotesOn(topics, "no filter picks one", ledger, filter);
}

std::string NoteOnTies(const Ledger& ledger, std::span<const Account> cycle) {
  std::vector<std::string> names;
  for (const Account account : cycle) names.push_back(io::Quote(ledger.accounts[account]));
  return fmt::format(
      "--time-order left out cycles whose transfers have equal times, such as {}; --allow-ties "
      "accepts them",
      fmt::join(names, ", "));
}

}  // namespace kith::transfers
