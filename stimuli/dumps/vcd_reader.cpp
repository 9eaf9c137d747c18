#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <limits>
#include <optional>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t max_command_words = 100;
constexpr std::size_t fraction_search_bytes = 16 * limits::mib;
constexpr std::size_t signals_before_counting = 100'000;

/// Maps Verilog's four values and VHDL's nine to 0, 1, x or z, and any other letter to '\0'.
char level_of(char letter) {
  constexpr std::string_view letters = "01xzXZlLhHuUwW-";
  constexpr std::string_view levels = "01xzxz0011xxxxx";
  const std::size_t index = letters.find(letter);
  return index == std::string_view::npos ? '\0' : levels[index];
}

/// The same for a port of an extended VCD, whoever drives it.
char port_level_of(char letter) {
  constexpr std::string_view letters = "DdLl0UuHh1ZTFfNX?AaBbCc";
  constexpr std::string_view levels = "0000011111zzzzxxxxxxxxx";
  const std::size_t index = letters.find(letter);
  return index == std::string_view::npos ? '\0' : levels[index];
}

/// True if it has a time like #3.2.
bool has_fractional_time(std::string_view text) {
  for (std::size_t at = text.find('#'); at != std::string_view::npos; at = text.find('#', at + 1)) {
    const std::size_t point = text.find_first_not_of("0123456789", at + 1);
    if (point == std::string_view::npos || point == at + 1 || text[point] != '.') continue;
    const std::size_t digit = text.find_first_not_of('0', point + 1);
    if (digit != std::string_view::npos && text[digit] >= '1' && text[digit] <= '9') return true;
  }
  return false;
}

/// Undoes the escapes of a string's value: \040, \x20 and \\.
std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = text.substr(i + 1, 3);
    const auto code = text[i] != '\\' || rest.size() < 3 ? std::nullopt
                      : rest[0] == 'x' ? number_in<unsigned char>(rest.substr(1), 16)
                                       : number_in<unsigned char>(rest, 8);
    if (!code && text[i] == '\\' && rest.find_first_of("\\'\"?") == 0) ++i;
    plain += code ? static_cast<char>(*code) : text[i];
    if (code) i += 3;
  }
  return plain;
}

/// As Python's str() and hex() write it: 0.7, -3 or 0x1f.
std::optional<double> python_number(std::string_view text) {
  const double sign = starts_with(text, "-") ? -1 : 1;
  if (sign < 0) text.remove_prefix(1);
  if (text.empty() || text[0] < '0' || text[0] > '9') return {};
  if (!starts_with(text, "0x")) {
    const auto real = number_in<double>(text);
    return real ? std::optional(sign * *real) : std::nullopt;
  }
  const auto whole = number_in<std::uint64_t>(text.substr(2), 16);
  if (!whole || *whole >> std::numeric_limits<double>::digits != 0) return {};
  return sign * static_cast<double>(*whole);
}

/// In two's complement, and x for NaN. Empty unless it is a whole number that fits.
std::string bits_of_whole(double number, unsigned width) {
  if (std::isnan(number)) return "x";
  const double range = std::ldexp(1, static_cast<int>(std::min(width, 62U)));
  if (number != std::floor(number) || number >= range || number < (width == 1 ? 0 : -range / 2))
    return "";
  std::string bits =
      fmt::format("{:b}", static_cast<std::uint64_t>(static_cast<std::int64_t>(number)));
  if (number >= 0) return bits;
  return width <= bits.size() ? bits.substr(bits.size() - width)
                              : std::string(width - bits.size(), '1') + bits;
}

/// Reads IEEE 1364's value change dump, with the deviations of simulators and logic analysers.
class vcd_reader : public dump_reader {
 public:
  explicit vcd_reader(token_stream words) : words_(std::move(words)) {
    const bool has_fractions = finds_fractions();
    read_header();
    set_time_axis(has_fractions);
  }

  const std::vector<dump_signal>& signals() const override { return signals_; }
  std::vector<std::string> version() const override { return version_; }
  int unit_exponent() const override { return exponent_; }
  std::uint64_t start_time() const override { return start_.value_or(0); }
  std::uint64_t end_time() const override { return time_; }
  std::uint64_t zero_time() const override { return zero_; }
  const std::vector<dump_gap>& gaps() const override { return gaps_; }
  double sample_interval_s() const override { return interval_s_; }

  bool next(dump_change& change) override {
    for (std::string_view word = first_word_.empty() ? words_.next_word()
                                                     : std::exchange(first_word_, {});
         !word.empty(); word = words_.next_word()) {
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
    bool is_real, is_text, is_empty;
    bool has_names = false, has_reals = false;  // so far, and against its $var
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
    std::string_view word = words_.next_word();
    while (!word.empty() && word[0] != '$') word = words_.next_word();
    for (;; word = words_.next_word()) {
      const std::string command = lower_case(word);
      if (command.empty()) words_.truncated("before $enddefinitions");
      if (!signals_.empty() &&
          (is_among(command, {"$dumpvars", "$dumpports"}) || command[0] == '#')) {
        first_word_ = word;
        return;
      }
      if (command[0] != '$') {
        malformed(fmt::format("{} stands where the header needs a command", in_quotes(command)));
      }
      const std::vector<std::string> arguments = command_words();
      if (command == "$enddefinitions") return;
      if (command == "$comment") read_comment(arguments);
      if (command == "$timezero") {
        const auto zero = number_in<std::int64_t>(joined(arguments, ""));
        if (!zero) malformed("$timezero needs a whole number");
        time_zero_ = *zero;
      }
      if (command == "$version") version_ = arguments;
      if (command == "$timescale") read_timescale(replaced(joined(arguments, ""), "\u00b5", "u"));
      if (command == "$scope") enter_scope(arguments.size() > 1 ? arguments[1] + "." : "");
      if (command == "$upscope" && scopes_.size() > 1) scopes_.pop_back();
      if (command == "$var") read_variable(arguments);
    }
  }

  // The unit must be fixed before the first change, so this looks ahead. A pipe allows little.
  bool finds_fractions() {
    if (!words_.can_be_read_again()) return has_fractional_time(words_.peek());
    text_file ahead(words_.path());
    std::string block;
    for (std::size_t bytes = 0; bytes < fraction_search_bytes && ahead.read_into(block);
         block.clear()) {
      if (has_fractional_time(block)) return true;
      bytes += block.size();
    }
    return false;
  }

  /// sigrok's is "Acquisition with 2/8 channels at 24 MHz".
  void read_comment(const std::vector<std::string>& words) {
    if (words.size() != 7 || words[0] != "Acquisition" || words[4] != "at") return;
    try {
      interval_s_ = 1 / parse_sample_rate(words[5] + words[6]);
    } catch (const input_error&) {
      // It is only a comment.
    }
  }

  void set_time_axis(bool has_fractions) {
    if (time_factor_ != 1 && interval_s_ == 0)
      interval_s_ = static_cast<double>(time_factor_) * unit_s();
    takes_fractions_ = has_fractions;
    for (const int finest = std::max(std::min(exponent_ - 3, -12), -15);
         has_fractions && exponent_ > finest && time_factor_ < UINT64_MAX / 10; --exponent_)
      time_factor_ *= 10;
    const std::uint64_t distance = time_zero_ < 0 ? 0 - static_cast<std::uint64_t>(time_zero_)
                                                  : static_cast<std::uint64_t>(time_zero_);
    if (distance > UINT64_MAX / 2 / time_factor_) malformed("$timezero is too far from 0");
    (time_zero_ < 0 ? zero_ : offset_) = distance * time_factor_;
    time_ = offset_;
  }

  void require_within(std::size_t amount, std::size_t limit, const char* what) const {
    if (amount > limit)
      words_.refuse(fmt::format("beyond the limit of {} {}; dump less", limit, what));
  }

  /// A counting pass refuses an oversized header before it fills the memory. A pipe allows none.
  void count_signals_ahead() const {
    if (!words_.can_be_read_again()) return;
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

  void read_variable(std::vector<std::string> arguments) {
    std::optional<unsigned> width =
        arguments.size() < 4 ? std::nullopt : number_in<unsigned>(arguments[1]);
    // An extended VCD gives a vector's range in place of its width.
    const std::vector<std::string> ends = arguments.size() < 4 || arguments[1][0] != '['
                                              ? std::vector<std::string>{}
                                              : split(arguments[1], "[:]");
    if (ends.size() == 2 && number_in<int>(ends[0]) && number_in<int>(ends[1])) {
      width = static_cast<unsigned>(
          std::min<long long>(std::abs(std::stoll(ends[0]) - std::stoll(ends[1])) + 1, UINT_MAX));
      if (arguments.back().back() != ']') arguments.push_back(arguments[1]);
    }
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
    signal.split_off_range();
    signal.path = path_to(signal.name);
    path_bytes_ += signal.path.size();
    require_within(path_bytes_, limits::vcd_all_paths_bytes, "bytes in all paths");
    signal.channel = channel_of_code_.emplace(arguments[2], channels_.size()).first->second;
    if (signal.channel == channels_.size())
      channels_.push_back(
          {signal.width, signal.is_real, lower_case(arguments[0]) == "string", *width == 0});
    // An alias takes its channel's width and type, whatever it declares.
    signal.width = channels_[signal.channel].width;
    signal.is_real = channels_[signal.channel].is_real;
    signal.is_text = channels_[signal.channel].is_text;
    signals_.push_back(std::move(signal));
  }

  void read_time(std::string_view word) {
    const std::size_t point = std::min(word.find('.'), word.size());
    const auto count = number_in<std::uint64_t>(word.substr(1, point - 1));
    const std::string_view decimals = word.substr(point);
    const bool is_whole = decimals.find_first_not_of(".0") == std::string_view::npos;
    if (!count || *count > (UINT64_MAX - offset_) / time_factor_ - (is_whole ? 0 : 1) ||
        decimals.find_first_not_of("0123456789", 1) != std::string_view::npos) {
      malformed(fmt::format("{} is not a time", in_quotes(word)));
    }
    if (!is_whole && !takes_fractions_)
      words_.refuse(
          fmt::format("{} is the first time with a fraction, and comes too late; give the dump a "
                      "finer $timescale",
                      in_quotes(word)));
    const double fraction = is_whole ? 0 : number_in<double>(decimals).value_or(0);
    const std::uint64_t time = offset_ + *count * time_factor_ +
                               static_cast<std::uint64_t>(std::min(
                                   std::round(fraction * static_cast<double>(time_factor_)), 1e19));
    if (time < time_) malformed(fmt::format("time goes back to {}", word));
    time_ = time;
    if (!start_) start_ = time_;
    in_dump_block_ = false;  // some tools never close $dumpvars
  }

  void read_body_command(const std::string& command) {
    if (command == "$end") {
      in_dump_block_ = false;
    } else if (is_among(command, {"$dumpvars", "$dumpall", "$dumpports", "$dumpportsall"})) {
      in_dump_block_ = true;
    } else if (is_among(command, {"$dumpon", "$dumpoff", "$dumpportson", "$dumpportsoff"})) {
      in_dump_block_ = true;
      const bool is_off = !gaps_.empty() && gaps_.back().to == dump_gap::open;
      require_within(gaps_.size(), limits::vcd_gaps, "gaps");
      if (command.back() == 'f' && !is_off) gaps_.push_back({time_});
      if (command.back() == 'n' && is_off) gaps_.back().to = time_;
    } else if (command == "$vcdclose") {
      for (const std::string& each : command_words()) read_time(each);
    } else if (command == "$timescale" || command == "$var") {
      malformed(command + " stands among the values, as if two dumps were joined");
    } else {
      command_words();
    }
  }

  /// False for a value that is skipped.
  bool read_value(std::string_view word, dump_change& change) {
    const char kind = static_cast<char>(word[0] | 0x20);
    const bool is_scalar = kind != 'b' && kind != 'r' && kind != 's' && kind != 'p';
    if (is_scalar && level_of(word[0]) == '\0') {
      malformed(fmt::format("{} is not a value change", in_quotes(word)));
    }
    value_ = is_scalar ? word.substr(0, 1) : word.substr(1);
    // A port's value is followed by the strengths of its 0 and its 1.
    for (int i = 0; kind == 'p' && i < 2; ++i) words_.next_word();
    code_ = is_scalar && word.size() > 1 ? word.substr(1) : words_.next_word();
    if (code_.empty()) words_.truncated("in the middle of a value change");
    const auto found = channel_of_code_.find(code_);
    if (found == channel_of_code_.end()) {
      malformed(fmt::format("no $var has the code {}", in_quotes(code_)));
    }

    channel& target = channels_[found->second];
    change = {time_, found->second, {}, 0};
    if (kind == 's' || target.is_text) return read_string(target, change);
    if (kind == 'r') {
      // A tool that runs in a German locale, say, prints a decimal comma.
      std::replace(value_.begin(), value_.end(), ',', '.');
      const auto real = number_in<double>(value_.substr(starts_with(value_, "+") ? 1 : 0));
      if (!real) malformed(fmt::format("{} is not a real number", in_quotes(value_)));
      take_number(*real, target, change);
      return true;
    }
    if (value_.empty() && target.is_empty) return false;
    if (value_.empty()) value_ = "x";
    if (kind == 'b') undo_python_form(target.is_real ? 64 : target.width);
    std::transform(value_.begin(), value_.end(), value_.begin(),
                   kind == 'p' ? port_level_of : level_of);
    if (!target.is_real) {
      change.bits = left_extended(target.width);
      return true;
    }
    // $dumpoff writes x for reals too.
    if (value_.find_first_not_of("01") != std::string::npos) return false;
    // More bits than a real holds could be its own encoding.
    const auto whole = number_in<std::uint64_t>(value_, 2);
    if (whole && *whole >> std::numeric_limits<double>::digits == 0) {
      change.real = static_cast<double>(*whole);
    } else {
      change.text = value_;
    }
    return true;
  }

  /// MyHDL declares all but bits as reals, and writes their numbers and names as strings.
  bool read_string(channel& target, dump_change& change) {
    value_ = unescaped(value_);
    if (!target.is_text && !target.has_names) {
      if (value_ == "x" || value_ == "z") {
        if (!target.is_real) change.bits = left_extended(target.width);
        return !target.is_real;
      }
      // On a vector, 10 could be two or ten.
      const std::optional<double> number = python_number(value_);
      if (number &&
          (target.is_real || target.width == 1 || value_.size() == 1 || contains(value_, "0x"))) {
        take_number(*number, target, change);
        return true;
      }
      target.has_names = !number;
    }
    change.text = value_;
    return true;
  }

  /// A wire takes a whole number as its bits. Any other is a voltage on one bit, and text on more.
  void take_number(double number, channel& target, dump_change& change) {
    if (!target.is_real && !target.has_reals) {
      if (std::string bits = bits_of_whole(number, target.width); !bits.empty()) {
        value_ = std::move(bits);
        change.bits = left_extended(target.width);
        return;
      }
    }
    target.has_reals = true;
    change.real = number;
    if (!target.is_real && target.width > 1) change.text = value_;
  }

  /// Python's bin() gives "0b101" and "-0b101".
  void undo_python_form(unsigned width) {
    if (value_.size() < 3 || (value_[1] != 'b' && value_[2] != 'b')) return;
    if (starts_with(value_, "0b")) value_.erase(0, 2);
    if (!starts_with(value_, "-0b") || value_.size() == 3) return;
    value_.erase(0, 3);
    value_.insert(0, width - std::min<std::size_t>(value_.size(), width), '0');
    const std::size_t lowest = value_.rfind('1');
    for (std::size_t i = 0; lowest != std::string::npos && i < lowest; ++i) value_[i] ^= 1;
  }

  std::string_view left_extended(unsigned width) {
    if (value_.find('\0') != std::string::npos) {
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
  std::string_view first_word_;  // of the values, where no $enddefinitions came before it
  std::int64_t time_zero_ = 0;   // as written
  std::uint64_t zero_ = 0, offset_ = 0;
  bool takes_fractions_ = false;
  double interval_s_ = 0;
  std::vector<dump_gap> gaps_;
  std::string value_;
  std::string code_;
};

}  // namespace

std::unique_ptr<dump_reader> read_vcd(token_stream words) {
  return std::make_unique<vcd_reader>(std::move(words));
}

}  // namespace afesim
