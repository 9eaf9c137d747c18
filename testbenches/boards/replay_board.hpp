#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <systemc>

#include "models/core/checker.hpp"
#include "stimuli/dumps/dump.hpp"
#include "testbenches/boards/pin_feed.hpp"

namespace afesim {

struct dump_file {
  std::filesystem::path path;
  std::unique_ptr<dump_reader> reader;
};

/// Plays waveform files into any chip's input pins, and calls sc_stop() at their end.
class replay_board : public sc_core::sc_module {
 public:
  struct wiring {
    std::map<std::string, std::string> maps;  ///< pin to signal
    std::map<std::string, std::string> ties;  ///< pin to value
    std::string scope;  ///< if not empty, pins find a VCD's signals of their own names only here
    double time_limit_s = 0;
    /// For the writes that went through the socket of the chip that was traced.
    std::function<void(unsigned address, unsigned value)> write_register = {};
  };

  /// Throws input_error for a name that is unknown or ambiguous, or a signal of the wrong kind.
  replay_board(const sc_core::sc_module_name& name, const pin_table& pins,
               std::vector<dump_file> files, const wiring& wanted);
  ~replay_board() override;

  /// "SCL <- top.scl", for each pin that follows a signal or is tied.
  const std::vector<std::string>& connections() const { return connections_; }
  bool follows_a_signal() const;
  const std::vector<std::string>& resting_pins() const { return resting_; }
  std::vector<std::string> pins_that_saw_x() const;
  /// What is added to the files' times, so that none is below zero.
  double time_offset_s() const { return offset_s_; }
  /// What its files cannot show. It must not outlive this.
  checker::capture_limits limits(std::optional<double> given_rate_hz) const;
  /// As far as they have been played.
  std::size_t gap_count() const;
  bool has_video() const;
  /// Why the replay stopped before the end, if it did.
  const std::optional<std::string>& damage() const { return damage_; }

 private:
  struct track;
  struct found_signal {
    track* file;
    const dump_signal* signal;
    std::optional<unsigned> bit;
  };

  pin_feed& pin_named(const std::string& option, const std::string& name) const;
  void connect(pin_feed& pin, const found_signal& found);
  void connect_column(pin_feed& pin, const found_signal& found);
  std::optional<found_signal> find_signal(const std::string& name, const std::string& pin,
                                          const std::string& scope = {}) const;
  found_signal mapped_signal(const std::string& name, const std::string& pin) const;
  std::vector<found_signal> signals_named(const std::string& name, const std::string& scope) const;
  std::optional<std::string> overrun(const track& file) const;
  static void take_first_known_values(track& file);
  void advance(track& file);
  void apply(track& file);
  void play();

  double time_limit_s_;
  std::function<void(unsigned, unsigned)> write_register_;
  double offset_s_ = 0;
  std::vector<std::unique_ptr<track>> tracks_;
  std::vector<std::unique_ptr<pin_feed>> feeds_;
  std::vector<std::string> connections_;
  std::vector<std::string> resting_;
  std::optional<std::string> damage_;
  std::vector<std::vector<dump_gap>> unknown_stretches_;  // of tables' columns, in ticks
};

}  // namespace afesim
