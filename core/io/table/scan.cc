#include "core/io/table/scan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/io/table/scan.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/exec/masks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::io::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using kith::HWY_NAMESPACE::Pack;

size_t UnifyOneByOne(std::span<char> text, size_t begin, size_t end) {
  size_t lines = 0;
  for (size_t at = begin; at < end; ++at) {
    if (text[at] == '\r' && at + 1 < text.size() && text[at + 1] != '\n') text[at] = '\n';
    lines += text[at] == '\n' ? 1 : 0;
  }
  return lines;
}

size_t UnifyLineEndsOnTarget(std::span<char> text) {
  const hn::ScalableTag<uint8_t> tag;
  const size_t lanes = hn::Lanes(tag);
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const auto line_feed = hn::Set(tag, '\n');
  size_t lines = 0;
  size_t at = 0;
  for (; at + lanes < text.size(); at += lanes) {
    const auto here = hn::LoadU(tag, bytes + at);
    const auto before_feed = hn::Eq(hn::LoadU(tag, bytes + at + 1), line_feed);
    const auto lone_return = hn::AndNot(before_feed, hn::Eq(here, hn::Set(tag, '\r')));
    lines += hn::AllFalse(tag, lone_return) ? hn::CountTrue(tag, hn::Eq(here, line_feed))
                                            : UnifyOneByOne(text, at, at + lanes);
  }
  return lines + UnifyOneByOne(text, at, text.size());
}

template <typename Tag>
HWY_INLINE size_t MarkWholeVectors(Tag tag, std::string_view text, char separator, size_t& at,
                                   int32_t* marks) {
  const hn::Rebind<int8_t, Tag> byte_tag;
  const size_t lanes = hn::Lanes(tag);
  const auto* bytes = reinterpret_cast<const int8_t*>(text.data());
  auto positions = hn::Iota(tag, static_cast<int32_t>(at));
  size_t count = 0;
  for (; at + lanes <= text.size(); at += lanes) {
    const auto here = hn::PromoteTo(tag, hn::LoadU(byte_tag, bytes + at));
    const auto low = hn::Lt(here, hn::Set(tag, '\n' + 1));  // Non-ASCII bytes are negative.
    const auto marked =
        hn::Or(low, hn::Or(hn::Eq(here, hn::Set(tag, separator)), hn::Eq(here, hn::Set(tag, '"'))));
    hn::StoreU(Pack(tag, positions, marked), tag, marks + count);
    count += hn::CountTrue(tag, marked);
    positions = hn::Add(positions, hn::Set(tag, static_cast<int32_t>(lanes)));
  }
  return count;
}

size_t FindMarksOnTarget(std::string_view text, char separator, uint32_t* marks) {
  auto* out = reinterpret_cast<int32_t*>(marks);
  size_t at = 0;
  const size_t count = MarkWholeVectors(hn::CappedTag<int32_t, 16>(), text, separator, at, out);
  return count + MarkWholeVectors(hn::CappedTag<int32_t, 1>(), text, separator, at, out + count);
}

}  // namespace kith::io::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::io {

HWY_EXPORT(UnifyLineEndsOnTarget);
HWY_EXPORT(FindMarksOnTarget);

size_t UnifyLineEnds(std::span<char> text) {
  return HWY_DYNAMIC_DISPATCH(UnifyLineEndsOnTarget)(text);
}

size_t FindMarks(std::string_view text, char separator, uint32_t* marks) {
  return HWY_DYNAMIC_DISPATCH(FindMarksOnTarget)(text, separator, marks);
}

}  // namespace kith::io
#endif
