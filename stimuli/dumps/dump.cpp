#include "stimuli/dumps/dump.hpp"

#include <algorithm>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// Some tools print a line of their own before the header.
bool looks_like_vcd(std::string_view start) {
  return starts_with(start, "$") || contains(start, "\n$timescale") || contains(start, "\n$var ");
}

bool looks_like_spice_raw(std::string_view start) {
  return starts_with(start, "plotname:") || contains(start, "\nplotname:");
}

}  // namespace

bool dump_reader::is_named(const dump_signal& signal, const std::string& name) const {
  if (table() == nullptr) return names_path(name, signal.path);
  const sample_table::column& column = table()->columns[signal.channel];
  const auto is_meant = [&](const std::string& each) { return matches(name, each); };
  // SPICE calls the voltage of a node "v(node)".
  return is_meant(column.name) || matches("v(" + name + ")", column.name) ||
         std::any_of(column.other_names.begin(), column.other_names.end(), is_meant);
}

double dump_reader::unit_s() const {
  return times_ten_to(1, unit_exponent());
}

double dump_reader::seconds(std::uint64_t time) const {
  const std::uint64_t zero = zero_time();
  const auto distance = static_cast<double>(time < zero ? zero - time : time - zero);
  return times_ten_to(time < zero ? -distance : distance, unit_exponent());
}

std::unique_ptr<dump_reader> open_dump(const std::filesystem::path& file,
                                       std::optional<double> sample_rate_hz,
                                       table_reading /*reading*/) {
  token_stream text(file);
  const std::string start = lower_case(trimmed(text.peek()));
  if (start.empty()) text.refuse("the file is empty; export it again");
  if (looks_like_vcd(start)) return read_vcd(std::move(text));
  if (looks_like_spice_raw(start)) return dump_of(read_spice_raw(text));
  if (starts_with(start, "pk\3\4")) {
    text.refuse("a zip archive, such as a workbook or an analyser's session; export it as CSV");
  }
  if (start.find('\0') != std::string::npos) {
    text.refuse("not a text file; export the waveforms as VCD or CSV");
  }
  return dump_of(read_csv(text, sample_rate_hz));
}

}  // namespace afesim
