// Each field's last 16 or 24 bytes are copied into 64-bit words. In every lane at once, the bytes
// before the field are then cleared, and three multiplications join digits into pairs, fours and
// eights.
#include "core/io/table/integers.h"

#include <algorithm>
#include <bit>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/io/table/integers.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kith::io::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

static_assert(std::endian::native == std::endian::little);

constexpr size_t kMostLanes = 8;
using Tag = hn::CappedTag<uint64_t, kMostLanes>;
using Words = hn::Vec<Tag>;

constexpr uint64_t kEachByte = 0x0101010101010101;
constexpr uint64_t kMostDigits = 19;

struct Fields {
  Integers lengths;  // 0 for a field that is declined already.
  std::array<uint64_t, 2 * RowRun::kMostRows> tails;
  Integers heads;  // The 8 bytes before each tail; only where some field is that long.
  bool has_heads = false;
};

HWY_INLINE void CopyFields(const RowRun& run, size_t column, Fields& fields) {
  const uint32_t* marks = run.marks + column;
  const size_t width = run.width;
  const size_t rows = run.size;
  const char* text = run.text;
  // Rows that do not end as the first does are declined.
  const bool crlf = (text + marks[1])[-1] == '\r';
  const char* ends = crlf ? text - 1 : text;
  uint32_t longest = 0;
  for (size_t row = 0; row < rows; ++row) {
    const uint32_t begin = marks[row * width] + 1;
    const uint32_t end = marks[row * width + 1];
    const uint32_t length = end - begin - (crlf ? 1 : 0);
    const bool declined = text[begin] == '0' || (crlf && ends[end] != '\r');
    fields.lengths[row] = declined ? 0 : length;
    longest = std::max(longest, length);
    std::memcpy(&fields.tails[2 * row], ends + end - 16, 16);
  }
  fields.has_heads = longest > 16;
  for (size_t row = 0; row < rows && fields.has_heads; ++row) {
    std::memcpy(&fields.heads[row], ends + marks[row * width + 1] - 24, 8);
  }
  for (size_t row = rows; row % kMostLanes != 0; ++row) {
    fields.lengths[row] = 1;
    fields.heads[row] = fields.tails[2 * row] = fields.tails[2 * row + 1] = '1' * kEachByte;
  }
}

HWY_INLINE Words All(uint64_t value) { return hn::Set(Tag(), value); }

// The value of the digits in words that end `after` bytes before their fields do. Sets bits of
// `invalid` where a byte is not a digit.
HWY_INLINE Words ValueOf(Words bytes, Words lengths, uint64_t after, Words& invalid) {
  const Words foreign_bytes = All(after + 8) - hn::Min(lengths, All(after + 8));
  const Words own =
      hn::IfThenElseZero(hn::Lt(foreign_bytes, All(8)),
                         All(UINT64_MAX) << (hn::ShiftLeft<3>(foreign_bytes) & All(63)));
  const Words digits = (bytes ^ All('0' * kEachByte)) & own;
  invalid = invalid | ((digits | (digits + All((0x80 - 10) * kEachByte))) & All(0x80 * kEachByte));
  const Words pairs = hn::ShiftRight<8>(digits * All(1 + (10 << 8))) & All(0x00FF00FF00FF00FF);
  const Words fours = hn::ShiftRight<16>(pairs * All(1 + (100 << 16))) & All(0x0000FFFF0000FFFF);
  return hn::ShiftRight<32>(fours * All(1 + (uint64_t{10'000} << 32)));
}

bool ConvertIntegersOnTarget(const RowRun& run, size_t column, Integers& values) {
  constexpr uint64_t kWordBase = 100'000'000;
  Fields fields;
  CopyFields(run, column, fields);
  bool complete = true;
  for (size_t row = 0; row < run.size; row += hn::Lanes(Tag())) {
    const Words lengths = hn::LoadU(Tag(), &fields.lengths[row]);
    Words middle;
    Words last;
    hn::LoadInterleaved2(Tag(), &fields.tails[2 * row], middle, last);
    Words invalid = All(0);
    Words value = ValueOf(middle, lengths, 8, invalid);
    if (fields.has_heads) {
      value += ValueOf(hn::LoadU(Tag(), &fields.heads[row]), lengths, 16, invalid) * All(kWordBase);
    }
    value = value * All(kWordBase) + ValueOf(last, lengths, 0, invalid);
    const auto valid = hn::And(hn::Eq(invalid, All(0)), hn::Lt(lengths - All(1), All(kMostDigits)));
    hn::StoreU(hn::IfThenElse(valid, value, All(kDeclined)), Tag(), &values[row]);
    complete &= hn::AllTrue(Tag(), valid);
  }
  return complete;
}

}  // namespace kith::io::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::io {

HWY_EXPORT(ConvertIntegersOnTarget);

bool ConvertIntegers(const RowRun& run, size_t column, Integers& values) {
  if (run.size > 1) return HWY_DYNAMIC_DISPATCH(ConvertIntegersOnTarget)(run, column, values);
  values[0] = kDeclined;  // A vector is no gain for one field.
  return false;
}

}  // namespace kith::io
#endif
