#pragma once

#include <optional>
#include <string>

#include "testbenches/boards/picture_bench.hpp"
#include "testbenches/hdl/chip_instance.hpp"
#include "testbenches/hdl/frame_buffer.hpp"
#include "testbenches/hdl/pixel_stream.hpp"
#include "testbenches/report/run_folder.hpp"

namespace afesim::hdl {

/// What stands behind one instance of afesim_picture_checker. It judges the first whole frames
/// after its chip has started up.
class picture_checker : public picture_bench {
 public:
  struct parameters {
    std::string path;  ///< in the HDL's hierarchy
    std::string scenario, set, chip, folder;
  };

  /// The chip has a scenario. Throws input_error.
  picture_checker(const sc_core::sc_module_name& name, const parameters& given,
                  chip_instance& chip);

  void take_pixel(ticks time, unsigned controls, std::uint32_t data, unsigned line, unsigned pixel);
  /// Follows the chip's start-up, and gives up on a stream that has stopped.
  void poll(ticks time, bool hold);
  void note_violation() { folder_.note_violation(); }

  /// True once conclude() is due.
  bool has_finished() const { return has_finished_; }
  /// Writes the output folder. Throws input_error if it cannot.
  run_folder::conclusion conclude();

 private:
  void add_signals(tracer& trace) override;
  double expected_end_s() const override {
    return judges_from_s_ + request_.options.frames * pace_.frame_s;
  }
  outcome finish() override;

  unsigned field_at(double time_s) const;
  void open_frame(double time_s);
  void close_frame();
  void give_up();

  chip_instance& chip_;
  scenario_source& source_;
  scenario_source::timing pace_;
  key_table keys_;
  run_request request_;
  run_folder folder_;

  // The start-up.
  double released_s_ = 0, last_poll_s_ = 0;
  std::uint64_t writes_seen_ = 0;
  double judges_from_s_ = unlimited;

  pixel_stream stream_;
  frame_buffer frame_;
  scoreboard score_;
  unsigned field_ = 0, frames_ = 0;
  bool in_frame_ = false, has_finished_ = false;
  double progress_s_ = 0, closes_at_s_ = unlimited;
  std::optional<double> unknown_control_s_;
  std::uint64_t clocks_ = 0, pixels_ = 0, unknown_pixels_ = 0;  // since frames are judged
  std::optional<std::string> surplus_;
  std::optional<std::uint64_t> losses_before_;  // of lock, before the first frame
};

}  // namespace afesim::hdl
