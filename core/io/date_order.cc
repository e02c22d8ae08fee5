#include "core/io/date_order.h"

#include "core/io/escape.h"
#include "core/status.h"

namespace kith::io {

void DateOrderClues::Merge(const DateOrderClues& other) {
  for (size_t form = 0; form < first_.size(); ++form) first_[form].Merge(other.first_[form]);
}

absl::StatusOr<DateOrder> DateOrderClues::Decide(std::string_view file,
                                                 std::string_view advice) const {
  const Example& day_first = First(DateForm::kDayFirst);
  const Example& month_first = First(DateForm::kMonthFirst);
  if (day_first && month_first) {
    return FailedPrecondition("{} have the day and the month in different orders",
                              CiteBoth(file, day_first, month_first));
  }
  Example doubtful = First(DateForm::kShortYear);
  if (!day_first && !month_first) doubtful.Merge(First(DateForm::kEither));
  if (doubtful) {
    return FailedPrecondition(
        "{}:{}: the date {} is ambiguous: the column does not show which number is the day and "
        "which the month; {}",
        file, doubtful.line, Quote(doubtful.text), advice);
  }
  if (day_first) return DateOrder::kDayFirst;
  return month_first ? DateOrder::kMonthFirst : DateOrder::kUnknown;
}

}  // namespace kith::io
