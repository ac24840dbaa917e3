#include "recon/geometry/decode.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>
#include <string_view>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t head_size = 16384;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

class Converter {
 public:
  Converter(const std::string& from, const char* to) : handle_(iconv_open(to, from.c_str())) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw BadInput(
          fmt::format("this system's iconv cannot read {}; save the file as UTF-8", from));
    }
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  /// Converts up to the first invalid letter, appending to `text` if there is one. Returns the
  /// number of bytes taken.
  std::size_t convert(std::string_view bytes, std::string* text) {
    char* next = const_cast<char*>(bytes.data());  // iconv only reads them
    std::size_t left = bytes.size();
    for (bool block_full = true; block_full;) {
      std::array<char, 1 << 16> block;
      char* end = block.data();
      std::size_t room = block.size();
      block_full = iconv(handle_, &next, &left, &end, &room) == SIZE_MAX && errno == E2BIG;
      if (text != nullptr) text->append(block.data(), end);
    }
    return bytes.size() - left;
  }

 private:
  iconv_t handle_;
};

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
  const std::string family = fmt::format("UTF-{}", 8 * encoding.width);
  Converter converter(family + (encoding.big_endian ? "BE" : "LE"), "UTF-8");
  std::string text;
  if (converter.convert(bytes, &text) < bytes.size()) {
    throw BadInput(
        fmt::format("{}: its {} text is damaged or cut short; save it as UTF-8", name, family));
  }
  return text;
}

/// Keeps what is valid UTF-8, so that a file edited under both encodings comes out right.
std::string from_narrow(std::string bytes) {
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) return bytes;
  Converter validator("UTF-8", "UTF-32LE");
  Converter windows("WINDOWS-1252", "UTF-8");
  std::string text;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t valid = validator.convert(rest, nullptr);
    text += rest.substr(0, valid);
    if (valid == rest.size()) break;
    if (windows.convert(rest.substr(valid, 1), &text) == 0) text += "\uFFFD";
    rest.remove_prefix(valid + 1);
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
