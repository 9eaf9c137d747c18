// The binary form of a raw file. Its header is the ASCII form's, and LTspice writes that in UTF-16.
// The values are little-endian doubles, but LTspice's are floats, apart from the time.

#include <algorithm>

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>

#include "stimuli/dumps/spice.hpp"

namespace afesim {

namespace {

/// The bytes of a header, up to and with its line "Binary:"; 0 if there is none.
std::size_t binary_header_bytes(byte_file& bytes) {
  const std::string_view first = bytes.peek(64);
  const std::size_t letter = first.size() > 3 && first[3] == '\0' ? 2 : 1;
  const auto narrowed = [letter](std::string_view raw) {
    std::string text;
    for (std::size_t i = 0; i + letter <= raw.size(); i += letter) text += raw[i];
    return lower_case(text);
  };
  const std::string start = narrowed(first);
  if (!contains(start.substr(0, 12), "title:") && !contains(start.substr(0, 12), "plotname:"))
    return 0;
  for (std::size_t size = 1 << 12; size <= 2 * limits::token_bytes; size *= 4) {
    const std::string text = narrowed(bytes.peek(size));
    const std::size_t mark = text.find("\nbinary:"), end = text.find('\n', mark + 1);
    if (text.find("\nvalues:") < mark) return 0;
    if (mark != std::string::npos && end != std::string::npos) return (end + 1) * letter;
  }
  return 0;
}

class point_reader {
 public:
  point_reader(byte_file& bytes, const token_stream& place, const spice::plot_header& plot)
      : bytes_(bytes), place_(place), plot_(plot) {}

  void read(spice::run_picker& runs) {
    if (plot_.has_flag("fastaccess")) return read_by_variable(runs);
    for (std::size_t point = 0; point < plot_.point_count; ++point) {
      const bool is_kept = runs.take_time(next(0));
      for (std::size_t variable = 1; variable < plot_.variables.size(); ++variable) {
        const double value = next(variable);
        if (is_kept) runs.take_value(variable, value);
      }
    }
  }

  void skip() {
    require_table_fits(place_, plot_.point_count, std::max<std::size_t>(plot_.variables.size(), 1));
    for (std::size_t i = 0; i < plot_.point_count * plot_.variables.size(); ++i)
      take(plot_.has_flag("complex") ? 16 : size_of(i % plot_.variables.size()));
  }

 private:
  void read_by_variable(spice::run_picker& runs) {
    std::size_t first = plot_.point_count, end = 0;
    for (std::size_t point = 0; point < plot_.point_count; ++point) {
      if (runs.take_time(next(0))) first = std::min(first, point), end = point + 1;
    }
    for (std::size_t variable = 1; variable < plot_.variables.size(); ++variable) {
      for (std::size_t point = 0; point < plot_.point_count; ++point) {
        const double value = next(variable);
        if (point >= first && point < end) runs.take_value(variable, value);
      }
    }
  }

  std::size_t size_of(std::size_t variable) const { return variable != 0 && has_floats_ ? 4 : 8; }

  const unsigned char* take(std::size_t count) {
    const std::string_view got = bytes_.take(count);
    if (got.size() == count) return reinterpret_cast<const unsigned char*>(got.data());
    if (!bytes_.error().empty()) place_.refuse(bytes_.error());
    place_.truncated(fmt::format("before the last of its {} points", plot_.point_count));
  }

  double next(std::size_t variable) {
    using boost::endian::endian_load;
    constexpr auto little = boost::endian::order::little;
    return size_of(variable) == 4 ? endian_load<float, 4, little>(take(4))
                                  : endian_load<double, 8, little>(take(8));
  }

  byte_file& bytes_;
  const token_stream& place_;
  const spice::plot_header& plot_;
  bool has_floats_ = plot_.is_ltspice && !plot_.has_flag("double");
};

}  // namespace

bool looks_like_binary_raw(byte_file& bytes) {
  return binary_header_bytes(bytes) != 0;
}

sample_table read_binary_raw(const std::filesystem::path& file, byte_file& bytes,
                             std::optional<unsigned> step) {
  const token_stream place(file, byte_file::holding(""), token_stream::origin::conversion);
  spice::run_picker runs(step);
  while (const std::size_t size = binary_header_bytes(bytes)) {
    const std::string head(bytes.take(size));
    token_stream text(file, byte_file::holding(head), token_stream::origin::head);
    spice::plot_header plot = spice::next_header(text).value_or(spice::plot_header{});
    plot.is_ltspice |= head[3] == '\0';
    point_reader points(bytes, place, plot);
    runs.begin(plot, place) ? points.read(runs) : points.skip();
  }
  if (!bytes.error().empty()) place.refuse(bytes.error());
  if (bytes.peek(4).find_first_not_of(std::string_view("\0\r\n", 3)) != std::string_view::npos ||
      bytes.peek(4).size() == 4)
    place.refuse("it has more data than its header gives points for; did the simulation finish?");
  return runs.finish(place);
}

}  // namespace afesim
