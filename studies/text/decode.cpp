#include "studies/text/decode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>
#include <optional>
#include <string_view>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {
namespace {

namespace utf = boost::locale::utf;

constexpr std::size_t head_size = 16384;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

void append_utf8(std::string& text, utf::code_point letter) {
  utf::utf_traits<char>::encode(letter, std::back_inserter(text));
}

struct WideEncoding {
  std::size_t width = 2;
  bool big_endian = false;

  char32_t unit(std::string_view bytes, std::size_t number) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      const std::size_t place = number * width + (big_endian ? i : width - 1 - i);
      value = value << 8 | static_cast<unsigned char>(bytes[place]);
    }
    return value;
  }
};

/// Known by its byte-order mark, or else by the zero bytes of its mostly ASCII letters.
std::optional<WideEncoding> find_wide_encoding(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    const std::size_t units = std::min<std::size_t>(bytes.size() / encoding.width, 2048);
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const char32_t unit = encoding.unit(bytes, i);
      if (i == 0 && unit == 0xFEFF) return encoding;
      if (unit > 0 && unit < 0x80) ++ascii;
    }
    if (2 * ascii > units) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding, const std::string& name) {
  const auto broken = [&] {
    return BadInput(fmt::format("{}: its UTF-{} text is damaged or cut short; save it as UTF-8",
                                name, 8 * encoding.width));
  };
  if (bytes.size() % encoding.width != 0) throw broken();
  const std::size_t units = bytes.size() / encoding.width;
  std::string text;
  for (std::size_t i = 0; i < units; ++i) {
    char32_t letter = encoding.unit(bytes, i);
    if (letter >> 10 == 0xD800 >> 10 && i + 1 < units) {
      const char32_t second = encoding.unit(bytes, ++i);
      if (second >> 10 != 0xDC00 >> 10) throw broken();
      letter = 0x10000 + ((letter & 0x3FF) << 10 | (second & 0x3FF));
    }
    if (!utf::is_valid_codepoint(letter)) throw broken();
    append_utf8(text, letter);
  }
  return text;
}

utf::code_point from_windows_1252(unsigned char byte) {
  static constexpr std::array<char16_t, 32> unlike_latin1{
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  return byte >= 0x80 && byte < 0xA0 ? unlike_latin1[byte - 0x80] : byte;
}

/// Keeps what is valid UTF-8, so that a file edited under both encodings comes out right.
std::string from_narrow(std::string bytes) {
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) return bytes;
  std::string text;
  for (auto at = bytes.cbegin(); at != bytes.cend();) {
    auto next = at;
    const utf::code_point letter = utf::utf_traits<char>::decode(next, bytes.cend());
    const bool valid = letter != utf::illegal && letter != utf::incomplete;
    append_utf8(text, valid ? letter : from_windows_1252(*at));
    at = valid ? next : at + 1;
  }
  return text;
}

/// Also drops the marks that joining two files leaves at the start of a line.
void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool line_start = kept == 0 || text[kept - 1] == '\n';
    if (line_start && std::string_view(text).substr(i).starts_with(utf8_mark)) {
      i += utf8_mark.size() - 1;
    } else if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::string name = path.string();
  const auto too_large = [&] {
    return BadInput(fmt::format("{}: larger than the limit of {:g} MiB for this kind of file", name,
                                static_cast<double>(limit) / (1 << 20)));
  };
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw BadInput(fmt::format("{}: this is a folder; name a file", name));
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw BadInput(fmt::format("{}: cannot open it: {}", name, std::strerror(errno)));

  std::string bytes;
  const std::uintmax_t size = std::filesystem::file_size(path, error);  // a pipe has none
  if (!error && size > limit) throw too_large();
  if (!error) bytes.reserve(size);
  std::array<char, 1 << 16> block;
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > limit) throw too_large();
  }
  if (file.bad()) throw BadInput(fmt::format("{}: cannot read it: {}", name, std::strerror(errno)));
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& name) {
  const std::optional<WideEncoding> wide = find_wide_encoding(bytes);
  std::string text = wide ? from_wide(bytes, *wide, name) : from_narrow(std::move(bytes));
  // Old systems pad a file with zeros, or end it with Ctrl-Z.
  while (!text.empty() && (text.back() == '\0' || text.back() == '\x1A')) text.pop_back();
  if (text.find('\0') != std::string::npos) {
    throw BadInput(fmt::format("{}: this is not a text file; unpack it, or save it as text", name));
  }
  unify_line_ends(text);
  return text;
}

std::string read_head(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return "";
  std::ifstream file(path, std::ios::binary);
  std::string head(head_size, '\0');
  head.resize(file.read(head.data(), head_size).gcount());
  return head;
}

std::optional<std::string> text_of_head(std::string_view bytes) {
  bytes = bytes.substr(0, head_size);
  const WideEncoding encoding = find_wide_encoding(bytes).value_or(WideEncoding{1, false});
  std::string text;
  for (std::size_t i = 0; i < bytes.size() / encoding.width; ++i) {
    const char32_t unit = encoding.unit(bytes, i);
    text += unit == '\r' ? '\n' : unit < 0x80 ? static_cast<char>(unit) : ' ';
  }
  const std::size_t zero = text.find('\0');
  if (zero == std::string::npos) return text;
  const bool padding = text.find_first_not_of('\0', zero) == std::string::npos;
  if (padding && text.find('\n') < zero) return text.substr(0, zero);
  return std::nullopt;
}

std::string read_text(const std::filesystem::path& path, std::size_t limit) {
  return decode_text(read_bytes(path, limit), path.string());
}

}  // namespace ghostcell
