#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "models/core/clock_engine.hpp"
#include "testbenches/measure/pin_frames.hpp"

namespace afesim {

class inquiry;

/// Watches a chip that a source plays a picture into, however the board wires and clocks it.
class chip_monitor {
 public:
  struct timing {
    double line_s = 0, frame_s = 0;
    std::optional<double> first_frame_s = {};  ///< none if the board clocks the source
    bool interlaced = false;
    double settling_s = 0;  ///< that the chip needs after it lacks nothing
  };
  struct state {
    const char* lacks = nullptr;  ///< what is still to happen in its start-up
    std::uint64_t register_writes = 0, lock_losses = 0, words = 0;
    /// When it last lacked something, if that was earlier than `lacks` could tell.
    std::optional<double> ready_since_s = {};
  };

  /// What the picture is held against.
  enum class reference {
    played,    ///< expected()
    instants,  ///< what a perfect converter takes at the instants of a clock that runs free
    none,      ///< nothing, as it is a recording
  };

  virtual ~chip_monitor() = default;

  /// Brings pins() up to the present.
  virtual state update() = 0;
  virtual timing pace() const = 0;
  /// Adds the suspects on the chip's side of the pins.
  virtual void examine(inquiry& search) const = 0;
  virtual reference judged_by() const { return reference::played; }
  /// True once a recording is over.
  virtual bool has_ended() const { return false; }
  /// Pixels from one sample of planes 1 and 2 to the next.
  virtual unsigned chroma_step() const { return 1; }
  /// False if a chip that is not watched samples some of the columns.
  virtual bool sees_every_column() const { return true; }
  virtual picture fit_to_look_at(const picture& codes) const { return codes; }

  /// The codes that a perfect board would capture.
  const picture& expected() const { return expected_; }
  pin_frames& pins() { return pins_; }

  /// Call it in place of any further update().
  void stop() { logs_.clear(); }

 protected:
  explicit chip_monitor(picture expected, unsigned passes = 1)
      : expected_(std::move(expected)), pins_(expected_, passes) {}

  /// Opens a log of the words that go to this chip's pins. Returns its pipeline's clocks.
  unsigned watch(sc_core::sc_module& chip) {
    auto& engine = child_of<clock_engine>(chip);
    logs_.push_back(engine.open_log());
    return engine.pipeline_clocks;
  }

  bool is_watching() const { return !logs_.empty(); }

  /// Calls take(word) for each new word of a watched chip.
  template <class Take>
  void take_words(std::size_t chip, Take take) {
    if (logs_.empty()) return;
    for (const launched_word& word : *logs_[chip]) take(word);
    logs_[chip]->clear();
  }

 private:
  picture expected_;
  pin_frames pins_;
  std::vector<std::shared_ptr<std::vector<launched_word>>> logs_;
};

}  // namespace afesim
