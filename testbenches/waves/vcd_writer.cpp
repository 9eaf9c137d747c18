#include "testbenches/waves/vcd_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <numeric>

#include <fmt/core.h>

#include "stimuli/src/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t flush_bytes = 1 << 18;

/// Letters alone, since some readers mistake a code with # or $ for a time or a command.
std::string code_for(std::size_t index) {
  constexpr std::string_view letters = "acdefghijklmnopqtuvwyACDEFGHIJKLMNOPQTUVWY";
  std::string code;
  do {
    code += letters[index % letters.size()];
    index /= letters.size();
  } while (index != 0);
  return code;
}

/// A name is one word that does not look like a command.
std::string as_word(std::string name) {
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
  text_ = fmt::format("$version afesim {}$end\n", part.empty() ? "" : part + " ");
  for (const variable& each : variables) slots_.push_back({code_for(slots_.size()), each.width});
  write_header(unit_exponent, variables);
  for (std::size_t i = 0; i < slots_.size(); ++i) set_unknown(0, i);
}

void vcd_writer::write_header(int unit_exponent, const std::vector<variable>& variables) {
  std::vector<std::vector<std::string>> scopes;
  std::vector<std::string> names;
  for (const variable& each : variables) {
    scopes.push_back(split(as_word(each.path), "."));
    names.push_back(scopes.back().empty() ? "_" : scopes.back().back());
    if (!scopes.back().empty()) scopes.back().pop_back();
  }
  std::vector<std::size_t> order(variables.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scopes[a] < scopes[b]; });

  text_ += fmt::format("$timescale {} $end\n", timescale_text(unit_exponent));
  std::vector<std::string> open;
  const auto move_to = [&](const std::vector<std::string>& wanted) {
    while (open.size() > wanted.size() || !std::equal(open.begin(), open.end(), wanted.begin())) {
      text_ += "$upscope $end\n";
      open.pop_back();
    }
    while (open.size() < wanted.size()) {
      open.push_back(wanted[open.size()]);
      text_ += fmt::format("$scope module {} $end\n", open.back());
    }
  };
  for (const std::size_t i : order) {
    move_to(scopes[i]);
    const unsigned width = variables[i].width;
    text_ += fmt::format("$var {} {} {} {}{} $end\n", width == 0 ? "real" : "wire",
                         width == 0 ? 64 : width, slots_[i].code, names[i],
                         width > 1 ? fmt::format(" [{}:0]", width - 1) : "");
  }
  move_to({});
  text_ += "$enddefinitions $end\n";
  write_time();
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
  if (text_.size() < flush_bytes) return;
  file_.write(text_);
  text_.clear();
}

void vcd_writer::write_time() {
  if (time_is_written_) return;
  time_is_written_ = true;
  std::array<char, 24> line{'#'};
  char* end = std::to_chars(line.data() + 1, &line.back(), time_).ptr;
  *end++ = '\n';
  text_.append(line.data(), static_cast<std::size_t>(end - line.data()));
}

void vcd_writer::write_value(const slot& changed) {
  std::array<char, 64> line;
  char* end = line.data();
  if (changed.width == 0) {
    double real = 0;
    std::memcpy(&real, &changed.value, sizeof real);
    *end++ = 'r';
    end = std::to_chars(end, &line.back(), real).ptr;
  } else {
    if (changed.width > 1) *end++ = 'b';
    for (unsigned bit = changed.width; bit-- > 0;) {
      *end++ = "01zx"[(changed.value >> bit & 1) | (changed.value >> (31 + bit) & 2)];
    }
  }
  if (changed.width != 1) *end++ = ' ';
  end = std::copy(changed.code.begin(), changed.code.end(), end);
  *end++ = '\n';
  text_.append(line.data(), static_cast<std::size_t>(end - line.data()));
}

void vcd_writer::close(std::uint64_t end_time) {
  advance_to(std::max(end_time, time_));
  write_time();
  file_.write(text_);
  file_.close();
}

}  // namespace afesim
