#pragma once

// The one owner of time on a chip's pixel path. docs/architecture.md has the picture.
//
// A clock_source gives the engine its edges. The engine gathers them into runs in which nothing
// else changes, hands each run to the chip's pixel_arithmetic, and takes the words to the pins and
// the line socket. Where the pins are watched it works at each edge, and ahead of it if the inputs
// allow. Where they are not, it works behind the clock, with no event for an edge.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "afesim/pins.hpp"

#include "models/core/batch.hpp"
#include "models/core/checker.hpp"
#include "models/core/history.hpp"
#include "models/core/output_stage.hpp"
#include "models/core/pin_reader.hpp"
#include "models/core/process.hpp"
#include "tlm/src/line_sender.hpp"

namespace afesim {

/// Clock edges in time order, between which nothing else changes. At most `batch_size`.
struct edge_run {
  const ticks* times;
  const std::uint8_t*
      levels;  ///< after each edge, a bit for each of a clock_pins' pins, if that is the source
  std::size_t count;
  std::size_t first;  ///< where these edges begin in the run that sample() was given
  checker& checks;

  /// Calls take(i) for each edge. What it reports carries that edge's time.
  template <class Take>
  void for_each(Take take) const {
    for (std::size_t i = 0; i < count; ++i) checks.at(times[i], [&] { take(i); });
  }
};

/// A chip's conversion. Its results must not depend on how the edges are cut into runs.
class pixel_arithmetic {
 public:
  virtual ~pixel_arithmetic() = default;

  /// The part of the work that has no effect outside, for edges that may never come.
  virtual void sample(const edge_run& /*run*/) {}
  /// How far past the present sample() may go.
  virtual ticks foresight() const { return 0; }
  /// Takes edges that have come, and gives their words to clock_engine::deliver().
  virtual void clock(const edge_run& run) = 0;

  /// True if it has a bound or traced analog output that moves with the pixels.
  virtual bool has_live_pins() const { return false; }
  /// Called after each event on a clock pin, if there are such events: the place to write probes.
  virtual void after_clock_event() {}
};

/// Where the edges come from: input pins, or a chip's own PLL.
class clock_source {
 public:
  virtual ~clock_source() = default;

  /// False if it can work its edges out afterwards. Asked at the start of simulation.
  virtual bool needs_events() const = 0;
  /// With events, it gives the engine each edge as it comes.
  virtual void start(bool with_events) = 0;
  /// Gives the engine every edge that has happened, and that it does not have yet.
  virtual void pass_edges() = 0;
  /// Foretells fewer than `batch_size` edges after the present one, up to a time. If it gives none,
  /// the engine guesses that a steady clock goes on.
  virtual std::size_t coming_edges(ticks /*until*/, ticks* /*times*/) { return 0; }
};

/// An input pin's level as the edges of a run see it, which may not be its present level.
template <class T>
struct latched {
  pin_reader<T> pin;
  T level;
  ticks changed_at = 0;
};

/// A word on its way to the output pins, and the clock edge that launched it.
struct launched_word {
  ticks time;
  std::uint32_t bits;
  bool is_enabled;  ///< on every bus
};

class clock_engine : public sc_core::sc_module {
 public:
  /// From the edge that takes a sample to the one that launches its word.
  unsigned pipeline_clocks = 0;

  clock_engine(const sc_core::sc_module_name& name, checker& checks);

  // Wiring, during elaboration.
  void set_source(clock_source& source) { source_ = &source; }
  void set_arithmetic(pixel_arithmetic& arithmetic) { arithmetic_ = &arithmetic; }
  /// The bits of `mask`, counted from bit `shift` of a word, go to these buffers.
  void add_outputs(output_stage& buffers, unsigned shift = 0, std::uint32_t mask = ~0U);
  /// Call it after add_outputs().
  void add_socket(line_socket& socket);
  template <class T>
  const latched<T>& latch(input<T>& pin) {
    latched_pins_.emplace_back(pin);
    return *std::get<latch_list<T>>(latches_).emplace_back(
        new latched<T>{pin_reader(pin), pin.rest_level()});
  }
  /// Calls record() between two runs: at the start, and when any input that is recorded changes.
  /// One process serves them all, as video inputs change together.
  void record(const sc_core::sc_event& changed, std::function<void()> record) {
    recorded_events_.emplace_back(changed);
    recorders_.push_back(std::move(record));
  }

  checker& checks() const { return checks_; }

  /// For a testbench: every word is added to this list, for as long as the caller keeps it.
  std::shared_ptr<std::vector<launched_word>> open_log() {
    return logs_.emplace_back(std::make_shared<std::vector<launched_word>>());
  }

  /// A prime, so that the marks move through the line.
  static constexpr std::uint64_t words_per_mark = 251;
  /// When every so many words were launched, for about a frame.
  const history<ticks, 8192>& marks() const { return marks_; }
  ticks last_word_time() const { return last_word_time_; }
  bool has_disabled_outputs() const { return has_disabled_outputs_; }

  /// Something that a conversion depends on changes now: earlier edges get the old state, and later
  /// ones the new. A path_block does this by itself.
  void end_run() {
    catch_up();
    if (!converting_) run_end_ = next_;
  }
  /// Converts every edge that has happened. It never throws a fatal report; the engine's own
  /// process does, a delta cycle later.
  void catch_up() {
    if (!started_ || converting_) return;
    source_->pass_edges();
    convert_queue();
  }
  /// Sends the present line as far as it has come. Call it from a thread.
  void flush_lines();

  // For the source.
  bool sends_lines() const { return lines_ && lines_->is_bound(); }
  /// Runs checks to their end. A fatal report is thrown from the engine's own process.
  template <class Checks>
  void check(Checks checks) {
    checks_.without_throwing(checks);
    if (checks_.has_held_error() && sc_core::sc_is_running()) failed_.notify(sc_core::SC_ZERO_TIME);
  }
  void latch_pins();
  void take_present_edge(std::uint8_t levels, output_stage::caller from);
  /// The times may be every second one of an array.
  void take_past_edges(const ticks* times, std::size_t count, std::size_t step = 1,
                       const std::uint8_t* levels = nullptr);
  void after_clock_event() { arithmetic_->after_clock_event(); }

  // For the arithmetic.
  /// The words of some clocks. The `unknown` bits are X on the pins and the `floating` ones Z; both
  /// must be 0 in the words.
  void deliver(const ticks* times, const std::uint32_t* words, std::size_t count,
               std::uint32_t unknown = 0, std::uint32_t floating = 0);
  /// The next word opens a line.
  void start_line();
  /// Delivered so far.
  std::uint64_t words() const { return words_; }

 private:
  template <class T>
  using latch_list = std::vector<std::unique_ptr<latched<T>>>;

  struct output_bus {
    output_stage& buffers;
    unsigned shift;
    std::uint32_t mask;
    const latched<bool>& oe_n;
    bool is_live = false;
  };

  void before_end_of_elaboration() override;
  void start_of_simulation() override;
  void end_of_simulation() override;
  void convert_queue();
  void sample_from(ticks now);
  void sample(std::size_t count);
  void clock(std::size_t count);

  checker& checks_;
  clock_source* source_ = nullptr;
  pixel_arithmetic* arithmetic_ = nullptr;
  std::vector<output_bus> buses_;
  std::optional<line_sender> lines_;
  std::vector<std::shared_ptr<std::vector<launched_word>>> logs_;
  std::tuple<latch_list<bool>, latch_list<double>> latches_;
  std::vector<trigger> latched_pins_, recorded_events_;
  std::vector<std::function<void()>> recorders_;

  bool started_ = false;
  bool works_behind_ = false;
  bool converting_ = false;
  output_stage::caller edge_caller_ = output_stage::caller::sees_clock;
  batch<ticks> times_{};
  batch<std::uint8_t> levels_{};
  std::size_t queued_ = 0;              // edges that have happened, and wait for a full batch
  std::size_t next_ = 0, run_end_ = 0;  // edges that are sampled, and have not come yet
  ticks last_edge_ = 0, period_ = 0;
  std::size_t steady_periods_ = 0;
  std::uint64_t words_ = 0, next_mark_ = 0;
  history<ticks, 8192> marks_;
  ticks last_word_time_ = 0;
  bool has_disabled_outputs_ = false;
  sc_core::sc_event failed_, start_up_over_;
};

}  // namespace afesim
