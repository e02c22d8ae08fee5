// The two filters of byte_stream.h, over zlib and iconv. libarchive reads gzip too, but does not
// check its checksum, and would slow the start of the client.
#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <new>
#include <utility>

#include "core/io/byte_stream.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::io {
namespace {

constexpr size_t kStepBytes = size_t{64} << 10;

class GzipStream final : public ByteStream {
 public:
  explicit GzipStream(std::unique_ptr<ByteStream> compressed) : compressed_(std::move(compressed)) {
    constexpr int kExpectGzipHeader = 16;
    inflateInit2(&inflater_, MAX_WBITS + kExpectGzipHeader);  // A failure shows in `inflate`.
  }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;
  ~GzipStream() override { inflateEnd(&inflater_); }

 private:
  absl::StatusOr<size_t> ReadSome(std::span<char> out) override {
    const auto room = static_cast<uInt>(std::min<size_t>(out.size(), UINT32_MAX));
    inflater_.next_out = reinterpret_cast<Bytef*>(out.data());
    inflater_.avail_out = room;
    while (inflater_.avail_out == room) {
      if (inflater_.avail_in == 0) {
        KITH_ASSIGN_OR_RETURN(inflater_.avail_in, compressed_->Read(input_));
        inflater_.next_in = reinterpret_cast<Bytef*>(input_.data());
      }
      if (inflater_.avail_in == 0 && between_members_) break;
      if (between_members_ && *inflater_.next_in == 0) {  // Padding, as on tapes and in blocks.
        ++inflater_.next_in;
        --inflater_.avail_in;
        continue;
      }
      const int result = inflate(&inflater_, Z_NO_FLUSH);
      between_members_ = result == Z_STREAM_END;
      if (between_members_) {
        inflateReset(&inflater_);
      } else if (result == Z_BUF_ERROR) {
        return absl::DataLossError("is truncated: its gzip data ends early");
      } else if (result == Z_MEM_ERROR || result == Z_STREAM_ERROR) {
        throw std::bad_alloc();
      } else if (result != Z_OK) {
        return absl::DataLossError("holds damaged gzip data");
      }
    }
    return room - inflater_.avail_out;
  }

  std::unique_ptr<ByteStream> compressed_;
  std::string input_ = std::string(kStepBytes, '\0');
  z_stream inflater_ = {};
  bool between_members_ = false;
};

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

class TranscodedStream final : public PieceStream {
 public:
  TranscodedStream(std::unique_ptr<ByteStream> encoded, Converter converter, size_t unit_bytes)
      : encoded_(std::move(encoded)), converter_(std::move(converter)), unit_bytes_(unit_bytes) {}

 private:
  bool WouldWait() const override { return between_pieces() && encoded_->dry(); }

  absl::StatusOr<bool> MakePiece(std::string& piece) override {
    KITH_ASSIGN_OR_RETURN(const std::string_view input, encoded_->Peek(kStepBytes));
    char* from = const_cast<char*>(input.data());  // iconv does not write to it.
    size_t left = input.size();
    size_t room = 2 * kStepBytes;
    piece.resize(room);
    char* to = piece.data();
    while (iconv(converter_.get(), input.empty() ? nullptr : &from, &left, &to, &room) ==
           SIZE_MAX) {
      const bool continues_later =
          errno == EINVAL && (input.size() == kStepBytes || !encoded_->all_arrived());
      if (errno == E2BIG || continues_later || room == 0) break;
      const size_t skipped = std::min(left, unit_bytes_);
      from += skipped;
      left -= skipped;
      *to++ = '\xFF';
      --room;
    }
    encoded_->Skip(input.size() - left);
    piece.resize(to - piece.data());
    // A pause may fall inside a character.
    if (left > 0 && left == input.size()) KITH_RETURN_IF_ERROR(encoded_->AwaitMore());
    return !input.empty();
  }

  std::unique_ptr<ByteStream> encoded_;
  Converter converter_;
  size_t unit_bytes_;
};

}  // namespace

std::unique_ptr<ByteStream> Gunzip(std::unique_ptr<ByteStream> compressed) {
  return std::make_unique<GzipStream>(std::move(compressed));
}

absl::StatusOr<std::unique_ptr<ByteStream>> Transcode(std::unique_ptr<ByteStream> encoded,
                                                      const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    if (errno == ENOMEM) throw std::bad_alloc();
    return InvalidArgument("there is no encoding {}; `iconv --list` shows the names",
                           Quote(encoding));
  }
  const size_t unit = encoding.starts_with("UTF-32") ? 4 : encoding.starts_with("UTF-16") ? 2 : 1;
  return std::make_unique<TranscodedStream>(std::move(encoded), Converter(converter, iconv_close),
                                            unit);
}

}  // namespace kith::io
