#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "testbenches/trace/dump_writer.hpp"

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

std::string timescale_text(int exponent) {
  constexpr std::array<const char*, 6> units{"fs", "ps", "ns", "us", "ms", "s"};
  const auto from_fs = static_cast<unsigned>(exponent + 15);
  return fmt::format("1{}{}", std::string(from_fs % 3, '0'), units.at(from_fs / 3));
}

/// It stands in for sc_trace, which has no windows and is far slower: 1050 ns a clock for a clock
/// and three buses, against 45 ns for formatting the same text straight into a buffer.
class vcd_writer : public dump_writer {
 public:
  vcd_writer(const std::filesystem::path& file, const contents& given);

 private:
  /// What follows a value: the variable's code and a newline.
  struct line_end {
    std::array<char, 16> text{};
    std::size_t size = 0;
  };

  void write(std::uint64_t time, const std::vector<slot*>& changed) override {
    write_time(time);
    for (const slot* each : changed) write_value(*each);
    if (end_ >= buffer_.data() + flush_bytes) flush();
  }
  void finish() override {
    flush();
    file_.close();
  }
  void write_time(std::uint64_t time);
  void write_value(const slot& changed);
  void flush();

  output_file file_;
  std::vector<char> buffer_;  // with room for one more change of every variable
  char* end_ = nullptr;
  std::vector<line_end> suffixes_;
  // The digits of the time before its last four, cached as text because they seldom change.
  std::uint64_t time_prefix_ = 0;
  std::array<char, 24> time_prefix_text_{};
  std::size_t time_prefix_size_ = 0;
};

vcd_writer::vcd_writer(const std::filesystem::path& file, const contents& given)
    : dump_writer(given.variables), file_(file), suffixes_(given.variables.size()) {
  // No $date: the same run gives the same bytes.
  std::string text = fmt::format("$version {} $end\n$timescale {} $end\n", given.version,
                                 timescale_text(given.unit_exponent));
  const auto declare = [&](std::size_t index, const std::string& name) {
    const unsigned width = given.variables[index].width;
    const std::string code = identifier_code(index), suffix = (width == 1 ? "" : " ") + code + "\n";
    suffixes_[index].size = suffix.copy(suffixes_[index].text.data(), suffixes_[index].text.size());
    text += fmt::format("$var {} {} {} {} $end\n", width == 0 ? "real" : "wire",
                        width == 0 ? 64 : width, code, name);
  };
  declare_all(given.variables,
              {[&](const std::string& name) { text += "$scope module " + name + " $end\n"; },
               [&] { text += "$upscope $end\n"; }, declare});
  text += "$enddefinitions $end\n";
  buffer_.resize(text.size() + flush_bytes + (suffixes_.size() + 2) * longest_line);
  end_ = std::copy(text.begin(), text.end(), buffer_.data());
}

void vcd_writer::flush() {
  file_.write({buffer_.data(),
               static_cast<std::size_t>(std::exchange(end_, buffer_.data()) - buffer_.data())});
}

void vcd_writer::write_time(std::uint64_t time) {
  char* end = end_;
  *end++ = '#';
  if (time < 10'000) {
    end = std::to_chars(end, end + 4, time).ptr;
  } else {
    if (std::exchange(time_prefix_, time / 10'000) != time / 10'000) {
      char* const first = time_prefix_text_.data();
      time_prefix_size_ = static_cast<std::size_t>(
          std::to_chars(first, &time_prefix_text_.back(), time_prefix_).ptr - first);
    }
    std::memcpy(end, time_prefix_text_.data(), time_prefix_text_.size());
    end += time_prefix_size_;
    const auto last = static_cast<unsigned>(time % 10'000);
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
  const line_end& suffix = suffixes_[changed.index];
  std::memcpy(end, suffix.text.data(), suffix.text.size());
  end_ = end + suffix.size;
}

}  // namespace

std::unique_ptr<dump_writer> write_vcd(const std::filesystem::path& file,
                                       const dump_writer::contents& given) {
  return std::make_unique<vcd_writer>(file, given);
}

}  // namespace afesim
