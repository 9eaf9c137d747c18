#include "stimuli/util/text_file.hpp"

#include <iconv.h>
#include <iterator>
#include <string_view>
#include <utility>

#include <boost/endian/conversion.hpp>
#include <boost/locale/utf.hpp>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

namespace utf = boost::locale::utf;

constexpr unsigned block_bytes = 1 << 16;
constexpr utf::code_point replacement_character = 0xfffd;

utf::code_point from_windows_1252(char byte) {
  thread_local const std::unique_ptr<void, int (*)(iconv_t)> converter(
      iconv_open("WCHAR_T", "WINDOWS-1252"), iconv_close);
  wchar_t letter = replacement_character;  // stays for the five unassigned codes
  char* in = &byte;
  char* out = reinterpret_cast<char*>(&letter);
  std::size_t in_bytes = 1;
  std::size_t out_bytes = sizeof letter;
  iconv(converter.get(), &in, &in_bytes, &out, &out_bytes);
  return static_cast<utf::code_point>(letter);
}

/// Appends code units as UTF-8, and returns how many it used: the next block may complete the rest.
/// Not iconv: from UTF-8 to UTF-8, it accepts F5 80 80 80, which is beyond Unicode.
template <class Unit, class Fallback>
std::size_t transcode(const std::basic_string<Unit>& units, bool at_end, std::string& text,
                      Fallback fallback) {
  auto next = units.begin();
  while (next != units.end()) {
    auto after = next;
    utf::code_point code = utf::utf_traits<Unit>::decode(after, units.end());
    if (code == utf::incomplete && !at_end) break;
    if (code == utf::incomplete || code == utf::illegal) {
      code = fallback(*next);
      after = next + 1;
    }
    utf::utf_traits<char>::encode(code, std::back_inserter(text));
    next = after;
  }
  return static_cast<std::size_t>(next - units.begin());
}

}  // namespace

bool text_file::read_into(std::string& text) {
  const std::size_t before = text.size();
  for (bool at_end = false; !at_end && text.size() == before;) {
    at_end = !read_block();
    if (encoding_ == encoding::unknown) detect_encoding();
    encoding_ == encoding::bytes ? decode_bytes(text, at_end) : decode_utf16(text, at_end);
    unify_line_ends(text, before);
  }
  return text.size() > before;
}

bool text_file::read_block() {
  const std::string_view block = bytes_.take(block_bytes);
  undecoded_ += block;
  if (block.empty() && error_.empty()) error_ = bytes_.error();
  return !block.empty();
}

void text_file::detect_encoding() {
  const auto skip_bom = [this](std::string_view mark) {
    const bool marked = starts_with(undecoded_, mark);
    if (marked) undecoded_.erase(0, mark.size());
    return marked;
  };
  // LTspice writes UTF-16 without a byte-order mark. In ASCII text, every other byte is then 0.
  const auto has_zeros_at = [this](std::size_t i) {
    return undecoded_.size() >= 4 && undecoded_[i] == 0 && undecoded_[i + 2] == 0 &&
           undecoded_[1 - i] != 0;
  };
  if (skip_bom("\xff\xfe") || has_zeros_at(1)) {
    encoding_ = encoding::utf16_little;
  } else if (skip_bom("\xfe\xff") || has_zeros_at(0)) {
    encoding_ = encoding::utf16_big;
  } else {
    skip_bom("\xef\xbb\xbf");
    encoding_ = encoding::bytes;
  }
}

void text_file::decode_bytes(std::string& text, bool at_end) {
  if (is_ascii(undecoded_)) {
    text += undecoded_;
    undecoded_.clear();
  } else {
    undecoded_.erase(0, transcode(undecoded_, at_end, text, from_windows_1252));
  }
}

void text_file::decode_utf16(std::string& text, bool at_end) {
  const auto load = encoding_ == encoding::utf16_little ? boost::endian::load_little_u16
                                                        : boost::endian::load_big_u16;
  const auto* bytes = reinterpret_cast<const unsigned char*>(undecoded_.data());
  std::u16string units(undecoded_.size() / 2, 0);
  for (std::size_t i = 0; i < units.size(); ++i) units[i] = load(bytes + 2 * i);
  const auto replace = [](char16_t /*lone_surrogate*/) { return replacement_character; };
  undecoded_.erase(0, 2 * transcode(units, at_end, text, replace));
  if (at_end && !undecoded_.empty()) error_ = "the file is truncated: it ends in half a character";
}

void text_file::unify_line_ends(std::string& text, std::size_t from) {
  if (!after_cr_ && text.find('\r', from) == std::string::npos) return;
  std::size_t to = from;
  for (const char c : std::string_view(text).substr(from)) {
    if (!std::exchange(after_cr_, c == '\r') || c != '\n') text[to++] = c == '\r' ? '\n' : c;
  }
  text.resize(to);
}

}  // namespace afesim
