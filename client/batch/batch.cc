// `kith batch`: a line of output for each query of a file, in the file's order.
#include <span>
#include <string>
#include <utility>

#include "client/batch/answer_format.h"
#include "client/batch/pipeline.h"
#include "client/batch/query_file.h"
#include "client/commands.h"
#include "client/output/console.h"
#include "core/status.h"

namespace kith::client {
namespace {

v1::Answer ErrorAnswer(const absl::Status& error) {
  v1::Answer answer;
  answer.mutable_error()->set_code(error.raw_code());
  answer.mutable_error()->set_message(std::string(Message(error)));
  return answer;
}

class AnswerPrinter {
 public:
  AnswerPrinter(const Options& options, const QueryFile& file, Output& output)
      : options_(options), file_(file), output_(output) {}

  // Prints all of the pipeline's oldest block, as its answers arrive.
  absl::Status PrintOldest(Pipeline& pipeline) {
    lines_ = pipeline.oldest().lines;
    AddSyntaxErrors();
    KITH_RETURN_IF_ERROR(Flush());
    return pipeline.Receive([this](const v1::RunBatchResponse& response) {
      for (const v1::Answer& answer : response.answers()) {
        Add(answer);
        AddSyntaxErrors();
      }
      return Flush();
    });
  }

  uint64_t queries() const { return queries_; }
  uint64_t failures() const { return failures_; }

 private:
  void Add(const v1::Answer& answer) {
    const QueryLine& line = lines_.front();
    lines_ = lines_.subspan(1);
    text_ += options_.format == Format::kJson ? AnswerJson(answer, line.number, line.text)
                                              : AnswerText(answer, options_.explain);
    latest_line_ = line.number;
    ++queries_;
    if (!answer.has_error()) return;
    ++failures_;
    PrintMessage(fmt::format("{}:{}: {}", file_.label(), line.number, answer.error().message()));
  }

  void AddSyntaxErrors() {
    while (!lines_.empty() && !lines_.front().syntax_error.ok()) {
      Add(ErrorAnswer(lines_.front().syntax_error));
    }
  }

  absl::Status Flush() {
    KITH_RETURN_IF_ERROR(output_.Write(text_));
    text_.clear();
    // Input that is still arriving has no end to measure against.
    if (file_.line_count() > 0) progress_.Update(latest_line_, file_.line_count());
    return absl::OkStatus();
  }

  const Options& options_;
  const QueryFile& file_;
  Output& output_;
  ProgressBar progress_{"batch"};
  std::span<const QueryLine> lines_;  // Those of the block that are yet to print.
  std::string text_;
  uint64_t latest_line_ = 0;
  uint64_t queries_ = 0;
  uint64_t failures_ = 0;
};

}  // namespace

absl::Status RunBatch(const Options& options, Connection& server, Output& output) {
  KITH_ASSIGN_OR_RETURN(QueryFile file, QueryFile::Open(options.batch));
  Pipeline pipeline(server.replicas().size(), [&] { return server.StartBatch(); });
  AnswerPrinter printer(options, file, output);
  for (bool ended = false; !ended || !pipeline.empty();) {
    // Whoever is typing sees every answer before we wait for their next line.
    KITH_ASSIGN_OR_RETURN(const bool line_is_ready, file.LineIsReady());
    if (!ended && (pipeline.empty() || (line_is_ready && !pipeline.full()))) {
      KITH_ASSIGN_OR_RETURN(Block block, ReadBlock(file, options));
      ended = block.ends_file;
      pipeline.Send(std::move(block));
    } else {
      KITH_RETURN_IF_ERROR(printer.PrintOldest(pipeline));
    }
  }
  pipeline.Close();

  if (printer.queries() == 0 && options.batch.file != "-") {
    return InvalidArgument("{}: is empty, or holds only comments", file.label());
  }
  // Answers of which every one is an error are not worth an earlier file.
  if (printer.failures() == 0 || printer.failures() < printer.queries()) {
    KITH_RETURN_IF_ERROR(output.Commit());
  }
  if (printer.failures() == 0) return absl::OkStatus();
  return InvalidArgument("{} of {} queries failed", printer.failures(), printer.queries());
}

}  // namespace kith::client
