#include "testbenches/trace/vcd_writer.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t flush_bytes = 1 << 18;
constexpr std::size_t longest_line = 64;

/// The text of four bits of a bus, indexed by their control bits << 4 | their value bits.
constexpr auto nibble_text = [] {
  std::array<std::array<char, 4>, 256> all{};
  for (unsigned planes = 0; planes < all.size(); ++planes) {
    for (unsigned bit = 0; bit < 4; ++bit)
      all[planes][3 - bit] = "01zx"[(planes >> bit & 1) | (planes >> (3 + bit) & 2)];
  }
  return all;
}();

/// Uses only letters, since some readers mistake a code with # or $ for a time or a command.
std::string identifier_code(std::size_t index) {
  constexpr std::string_view letters = "acdefghijklmnopqtuvwyACDEFGHIJKLMNOPQTUVWY";
  std::string code;
  do {
    code += letters[index % letters.size()];
    index /= letters.size();
  } while (index != 0);
  return code;
}

/// Replaces the characters that would split a name, or make it look like a VCD keyword.
std::string sanitised_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == 0x7f || c == '$'; },
      '_');
  return name;
}

std::string timescale_text(int exponent) {
  constexpr std::array<const char*, 6> units{"fs", "ps", "ns", "us", "ms", "s"};
  const auto from_fs = static_cast<unsigned>(exponent + 15);
  return fmt::format("1{}{}", std::string(from_fs % 3, '0'), units.at(from_fs / 3));
}

}  // namespace

vcd_writer::vcd_writer(const std::filesystem::path& file, int unit_exponent,
                       const std::vector<variable>& variables, const std::string& part)
    : file_(file) {
  // No $date: the same run gives the same bytes.
  std::string preamble = fmt::format("$version afesim {}$end\n", part.empty() ? "" : part + " ");
  for (const variable& each : variables) {
    slot& added = slots_.emplace_back(slot{identifier_code(slots_.size()), each.width});
    const std::string suffix = (each.width == 1 ? "" : " ") + added.code + "\n";
    added.suffix_size = suffix.copy(added.suffix.data(), added.suffix.size());
  }
  preamble += header(unit_exponent, variables);
  buffer_.resize(preamble.size() + flush_bytes + (slots_.size() + 2) * longest_line);
  end_ = std::copy(preamble.begin(), preamble.end(), buffer_.data());
  write_time();
  for (std::size_t i = 0; i < slots_.size(); ++i) set_unknown(0, i);
}

std::string vcd_writer::header(int unit_exponent, const std::vector<variable>& variables) const {
  std::vector<std::vector<std::string>> scopes;
  std::vector<std::string> names;
  for (const variable& each : variables) {
    scopes.push_back(split(sanitised_name(each.path), "."));
    names.push_back(scopes.back().empty() ? "_" : scopes.back().back());
    if (!scopes.back().empty()) scopes.back().pop_back();
  }
  std::vector<std::size_t> order(variables.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scopes[a] < scopes[b]; });

  std::string text = fmt::format("$timescale {} $end\n", timescale_text(unit_exponent));
  std::vector<std::string> open;
  const auto enter_scope = [&](const std::vector<std::string>& wanted) {
    while (open.size() > wanted.size() || !std::equal(open.begin(), open.end(), wanted.begin())) {
      text += "$upscope $end\n";
      open.pop_back();
    }
    while (open.size() < wanted.size()) {
      open.push_back(wanted[open.size()]);
      text += fmt::format("$scope module {} $end\n", open.back());
    }
  };
  for (const std::size_t i : order) {
    enter_scope(scopes[i]);
    const unsigned width = variables[i].width;
    text += fmt::format("$var {} {} {} {}{} $end\n", width == 0 ? "real" : "wire",
                        width == 0 ? 64 : width, slots_[i].code, names[i],
                        width > 1 ? fmt::format(" [{}:0]", width - 1) : "");
  }
  enter_scope({});
  return text + "$enddefinitions $end\n";
}

void vcd_writer::set_real(std::uint64_t time, std::size_t index, double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  set(time, index, bits);
}

void vcd_writer::set_unknown(std::uint64_t time, std::size_t index) {
  const unsigned width = slots_[index].width;
  if (width == 0) return;  // a real has no X
  const std::uint32_t all = ~0U >> (32 - width);
  set_bits(time, index, all, all);
}

void vcd_writer::advance_to(std::uint64_t time) {
  for (slot* changed : pending_) {
    changed->pending = false;
    if (changed->was_written && changed->written == changed->value) continue;
    write_time();
    write_value(*changed);
    changed->was_written = true;
    changed->written = changed->value;
  }
  pending_.clear();
  time_is_written_ = time_is_written_ && time == time_;
  time_ = time;
  if (end_ >= buffer_.data() + flush_bytes) flush();
}

void vcd_writer::flush() {
  file_.write({buffer_.data(),
               static_cast<std::size_t>(std::exchange(end_, buffer_.data()) - buffer_.data())});
}

void vcd_writer::write_time() {
  if (std::exchange(time_is_written_, true)) return;
  char* end = end_;
  *end++ = '#';
  if (time_ < 10'000) {
    end = std::to_chars(end, end + 4, time_).ptr;
  } else {
    if (std::exchange(time_prefix_, time_ / 10'000) != time_ / 10'000) {
      char* const first = time_prefix_text_.data();
      time_prefix_size_ = static_cast<std::size_t>(
          std::to_chars(first, &time_prefix_text_.back(), time_prefix_).ptr - first);
    }
    std::memcpy(end, time_prefix_text_.data(), time_prefix_text_.size());
    end += time_prefix_size_;
    const auto last = static_cast<unsigned>(time_ % 10'000);
    for (const unsigned digit : {last / 1000, last / 100 % 10, last / 10 % 10, last % 10})
      *end++ = static_cast<char>('0' + digit);
  }
  *end++ = '\n';
  end_ = end;
}

void vcd_writer::write_value(const slot& changed) {
  char* end = end_;
  const std::uint64_t value = changed.value;
  if (changed.width == 0) {
    double real = 0;
    std::memcpy(&real, &value, sizeof real);
    *end++ = 'r';
    end = std::to_chars(end, end + 32, real).ptr;
  } else {
    if (changed.width > 1) *end++ = 'b';
    unsigned bit = changed.width;
    for (; bit >= 4; bit -= 4, end += 4) {
      std::memcpy(
          end, nibble_text[(value >> (bit - 4) & 0x0f) | (value >> (24 + bit) & 0xf0)].data(), 4);
    }
    while (bit-- > 0) *end++ = "01zx"[(value >> bit & 1) | (value >> (31 + bit) & 2)];
  }
  std::memcpy(end, changed.suffix.data(), changed.suffix.size());
  end_ = end + changed.suffix_size;
}

void vcd_writer::close(std::uint64_t end_time) {
  advance_to(std::max(end_time, time_));
  write_time();
  flush();
  file_.close();
}

}  // namespace afesim
