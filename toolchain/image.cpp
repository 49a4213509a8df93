#include "toolchain/image.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "core/error.hpp"
#include "core/file.hpp"

namespace emu3745::toolchain {
namespace {

constexpr std::string_view signature = "EMU3745I";
constexpr Halfword version = 1;

constexpr std::size_t version_at = 8;
constexpr std::size_t model_at = 10;
constexpr std::size_t origin_at = 12;
constexpr std::size_t entry_at = 16;
constexpr std::size_t length_at = 20;
constexpr std::size_t check_at = 24;
constexpr std::size_t text_at = 28;

constexpr Halfword model_code(Model model) { return model == Model::ibm3745 ? 0x3745 : 0x3705; }

Fullword check_value(ByteView contents) {
  const ByteView text = contents.subspan(text_at);
  const uLong header = crc32(0, contents.data(), check_at);
  return text.empty() ? header : crc32(header, text.data(), text.size());
}

}  // namespace

Bytes encode_image(const Image& image) {
  Bytes contents = to_bytes(as_bytes(signature));
  contents.resize(text_at);
  put_halfword(contents, version_at, version);
  put_halfword(contents, model_at, model_code(image.model));
  put_fullword(contents, origin_at, image.origin);
  put_fullword(contents, entry_at, image.entry);
  put_fullword(contents, length_at, image.bytes.size());
  append(contents, image.bytes);
  put_fullword(contents, check_at, check_value(contents));
  return contents;
}

bool is_image(ByteView contents) { return as_text(contents).starts_with(signature); }

Image decode_image(ByteView contents, const std::string& path) {
  const auto fault = [&path](std::size_t at, const std::string& cause) {
    return Error(fmt::format("{}: byte {}: {}", path, at, cause));
  };
  if (!is_image(contents)) {
    throw fault(0, "not an image file; 'asm' and 'image' write one with --format image");
  }
  if (contents.size() < text_at) throw fault(contents.size(), "truncated within the header");
  if (const Halfword found = get_halfword(contents, version_at); found != version) {
    throw fault(version_at, fmt::format("version {} is not known; {} is", found, version));
  }
  const Halfword code = get_halfword(contents, model_at);
  Image image{.model = code == model_code(Model::ibm3705) ? Model::ibm3705 : Model::ibm3745,
              .origin = get_fullword(contents, origin_at),
              .entry = get_fullword(contents, entry_at),
              .bytes = to_bytes(contents.subspan(text_at))};
  if (code != model_code(image.model)) {
    throw fault(model_at, fmt::format("the model is {:04X}, not 3745 or 3705", code));
  }
  const std::uint64_t length = get_fullword(contents, length_at);
  const std::size_t present = image.bytes.size();
  const Fullword storage = largest_storage(image.model);
  if (image.origin + length > storage) {
    throw fault(length_at,
                fmt::format("oversized: {} bytes at {:06X} go past the end of a {:04X}'s "
                            "storage at {:06X}",
                            length, image.origin, code, storage));
  }
  if (present != length) {
    throw fault(text_at + std::min<std::size_t>(present, length),
                fmt::format("{}: it has {} bytes of text and its header says {}",
                            present < length ? "truncated" : "oversized", present, length));
  }
  if (get_fullword(contents, check_at) != check_value(contents)) {
    throw fault(check_at, "damaged: the CRC does not match the contents");
  }
  if (image.entry >= storage || image.entry % 2 != 0) {
    throw fault(entry_at,
                fmt::format("the entry point {:06X} is odd or outside storage", image.entry));
  }
  return image;
}

Image read_image(const std::string& path) {
  return decode_image(read_file(path, largest_program_file), path);
}

}  // namespace emu3745::toolchain
