#include "tests/unit/social/networks.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace kith::social {
namespace {

constexpr uint32_t kPlaces = 10;
constexpr uint32_t kForums = 20;

class Generator {
 public:
  explicit Generator(const Recipe& recipe) : recipe_(recipe), random_(recipe.seed) {}

  Tables Run() && {
    AddPersons();
    AddFriendships();
    AddPlaces();
    AddTags();
    AddForums();
    return std::move(tables_);
  }

 private:
  uint32_t Below(uint32_t limit) { return random_() % limit; }
  uint32_t MostlyLow(uint32_t limit) { return Below(1 + Below(limit)); }

  // Repeats some of the rows, shuffles them, and cuts them into pieces, some of them empty.
  Links Scramble(std::vector<Link> rows) {
    for (size_t i = rows.size() / 10; i > 0; --i) rows.push_back(rows[Below(rows.size())]);
    std::shuffle(rows.begin(), rows.end(), random_);
    Links pieces(4);
    for (const Link row : rows) pieces[Below(3)].push_back(row);
    return pieces;
  }

  void AddPersons() {
    uint64_t id = Below(2) == 0 ? 0 : uint64_t{1} << 63;
    for (uint32_t i = 0; i < recipe_.persons; ++i, id += 1 + Below(1000)) {
      tables_.person_ids.push_back(id);
      tables_.birthdays.push_back(static_cast<int32_t>(Below(20)) - 10);
    }
  }

  // Whom the `i`-th person of the shape befriends.
  std::vector<uint32_t> FriendsOf(uint32_t i) {
    const uint32_t count = recipe_.persons;
    switch (recipe_.shape) {
      case Shape::kSmallWorld:
        return {MostlyLow(count), MostlyLow(count), Below(count)};
      case Shape::kSparse:
        return {Below(3) == 0 ? i : Below(count)};
      case Shape::kPath:
        return {std::min(i + 1, count - 1)};
      case Shape::kRing:
        return {(i + 1) % count};
      case Shape::kGrid:
        return {i % 7 == 0 ? i : i - 1, i < 7 ? i : i - 7};
      case Shape::kStar:
        return {0};
      case Shape::kLollipop:
        if (i > count * 3 / 4) return {i - 1};
        return {MostlyLow(i + 1), MostlyLow(i + 1), Below(i + 1)};
      case Shape::kCliques:
        return {i - i % 4, i - i % 4 / 2, i - i % 4 * 2 / 3};
    }
    return {};
  }

  void AddFriendships() {
    std::vector<Person> persons(recipe_.persons);
    std::iota(persons.begin(), persons.end(), 0);
    std::shuffle(persons.begin(), persons.end(), random_);
    std::vector<Link> knows;
    std::vector<Link> replies;
    for (uint32_t i = 0; i < persons.size(); ++i) {
      for (const uint32_t other : FriendsOf(i)) {
        const Link there = {persons[i], persons[other]};
        const Link back = {there.to, there.from};
        knows.push_back(there);
        if (Below(2) == 0) knows.push_back(back);
        replies.insert(replies.end(), Below(7), there);
        replies.insert(replies.end(), Below(7), back);
      }
      replies.push_back({persons[i], Below(persons.size())});
    }
    tables_.knows = Scramble(knows);
    tables_.replies = Scramble(replies);
  }

  void AddPlaces() {
    std::vector<Link> parents;
    tables_.place_names.Add("World");
    for (Place place = 1; place < kPlaces; ++place) {
      tables_.place_names.Add(place % 4 == 3 ? "Twin" : "Place_" + std::to_string(place));
      parents.push_back({place, Below(place)});
      if (Below(4) == 0) parents.push_back({place, Below(place)});
    }
    std::vector<Link> homes;
    for (Person person = 0; person < recipe_.persons; ++person) {
      for (uint32_t i = 1 + Below(2); i > 0; --i) homes.push_back({person, Below(kPlaces)});
    }
    tables_.place_parents = Scramble(parents);
    tables_.person_places = Scramble(homes);
  }

  void AddTags() {
    tables_.tag_names.Add("All");
    for (Tag tag = 1; tag < recipe_.tags; ++tag) {
      tables_.tag_names.Add(tag == 3 || tag == 4 ? "Twin" : "Tag_" + std::to_string(tag));
    }
    std::vector<Link> interests;
    for (Person person = 0; person < recipe_.persons; ++person) {
      for (uint32_t i = Below(recipe_.most_interests + 1); i > 0; --i) {
        interests.push_back({person, MostlyLow(recipe_.tags)});
      }
    }
    tables_.interests = Scramble(interests);
  }

  void AddForums() {
    tables_.forum_count = kForums;
    std::vector<Link> tags = {{0, 0}};
    for (Forum forum = 1; forum < kForums; ++forum) {
      tags.push_back({forum, MostlyLow(recipe_.tags)});
    }
    std::vector<Link> members;
    for (Person person = 0; person < recipe_.persons; ++person) {
      members.push_back({0, person});
      for (int i = 0; i < 5; ++i) members.push_back({Below(kForums), person});
    }
    tables_.forum_tags = Scramble(tags);
    tables_.forum_members = Scramble(members);
  }

  Recipe recipe_;
  std::mt19937 random_;
  Tables tables_;
};

}  // namespace

Tables RandomTables(const Recipe& recipe) { return Generator(recipe).Run(); }

Tables PlainTables(uint32_t persons, std::initializer_list<Link> friendships) {
  Tables tables;
  tables.person_ids.resize(persons);
  std::iota(tables.person_ids.begin(), tables.person_ids.end(), 0);
  tables.birthdays.assign(persons, 0);
  tables.knows = Rows(friendships);
  return tables;
}

Links Rows(std::initializer_list<Link> rows) { return {Buffer<Link>(rows)}; }

NameTable Names(std::initializer_list<std::string_view> names) {
  NameTable table;
  for (const std::string_view name : names) table.Add(name);
  return table;
}

Network Build(Tables tables) {
  Context context;
  return BuildNetwork(std::move(tables), context).value();
}

}  // namespace kith::social
