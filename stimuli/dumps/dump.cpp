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

std::unique_ptr<dump_reader> open_any(const std::filesystem::path& file, const dump_hints& hints) {
  const auto refuse = [&](const std::string& cause) {
    throw input_error(file.string() + ": " + cause);
  };

  byte_file bytes(file);
  const std::string magic(bytes.peek(32));
  if (starts_with(magic, "GHDLwave"))
    refuse("a GHW file; run GHDL with --fst=waves.fst in place of --wave");
  if (starts_with(magic, "<SALEAE>")) refuse("Saleae's binary export; export the capture as CSV");
  if (starts_with(magic, "RIFF") || starts_with(magic, "fLaC"))
    refuse("a WAV or FLAC file; play recorded video with 'afesim run --set source.recording=FILE'");
  if (looks_like_fst(magic)) {
    if (bytes.is_gzipped() || !std::filesystem::is_regular_file(file))
      refuse("an FST cannot be read from gzip or a pipe; save it as a plain file");
    return read_fst(file);
  }
  if (looks_like_binary_raw(bytes)) return dump_of(read_binary_raw(file, bytes, hints.step));

  token_stream text(file, std::move(bytes));
  const std::string start = lower_case(trimmed(text.peek()));
  if (start.empty()) text.refuse("the file is empty; export it again");
  if (!looks_like_vcd(start) && looks_like_spice_raw(start))
    return dump_of(read_spice_raw(text, hints.step));

  if (looks_like_vcd(start)) return read_vcd(std::move(text));
  if (starts_with(start, "pk\3\4")) {
    text.refuse("a zip archive, such as a workbook or an analyser's session; export it as CSV");
  }
  if (start.find('\0') != std::string::npos) {
    text.refuse("not a text file; export the waveforms as VCD, FST or CSV");
  }
  return dump_of(read_csv(text, hints));
}

}  // namespace

void dump_signal::split_off_range() {
  const std::string_view whole = name;
  const std::size_t bracket = whole.rfind('[');
  const std::size_t colon = whole.find(':', bracket);
  if (bracket == 0 || colon == std::string_view::npos || whole.back() != ']') return;
  const auto left = number_in<int>(whole.substr(bracket + 1, colon - bracket - 1));
  const auto right = number_in<int>(whole.substr(colon + 1, whole.size() - colon - 2));
  if (!left || !right) return;
  rightmost_index = *right;
  ascending = *left < *right;
  name.erase(bracket);
}

bool dump_signal::is_also_named(std::string_view wanted) const {
  return std::any_of(other_names.begin(), other_names.end(),
                     [&](const std::string& each) { return matches(wanted, each); });
}

double dump_reader::resolution_s(std::optional<double> given_rate_hz) const {
  const bool is_stated = table() != nullptr
                             ? table()->interval_source != sample_table::source::spacing
                             : sample_interval_s() > 0;
  return is_stated || !given_rate_hz ? sample_interval_s() : 1 / *given_rate_hz;
}

double dump_reader::unit_s() const {
  return times_ten_to(1, unit_exponent());
}

double dump_reader::seconds(std::uint64_t time) const {
  const std::uint64_t zero = zero_time();
  const auto distance = static_cast<double>(time < zero ? zero - time : time - zero);
  return times_ten_to(time < zero ? -distance : distance, unit_exponent());
}

std::unique_ptr<dump_reader> open_dump(const std::filesystem::path& file, const dump_hints& hints) {
  return with_bits_joined(open_any(file, hints));
}

}  // namespace afesim
