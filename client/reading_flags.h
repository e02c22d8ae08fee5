#pragma once

#include <array>

namespace kith::client {

// A flag of kithd that `kith` takes too, and passes on to its private server. Those that say
// how to read a file also apply to that of `append`.
struct ReadingFlag {
  const char* name;
  const char* value;  // A placeholder, the choices with | between, or "" for a switch.
  const char* help;
};

inline constexpr std::array<ReadingFlag, 15> kReadingFlags = {{
    {"--transfers", "FILE", "Load this ledger for the command; several make one"},
    {"--journal", "DIR", "Add the rows of this journal, which no server may be using"},
    {"--social", "DIR", "Load this social network for the command"},
    {"--columns", "LIST", "ROLE=NAME,... for source, target, amount, time, asset, sequence"},
    {"--header", "yes|no", "Whether the first row names the columns"},
    {"--table", "NAME", "A sheet of a workbook, or a file of a zip, to read"},
    {"--where", "TEST", "Keep rows with COLUMN=VALUE, or with COLUMN!=VALUE"},
    {"--exact-ids", "", "Take ids as written"},
    {"--bipartite", "", "A source and a target with one id are different accounts"},
    {"--negative", "reverse|absolute|skip", "What a negative amount means"},
    {"--decimal-mark", "point|comma", "In amounts"},
    {"--date-order", "day-first|month-first", "In times"},
    {"--time-format", "number|date|unix|unix-ms", "What numbers in the time column are"},
    {"--encoding", "NAME", "The files' encoding"},
    {"--skip-bad-rows", "", "Leave bad rows out and report them"},
}};

}  // namespace kith::client
