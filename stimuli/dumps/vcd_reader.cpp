#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t max_command_words = 100;
constexpr std::size_t signals_before_counting = 100'000;

/// Maps Verilog's four values and VHDL's nine to 0, 1, x or z, and any other letter to '\0'.
char level_of(char letter) {
  constexpr std::string_view letters = "01xzXZlLhHuUwW-";
  constexpr std::string_view levels = "01xzxz0011xxxxx";
  const std::size_t index = letters.find(letter);
  return index == std::string_view::npos ? '\0' : levels[index];
}

void split_off_range(dump_signal& signal) {
  const std::string_view name = signal.name;
  const std::size_t bracket = name.rfind('[');
  const std::size_t colon = name.find(':', bracket);
  if (bracket == 0 || colon == std::string_view::npos || name.back() != ']') return;
  const auto left = number_in<int>(name.substr(bracket + 1, colon - bracket - 1));
  const auto right = number_in<int>(name.substr(colon + 1, name.size() - colon - 2));
  if (!left || !right) return;
  signal.rightmost_index = *right;
  signal.ascending = *left < *right;
  signal.name.erase(bracket);
}

/// Reads IEEE 1364's value change dump, with the deviations of simulators and logic analysers.
class vcd_reader : public dump_reader {
 public:
  explicit vcd_reader(token_stream words) : words_(std::move(words)) { read_header(); }

  const std::vector<dump_signal>& signals() const override { return signals_; }
  std::vector<std::string> version() const override { return version_; }
  int unit_exponent() const override { return exponent_; }
  std::uint64_t start_time() const override { return start_.value_or(0); }
  std::uint64_t end_time() const override { return time_; }

  bool next(dump_change& change) override {
    for (std::string_view word = words_.next_word(); !word.empty(); word = words_.next_word()) {
      if (word[0] == '#') {
        read_time(word);
      } else if (word[0] == '$') {
        read_body_command(lower_case(word));
      } else if (read_value(word, change)) {
        if (!start_) start_ = time_;
        return true;
      }
    }
    if (in_dump_block_) words_.truncated("inside a block of values");
    return false;
  }

 private:
  struct channel {
    unsigned width;
    bool is_real;
  };

  [[noreturn]] void malformed(const std::string& cause) const {
    if (words_.last_was_unterminated()) words_.truncated("in the middle of this line");
    words_.refuse(cause + "; write the dump again");
  }

  /// The words up to $end; a long comment's later words are dropped.
  std::vector<std::string> command_words() {
    std::vector<std::string> all;
    for (std::string_view word = words_.next_word(); lower_case(word) != "$end";
         word = words_.next_word()) {
      if (word.empty()) words_.truncated("before a command's $end");
      if (all.size() < max_command_words) all.emplace_back(word);
    }
    return all;
  }

  void read_header() {
    std::string command = lower_case(words_.next_word());
    while (!command.empty() && command[0] != '$') command = lower_case(words_.next_word());
    for (;; command = lower_case(words_.next_word())) {
      if (command.empty()) words_.truncated("before $enddefinitions");
      if (command[0] != '$') {
        malformed(fmt::format("{} stands where the header needs a command", in_quotes(command)));
      }
      const std::vector<std::string> arguments = command_words();
      if (command == "$enddefinitions") return;
      if (command == "$version") version_ = arguments;
      if (command == "$timescale") read_timescale(replaced(joined(arguments, ""), "\u00b5", "u"));
      if (command == "$scope") enter_scope(arguments.size() > 1 ? arguments[1] + "." : "");
      if (command == "$upscope" && scopes_.size() > 1) scopes_.pop_back();
      if (command == "$var") read_variable(arguments);
    }
  }

  void require_within(std::size_t amount, std::size_t limit, const char* what) const {
    if (amount > limit)
      words_.refuse(fmt::format("beyond the limit of {} {}; dump less", limit, what));
  }

  /// A counting pass refuses an oversized header before it fills the memory. A pipe allows none.
  void count_signals_ahead() const {
    if (!std::filesystem::is_regular_file(words_.path())) return;
    token_stream ahead(words_.path());
    std::size_t count = 0;
    for (std::string_view word = ahead.next_word(); !word.empty() && word != "$enddefinitions";
         word = ahead.next_word()) {
      if (word == "$var") require_within(++count, limits::vcd_signals, "signals");
    }
  }

  std::string path_to(const std::string& name) const {
    require_within(scopes_.back().size() + name.size(), limits::vcd_path_bytes, "bytes in a path");
    return scopes_.back() + name;
  }

  void enter_scope(const std::string& name) {
    require_within(scopes_.size(), limits::vcd_depth, "nested scopes");
    scopes_.push_back(path_to(name));
  }

  void read_timescale(const std::string& text) {
    constexpr std::array<std::string_view, 6> units{"s", "ms", "us", "ns", "ps", "fs"};
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const auto* unit = std::find(units.begin(), units.end(), lower_case(text.substr(digits)));
    const auto factor = number_in<std::uint64_t>(std::string_view(text).substr(0, digits));
    if (unit == units.end() || factor.value_or(0) == 0) {
      malformed(fmt::format("{} is no timescale like 1ns or 100 ps", in_quotes(text)));
    }
    // The standard allows 1, 10 and 100, but analysers write their sample period.
    exponent_ = -3 * static_cast<int>(unit - units.begin());
    for (time_factor_ = *factor; time_factor_ % 10 == 0; time_factor_ /= 10) ++exponent_;
  }

  void read_variable(const std::vector<std::string>& arguments) {
    const auto width = arguments.size() < 4 ? std::nullopt : number_in<unsigned>(arguments[1]);
    if (!width) malformed("a $var needs a type, a width, a code and a name");
    require_within(*width, limits::vcd_bits, "bits in a vector");
    require_within(signals_.size() + 1, limits::vcd_signals, "signals");
    if (signals_.size() == signals_before_counting) count_signals_ahead();

    dump_signal signal;
    signal.width = std::max(*width, 1U);
    signal.is_real = contains(lower_case(arguments[0]), "real");
    for (std::size_t i = 3; i < arguments.size(); ++i) {
      signal.name += (i > 3 && arguments[i][0] != '[' ? " " : "") + arguments[i];
    }
    split_off_range(signal);
    signal.path = path_to(signal.name);
    path_bytes_ += signal.path.size();
    require_within(path_bytes_, limits::vcd_all_paths_bytes, "bytes in all paths");
    signal.channel = channel_of_code_.emplace(arguments[2], channels_.size()).first->second;
    if (signal.channel == channels_.size()) channels_.push_back({signal.width, signal.is_real});
    // An alias takes its channel's width and type, whatever it declares.
    signal.width = channels_[signal.channel].width;
    signal.is_real = channels_[signal.channel].is_real;
    signals_.push_back(std::move(signal));
  }

  void read_time(std::string_view word) {
    std::string_view digits = word.substr(1);
    if (digits.size() > 2 && digits.substr(digits.size() - 2) == ".0") digits.remove_suffix(2);
    const auto count = number_in<std::uint64_t>(digits);
    if (!count || *count > UINT64_MAX / time_factor_) {
      malformed(fmt::format("{} is not a time", in_quotes(word)));
    }
    if (*count * time_factor_ < time_) malformed(fmt::format("time goes back to {}", word));
    time_ = *count * time_factor_;
    if (!start_) start_ = time_;
    in_dump_block_ = false;  // some tools never close $dumpvars
  }

  void read_body_command(const std::string& command) {
    if (command == "$end") {
      in_dump_block_ = false;
    } else if (is_among(command, {"$dumpvars", "$dumpall", "$dumpon", "$dumpoff"})) {
      in_dump_block_ = true;
    } else if (command == "$timescale" || command == "$var") {
      malformed(command + " stands among the values, as if two dumps were joined");
    } else {
      command_words();
    }
  }

  /// False for a value that is skipped, such as a string.
  bool read_value(std::string_view word, dump_change& change) {
    const char kind = static_cast<char>(word[0] | 0x20);
    const bool is_scalar = kind != 'b' && kind != 'r' && kind != 's';
    if (is_scalar && level_of(word[0]) == '\0') {
      malformed(fmt::format("{} is not a value change", in_quotes(word)));
    }
    value_ = is_scalar ? word.substr(0, 1) : word.substr(1);
    code_ = is_scalar && word.size() > 1 ? word.substr(1) : words_.next_word();
    if (code_.empty()) words_.truncated("in the middle of a value change");
    const auto found = channel_of_code_.find(code_);
    if (found == channel_of_code_.end()) {
      malformed(fmt::format("no $var has the code {}", in_quotes(code_)));
    }
    if (kind == 's') return false;

    const channel& target = channels_[found->second];
    change = {time_, found->second, {}, 0};
    if (kind == 'r') {
      // A tool that runs in a German locale, say, prints a decimal comma.
      std::replace(value_.begin(), value_.end(), ',', '.');
      const auto real = number_in<double>(value_.substr(starts_with(value_, "+") ? 1 : 0));
      if (!real) malformed(fmt::format("{} is not a real number", in_quotes(value_)));
      change.real = *real;
    } else if (target.is_real) {
      return false;  // $dumpoff writes x for reals too
    } else {
      change.bits = left_extended(target.width);
    }
    return true;
  }

  std::string_view left_extended(unsigned width) {
    std::transform(value_.begin(), value_.end(), value_.begin(), level_of);
    if (value_.empty() || value_.find('\0') != std::string::npos) {
      malformed("a vector holds something other than 0, 1, x and z");
    }
    if (value_.size() > width) {
      malformed(fmt::format("a value of {} bits is given for {}", value_.size(), width));
    }
    value_.insert(0, width - value_.size(), value_[0] == '1' ? '0' : value_[0]);
    return value_;
  }

  token_stream words_;
  std::vector<std::string> version_;
  std::vector<std::string> scopes_{""};  // the path of each open scope
  std::size_t path_bytes_ = 0;
  std::vector<dump_signal> signals_;
  std::vector<channel> channels_;
  std::unordered_map<std::string, std::size_t> channel_of_code_;
  int exponent_ = -9;  // the usual default without $timescale
  std::uint64_t time_factor_ = 1;
  std::optional<std::uint64_t> start_;
  std::uint64_t time_ = 0;
  bool in_dump_block_ = false;
  std::string value_;
  std::string code_;
};

}  // namespace

std::unique_ptr<dump_reader> read_vcd(token_stream words) {
  return std::make_unique<vcd_reader>(std::move(words));
}

}  // namespace afesim
