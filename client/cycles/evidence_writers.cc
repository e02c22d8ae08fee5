// The formats that show the transfer behind each hop: explained text, JSON and Graphviz.
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "client/cycles/cycle_writer.h"
#include "client/cycles/evidence.h"
#include "client/cycles/spool.h"
#include "client/output/quoting.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::client {
namespace {

constexpr size_t kTextBytes = size_t{256} << 10;

struct Hop {
  uint32_t from;
  uint32_t to;
  const v1::Transfer& transfer;
};

// Walks the responses, and leaves the wording to a subclass.
class EvidenceWriter : public CycleWriter {
 public:
  explicit EvidenceWriter(Output& output) : output_(output) {}

  absl::Status Add(const v1::FindCyclesResponse& response) final {
    for (const std::string& account : response.new_accounts()) names_.push_back(Quote(account));
    const int length = static_cast<int>(response.length());
    std::vector<Hop> cycle;
    std::string text;
    for (int first = 0; first < response.accounts_size(); first += length) {
      cycle.clear();
      for (int i = 0; i < length; ++i) {
        cycle.push_back({response.accounts(first + i), response.accounts(first + (i + 1) % length),
                         response.transfers(first + i)});
      }
      Format(cycle, text);
      if (text.size() < kTextBytes) continue;
      KITH_RETURN_IF_ERROR(Emit(text));
      text.clear();
    }
    return Emit(text);
  }

 protected:
  Output& output() { return output_; }
  const std::string& name(uint32_t account) const { return names_[account]; }  // Quoted.

 private:
  virtual std::string Quote(std::string_view account) const = 0;
  virtual void Format(std::span<const Hop> cycle, std::string& text) = 0;  // Appends.
  virtual absl::Status Emit(std::string_view text) { return output_.Write(text); }

  Output& output_;
  std::vector<std::string> names_;
};

// a,b,c % 500 at 2024-03-11T09:02:00Z (line 15); 490 EUR at ... (line 2 of april.csv)
class ExplainedTextWriter final : public EvidenceWriter {
 public:
  using EvidenceWriter::EvidenceWriter;

  absl::Status Finish(uint64_t cycles) override {
    KITH_RETURN_IF_ERROR(output().Write(fmt::format("{}\n", cycles)));
    std::string text;
    while (spool_.unread() > 0) {
      text.resize(std::min(kTextBytes, spool_.unread()));
      KITH_RETURN_IF_ERROR(spool_.Read(text));
      KITH_RETURN_IF_ERROR(output().Write(text));
    }
    return absl::OkStatus();
  }

 private:
  std::string Quote(std::string_view account) const override { return CsvField(account); }

  void Format(std::span<const Hop> cycle, std::string& text) override {
    for (const Hop& hop : cycle) text.append(name(hop.from)).push_back(',');
    text.pop_back();
    for (const Hop& hop : cycle) {
      text += &hop == cycle.data() ? " % " : "; ";
      AppendTransferText(hop.transfer, text);
    }
    text += '\n';
  }

  absl::Status Emit(std::string_view text) override { return spool_.Append(text); }

  Spool spool_;
};

// {"accounts":["a","b"],"transfers":[{"from":"a","to":"b","amount":"5","time":null,"line":2},...]}
class JsonWriter final : public EvidenceWriter {
 public:
  using EvidenceWriter::EvidenceWriter;

  absl::Status Finish(uint64_t /*cycles*/) override { return absl::OkStatus(); }

 private:
  std::string Quote(std::string_view account) const override { return io::JsonString(account); }

  void Format(std::span<const Hop> cycle, std::string& text) override {
    text += R"({"accounts":[)";
    for (const Hop& hop : cycle) text.append(name(hop.from)).push_back(',');
    text.back() = ']';
    text += R"(,"transfers":[)";
    for (const Hop& hop : cycle) {
      AppendTransferJson(name(hop.from), name(hop.to), hop.transfer, text);
      text += ',';
    }
    text.back() = ']';
    text += "}\n";
  }
};

// One picture of all the cycles, in which each account and each transfer appears once.
class DotWriter final : public EvidenceWriter {
 public:
  using EvidenceWriter::EvidenceWriter;

  absl::Status Finish(uint64_t /*cycles*/) override { return Emit("}\n"); }

 private:
  static constexpr std::string_view kOpening = R"(digraph cycles {
  graph [rankdir=LR, nodesep=0.5];
  node [shape=box, style="rounded,filled", fillcolor="#e8eef7", fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];
)";

  std::string Quote(std::string_view account) const override { return DotLabel(account); }

  void Format(std::span<const Hop> cycle, std::string& text) override {
    for (const Hop& hop : cycle) {
      if (!drawn_accounts_.insert(hop.from).second) continue;
      text += fmt::format("  a{} [label={}];\n", hop.from, name(hop.from));
    }
    for (const Hop& hop : cycle) {
      const v1::Transfer& transfer = hop.transfer;
      if (!drawn_lines_[transfer.file()].insert(transfer.line()).second) continue;
      const std::string label =
          transfer.amount() + (transfer.asset().empty() ? "" : " ") + transfer.asset();
      const std::string tooltip =
          PlaceOf(transfer, [](std::string_view file) { return std::string(file); });
      text += fmt::format("  a{} -> a{} [label={}, tooltip={}];\n", hop.from, hop.to,
                          DotLabel(label), DotLabel(tooltip));
    }
  }

  absl::Status Emit(std::string_view text) override {
    if (!text.empty() && !std::exchange(opened_, true)) {
      KITH_RETURN_IF_ERROR(output().Write(kOpening));
    }
    return output().Write(text);
  }

  bool opened_ = false;
  absl::flat_hash_set<uint32_t> drawn_accounts_;
  std::map<std::string, absl::flat_hash_set<uint64_t>> drawn_lines_;  // By file.
};

}  // namespace

std::unique_ptr<CycleWriter> MakeExplainedTextWriter(Output& output) {
  return std::make_unique<ExplainedTextWriter>(output);
}

std::unique_ptr<CycleWriter> MakeJsonWriter(Output& output) {
  return std::make_unique<JsonWriter>(output);
}

std::unique_ptr<CycleWriter> MakeDotWriter(Output& output) {
  return std::make_unique<DotWriter>(output);
}

}  // namespace kith::client
