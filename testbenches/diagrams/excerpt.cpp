#include "testbenches/diagrams/excerpt.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

using signal_list = std::vector<const dump_signal*>;

constexpr std::size_t context_before = 1 << 15;  // changes of each signal
constexpr std::size_t context_after = 1 << 17;   // changes of the whole dump
constexpr std::size_t max_suggestions = 3;
constexpr std::size_t max_listed_paths = 6;

bool is_pattern(const std::string& name) {
  return contains(name, "*");
}

/// The best matches: a whole path beats a path's end, and the exact case beats any other.
signal_list signals_named(const std::vector<dump_signal>& signals, const std::string& name) {
  signal_list best;
  std::set<std::size_t> channels;
  int best_rank = 0;
  for (const dump_signal& signal : signals) {
    if (!names_path(name, signal.path)) continue;
    const std::size_t tail = signal.path.size() - std::min(name.size(), signal.path.size());
    const int rank = is_pattern(name) || signal.path.substr(tail) != name ? 0 : (tail == 0 ? 2 : 1);
    if (rank > best_rank) {
      best.clear();
      channels.clear();
      best_rank = rank;
    }
    if (rank == best_rank && channels.insert(signal.channel).second) best.push_back(&signal);
  }
  if (!best.empty()) return best;
  for (const dump_signal& signal : signals) {
    if (signal.is_also_named(name)) best.push_back(&signal);
  }
  return best;
}

[[noreturn]] void throw_unknown(const std::vector<dump_signal>& signals, const std::string& name) {
  std::vector<std::string> names;
  names.reserve(signals.size());
  for (const dump_signal& signal : signals) {
    names.push_back(name.find('.') == std::string::npos ? signal.name : signal.path);
  }
  std::vector<std::string> near;
  while (near.size() < max_suggestions && !names.empty()) {
    near.push_back(nearest(name, names));
    names.erase(std::remove(names.begin(), names.end(), near.back()), names.end());
  }
  throw input_error(fmt::format(
      "no signal is named {}; {}", in_quotes(name),
      near.empty() ? "there are none at all" : "did you mean " + joined(near, " or ") + "?"));
}

[[noreturn]] void throw_ambiguous(const std::vector<signal_slice>& found, const std::string& name) {
  std::vector<std::string> paths;
  for (std::size_t i = 0; i < std::min(found.size(), max_listed_paths); ++i) {
    paths.push_back(found[i].path);
  }
  throw input_error(fmt::format("{} could be {}{}; give more of its path", in_quotes(name),
                                joined(paths, " or "),
                                found.size() > max_listed_paths ? " ..." : ""));
}

/// `indexes` is "[7]" or "[7:4]".
signal_slice bits_of(const dump_signal& signal, const std::string& indexes) {
  std::vector<unsigned> positions;
  for (const std::string& word : split(indexes, "[:]")) {
    const std::optional<unsigned> index = number_in<unsigned>(word);
    const std::optional<unsigned> position = index ? signal.position_of_bit(*index) : std::nullopt;
    if (!position) {
      throw input_error(fmt::format("{} has no bit {}; 'afesim inspect' gives its width",
                                    signal.path, in_quotes(word)));
    }
    positions.push_back(*position);
  }
  if (positions.empty() || positions.size() > 2 || positions.front() < positions.back()) {
    throw input_error(fmt::format("{} is no range of {}; write [BIT] or [LEFT:RIGHT]",
                                  in_quotes(indexes), signal.path));
  }
  return {signal.path + indexes, signal.channel, signal.width - 1 - positions.front(),
          positions.front() - positions.back() + 1};
}

std::string plain_text(std::string_view bits, double real) {
  if (bits.empty()) return fmt::format("{}", real);
  return value_text(bits, bits.size() > 64 ? radix::hex : radix::dec);
}

wave as_texts(const wave& values) {
  wave texts(wave::text_bits);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values.is_known(i)) {
      texts.set_text(values.time_s(i),
                     plain_text(values.bits(i), values.is_real() ? values.real(i) : 0));
    } else {
      texts.set(values.time_s(i), std::string(wave::text_bits, 'x'), 0);
    }
  }
  return texts;
}

/// Reads a dump's changes one by one into the waves of some slices.
class slice_reader {
 public:
  slice_reader(dump_reader& dump, const std::vector<signal_slice>& slices)
      : dump_(dump), slices_(slices), by_channel_(dump.signals().size()) {
    for (const signal_slice& each : slices) {
      by_channel_.at(each.channel).push_back(waves.size());
      waves.emplace_back(each.width);
    }
  }

  /// Moves on to the next change, without applying it.
  bool advance() {
    const std::uint64_t before = change_.time;
    if (!dump_.next(change_)) return false;
    if (change_.time != before) time_s_ = dump_.seconds(change_.time);
    return true;
  }
  double time_s() const { return time_s_; }
  const std::vector<std::size_t>& affected() const { return by_channel_[change_.channel]; }

  void apply(std::size_t index) {
    const signal_slice& part = slices_[index];
    const double time_s = change_.time == dump_.start_time() ? -endless_s : time_s_;
    wave& values = waves[index];
    const bool has_declared_kind = !change_.text && change_.bits.empty() == (part.width == 0);
    if (has_declared_kind && !values.has_texts())
      return values.set(time_s, change_.bits.substr(part.first_bit, part.width), change_.real);
    // A VCD may give a signal values of another kind than it declares. Text can show them all.
    if (!part.is_text && !values.has_texts()) values = as_texts(values);
    values.set_text(time_s,
                    change_.text
                        ? std::string(*change_.text)
                        : plain_text(change_.bits.substr(
                                         std::min<std::size_t>(part.first_bit, change_.bits.size()),
                                         part.width),
                                     change_.real));
  }

  std::vector<wave> waves;

 private:
  dump_reader& dump_;
  const std::vector<signal_slice>& slices_;
  std::vector<std::vector<std::size_t>> by_channel_;
  dump_change change_;
  double time_s_ = 0;
};

std::string span_text(const dump_reader& dump) {
  return fmt::format("the trace spans {} to {}",
                     quantity_text(dump.seconds(dump.start_time()), "s"),
                     quantity_text(dump.seconds(dump.end_time()), "s"));
}

/// A value that comes at the dump's very end needs some width to show. It gets one sample, or else
/// as long as the step before it.
double last_value_width_s(const dump_reader& dump, const std::vector<wave>& waves) {
  const double end_s = dump.seconds(dump.end_time());
  double before_s = dump.seconds(dump.start_time());
  bool is_needed = before_s == end_s;
  for (const wave& values : waves) {
    std::size_t last = values.size() - 1;
    // A table's voltage is a line to its last sample.
    if (values.is_real() && dump.table() != nullptr) continue;
    if (values.time_s(last) == end_s) {
      is_needed |= !values.is_real() || values.real(last) != values.real(last - 1);
      --last;
    }
    before_s = std::max(before_s, values.time_s(last));
  }
  if (!is_needed) return 0;
  return dump.sample_interval_s() > 0 ? dump.sample_interval_s() : end_s - before_s;
}

void read_context_after(slice_reader& reader, const std::vector<signal_slice>& slices) {
  if (std::none_of(slices.begin(), slices.end(),
                   [](const signal_slice& each) { return each.with_context; }))
    return;
  try {
    std::size_t count = 0;
    do {
      for (const std::size_t i : reader.affected()) {
        if (slices[i].with_context) reader.apply(i);
      }
    } while (++count < context_after && reader.advance());
  } catch (const input_error&) {
    // An error in the dump after the window does not affect the diagram.
  }
}

}  // namespace

std::vector<signal_slice> find_slices(const std::vector<dump_signal>& signals,
                                      const std::string& name) {
  std::vector<signal_slice> found;
  for (const dump_signal* signal : signals_named(signals, name)) {
    found.push_back({signal->path, signal->channel, 0,
                     signal->is_text ? wave::text_bits : (signal->is_real ? 0 : signal->width),
                     false, signal->is_text});
  }
  const std::size_t bracket = name.rfind('[');
  if (found.empty() && bracket != std::string::npos && name.back() == ']') {
    for (const dump_signal* signal : signals_named(signals, name.substr(0, bracket))) {
      found.push_back(bits_of(*signal, name.substr(bracket)));
    }
  }
  if (found.empty()) throw_unknown(signals, name);
  if (found.size() > 1 && !is_pattern(name)) throw_ambiguous(found, name);
  return found;
}

signal_slice find_slice(const std::vector<dump_signal>& signals, const std::string& name) {
  const std::vector<signal_slice> found = find_slices(signals, name);
  if (found.size() > 1) throw_ambiguous(found, name);
  return found.front();
}

double find_trigger(dump_reader& dump, const std::vector<edge>& edges) {
  std::vector<signal_slice> slices;
  for (const edge& each : edges) {
    slices.push_back(find_slice(dump.signals(), each.signal));
    each.require_possible_on(wave(slices.back().width));
  }
  slice_reader reader(dump, slices);
  std::size_t step = 0;
  int seen = 0;
  for (double now_s = 0;;) {
    const bool more = reader.advance();
    // An edge counts only when time moves on, as a later value at the same time may undo it.
    if (!more || reader.time_s() != now_s) {
      const wave& values = reader.waves[step];
      const std::size_t last = values.size() - 1;
      if (values.time_s(last) == now_s && edges[step].happens_at(values, last) &&
          ++seen == edges[step].ordinal) {
        if (++step == edges.size()) return now_s;
        seen = 0;
      }
      now_s = reader.time_s();
    }
    if (!more) break;
    for (const std::size_t i : reader.affected()) {
      reader.apply(i);
      reader.waves[i].keep_last(2);
    }
  }
  throw input_error(fmt::format("the trigger {} never comes: there are {} such edges, and {}",
                                in_quotes(edges[step].text), seen, span_text(dump)));
}

excerpt read_excerpt(dump_reader& dump, const std::vector<signal_slice>& slices, double from_s,
                     double to_s) {
  slice_reader reader(dump, slices);
  bool more = reader.advance();
  for (; more && reader.time_s() <= to_s; more = reader.advance()) {
    for (const std::size_t i : reader.affected()) {
      reader.apply(i);
      if (reader.time_s() < from_s) {
        reader.waves[i].keep_last(slices[i].with_context ? context_before : 2);
      }
    }
  }
  from_s = std::max(from_s, dump.seconds(dump.start_time()));
  to_s = std::min(
      to_s, dump.seconds(dump.end_time()) + (more ? 0 : last_value_width_s(dump, reader.waves)));
  if (from_s >= to_s) {
    while (more) more = reader.advance();
    throw input_error(
        fmt::format("the window is empty: {}; choose times within that", span_text(dump)));
  }
  if (more) read_context_after(reader, slices);
  return {from_s, to_s, std::move(reader.waves)};
}

}  // namespace afesim
