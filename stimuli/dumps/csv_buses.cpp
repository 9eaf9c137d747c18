// Decides which of a table's columns are logic or text, and in which radix.

#include <algorithm>
#include <cctype>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/dumps/csv_survey.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// Takes "[7:0]" or "[7..0]" from the end of a name, and leaves it there in the first form.
std::optional<unsigned> width_in(std::string& name) {
  const std::size_t open = name.rfind('[');
  if (open == std::string::npos || open == 0 || name.back() != ']') return {};
  const std::vector<std::string> ends = split(replaced(name.substr(open), "..", ":"), "[:]");
  if (ends.size() != 2 || !number_in<short>(ends[0]) || !number_in<short>(ends[1])) return {};
  name = fmt::format("{}[{}:{}]", trimmed(name.substr(0, open)), ends[0], ends[1]);
  return std::abs(std::stoi(ends[0]) - std::stoi(ends[1])) + 1;
}

/// Vivado writes u_cap/pixel, and SignalTap capture:u_cap|pixel.
void split_off_scope(column& each, std::string name, char mark) {
  for (std::size_t end = 0; (end = name.find(mark)) != std::string::npos && end + 1 < name.size();
       name.erase(0, end + 1)) {
    const std::string part = name.substr(0, end);
    each.scope += part.substr(mark == '|' ? part.rfind(':') + 1 : 0) + ".";
  }
  each.parsed_title = heading("");
  each.parsed_title.name = name;
}

/// True for the name of a value, which an on-chip analyser shows in place of its number.
bool is_state_name(const cells& row, std::size_t index) {
  const std::string_view cell = row[index];
  if (cell.empty() || std::isalpha(static_cast<unsigned char>(cell[0])) == 0 || is_unknown(cell))
    return false;
  // ADD could be hex. But Vivado quotes only names, and writes hex in lower case.
  const bool is_quoted = index > 0 && !row[0].empty() && *(cell.data() - 1) == '"' &&
                         *(row[0].data() + row[0].size()) != '"';
  return (is_quoted && cell.find_first_of("ABCDEF") != std::string_view::npos) ||
         (bits_in(cell, {16}).empty() && marked_radix(cell) == 0);
}

std::string radix_name(unsigned base) {
  return base == 16 ? "hex" : (base == 10 ? "decimal" : (base == 8 ? "octal" : "binary"));
}

/// A column, with what its heading says and its cells show.
struct surveyed_column {
  column source;
  bool has_numbers = false;  ///< in the head
  std::string name = {};
  std::optional<unsigned> base = {}, width = {};
  cell_survey seen{std::nullopt};
  bool is_counter = false;  ///< of an on-chip analyser's samples
  bool has_names = false;
};

class bus_finder {
 public:
  bus_finder(layout& format, const std::vector<line>& head, const token_stream& file)
      : format_(format), head_(head), file_(file), tool_(format.metadata.tool) {
    if (matches("sample in buffer", format.columns.front().title)) tool_ = notes::maker::vivado;
    if (matches("time unit:*", format.columns.front().title)) tool_ = notes::maker::signaltap;
  }

  void find(const cells& radixes) {
    for (const column& each : format_.columns) add(each, true, radixes);
    for (const column& each : format_.skipped) add(each, false, radixes);
    std::sort(all_.begin(), all_.end(), [](const auto& one, const auto& other) {
      return one.source.index < other.source.index;
    });
    survey_head();
    survey_rest();
    for (surveyed_column& each : all_) decide(each);
    sort_out();
  }

 private:
  bool is_on_chip() const {
    return tool_ == notes::maker::vivado || tool_ == notes::maker::signaltap;
  }

  void add(const column& source, bool has_numbers, const cells& radixes) {
    surveyed_column& added = all_.emplace_back(surveyed_column{source, has_numbers, source.title});
    if (!has_numbers) added.source.parsed_title = heading(source.title);
    added.is_counter = is_on_chip() && (source.index == format_.columns.front().index ||
                                        matches("sample in window", source.title));
    if (source.index < radixes.size() && !radixes[source.index].empty())
      added.base = parse_radix(radixes[source.index]).value_or(text_radix);
    if (const auto noted = format_.metadata.radixes.find(source.title);
        noted != format_.metadata.radixes.end())
      added.base = noted->second;
    const std::string& mark = added.source.parsed_title.unknown_unit;
    if (mark.size() > 2 && added.name.size() > mark.size()) {
      if (const auto own = parse_radix(mark.substr(1, mark.size() - 2))) {
        added.base = own;
        added.name = trimmed(source.title.substr(0, added.name.size() - mark.size()));
      }
    }
    added.width = width_in(added.name);
    added.seen = cell_survey(added.width);
  }

  bool split_sample(std::string_view text) {
    split_line(text, format_.separator, row_);
    return !starts_with(row_[0], "#");
  }

  void survey_head() {
    for (std::size_t i = format_.first_sample; i < head_.size(); ++i) {
      if (!split_sample(head_[i].text)) continue;
      for (surveyed_column& each : all_) {
        if (each.source.index >= row_.size()) break;
        const std::string_view cell = row_[each.source.index];
        if (!each.seen.has_known())
          each.source.has_clock_times = parse_clock_time(cell).has_value();
        each.has_names |= is_on_chip() && is_state_name(row_, each.source.index);
        each.seen.take(cell);
      }
    }
  }

  /// True if later cells could change how a column is read.
  bool is_open(const surveyed_column& each) const {
    if (each.is_counter || each.has_names || each.base == text_radix) return false;
    if (is_on_chip()) return true;
    if (each.base) return !each.seen.has_known();
    return each.seen.has_only(logic_letters) &&
           (each.width || looks_like_bus(each) ||
            (each.seen.length() > 1 && each.seen.has_only("01")));
  }

  void survey_rest() {
    std::vector<surveyed_column*> open;
    for (surveyed_column& each : all_) {
      if (is_open(each)) open.push_back(&each);
    }
    if (open.empty() || !file_.can_be_read_again()) return;
    count_rows_ahead(file_, format_);
    token_stream ahead(file_.path());
    while (const std::optional<std::string_view> text = ahead.next_line()) {
      if (ahead.line_number() <= file_.line_number() || !split_sample(*text)) continue;
      for (surveyed_column* each : open) {
        if (each->source.index >= row_.size()) break;
        const std::string_view cell = row_[each->source.index];
        each->has_names |= is_on_chip() && is_state_name(row_, each->source.index);
        // A damaged cell is left for the row's reader, which names its line.
        if (has_only(cell, logic_letters) || is_number(cell)) each->seen.take(cell);
      }
    }
  }

  /// For a column that only its cells could show to be a bus.
  bool looks_like_bus(const surveyed_column& each) const {
    const cell_survey& seen = each.seen;
    if (each.source.parsed_title.stated_unit || each.source.parsed_title.may_name_time)
      return false;
    // Labels such as D0 and D1 are no bus.
    if (seen.mark() != 0) return seen.radixes(tool_).size() == 1;
    if (is_padded_binary(seen)) return true;
    // "1e3", "2A" and "10f" are numbers too.
    if (seen.has_only(hex_letters) && seen.has_any("abcdefABCDEF"))
      return seen.has_whole_number() && (seen.is_padded() || !seen.has_only_numbers());
    if (!seen.has_only(decimal_digits)) return false;
    if (tool_ == notes::maker::digilent)
      return (seen.has_known() || seen.has_unknown()) && !seen.is_padded();
    return seen.has_unknown() &&
           (!seen.has_known() || !seen.has_only("01") || seen.depends_on_radix());
  }

  /// 00 and 01 alone are one bit.
  static bool is_padded_binary(const cell_survey& seen) {
    return seen.is_padded() && seen.has_only(binary_letters) &&
           (seen.length() > 2 || seen.depends_on_radix());
  }

  bus_format format_shown_by(const surveyed_column& each) const {
    const cell_survey& seen = each.seen;
    if (!each.width && seen.mark() == 0 && is_padded_binary(seen)) return {2};
    const std::vector<unsigned> bases = seen.radixes(tool_);
    // The row's reader names the cell that does not fit.
    if (bases.empty()) return {seen.has_any("abcdefABCDEF") ? 16U : 0U, each.width};
    if (bases.size() == 1) return {bases[0], each.width};
    // WaveForms marks every radix but decimal.
    if (tool_ == notes::maker::digilent && bases[0] == 10 && !seen.is_padded())
      return {0, each.width};
    if (!seen.depends_on_radix()) return {bases[0] == 10 ? 0 : bases[0], each.width, true};
    std::vector<unsigned> listed = bases;
    std::sort(listed.rbegin(), listed.rend());
    const auto as_mark = [](unsigned base) { return "[" + radix_name(base).substr(0, 3) + "]"; };
    file_.refuse_at(
        head_[format_.first_sample].number,
        fmt::format("{} could be {}; add {} to its heading", series{each.source}.label(),
                    joined(listed, " or ", radix_name), joined(listed, " or ", as_mark)));
  }

  void decide(surveyed_column& each) const {
    column& source = each.source;
    const cell_survey& seen = each.seen;
    if (source.has_clock_times || each.is_counter) return;
    const bool is_logic = seen.has_only(logic_letters) && (seen.has_known() || seen.has_unknown());
    if (each.has_names) {
      source.is_text = true;
    } else if (each.base == text_radix) {
      // Vivado shows a fixed-point probe as a real.
      source.is_text = !(seen.has_only_numbers() && seen.has_any("."));
      if (!source.is_text && each.width) each.name.erase(each.name.rfind('['));
    } else if (each.base) {
      if (*each.base == 10 ? is_logic && (each.width || !seen.has_any("-"))
                           : is_logic || seen.has_whole_number())
        source.bus = {*each.base == 16 && seen.mark() == 16 ? 0 : *each.base, each.width};
    } else if (each.width ? is_logic : looks_like_bus(each)) {
      source.bus = format_shown_by(each);
    }
    if (source.bus || source.is_text || is_on_chip())
      split_off_scope(source, each.name,
                      !is_on_chip() ? '\n' : (tool_ == notes::maker::vivado ? '/' : '|'));
  }

  void sort_out() {
    const auto is_read = [](const surveyed_column& each) {
      return each.has_numbers || each.source.bus || each.source.is_text;
    };
    // Clock times are the axis only where nothing else is.
    const auto is_axis = [&](const surveyed_column& each) {
      const heading& title = each.source.parsed_title;
      return is_read(each) && !each.source.has_clock_times &&
             (title.names_time || title.is(dimension::seconds) ||
              (title.may_name_time && !each.source.bus));
    };
    bool has_axis = format_.metadata.interval_s || std::any_of(all_.begin(), all_.end(), is_axis);
    auto left = std::count_if(all_.begin(), all_.end(), is_read);
    format_.metadata.tool = tool_;
    format_.columns.clear();
    format_.skipped.clear();
    for (const surveyed_column& each : all_) {
      const column& source = each.source;
      const bool is_remark =
          !source.bus && !source.is_text && !source.has_clock_times && !each.seen.has_number();
      const bool is_dropped =
          is_read(each) && left > 1 &&
          (is_remark || (source.has_clock_times && std::exchange(has_axis, true)));
      if (is_dropped) --left;
      if (is_read(each) && !is_dropped) {
        format_.columns.push_back(source);
      } else if (!source.title.empty()) {
        format_.skipped.push_back(source);
      }
    }
  }

  layout& format_;
  const std::vector<line>& head_;
  const token_stream& file_;
  notes::maker tool_;
  std::vector<surveyed_column> all_;
  cells row_;
};

}  // namespace

void find_buses(layout& format, const std::vector<line>& head, const cells& radixes,
                const token_stream& file) {
  bus_finder(format, head, file).find(radixes);
}

}  // namespace afesim::csv
