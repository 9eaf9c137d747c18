// Some tools dump a bus bit by bit.

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "stimuli/dumps/dump_formats.hpp"

namespace afesim {

namespace {

/// For each bus's path: its bits, by index.
using bit_groups = std::map<std::string_view, std::map<int, const dump_signal*>>;

bit_groups groups_in(const std::vector<dump_signal>& signals) {
  bit_groups groups;
  for (const dump_signal& each : signals) {
    const std::string_view path = each.path;
    const std::size_t bracket = path.rfind('[');
    if (each.width != 1 || each.is_real || each.is_text || bracket == std::string_view::npos ||
        path.back() != ']' || bracket + each.name.size() <= path.size())
      continue;
    if (const auto index = number_in<int>(path.substr(bracket + 1, path.size() - bracket - 2)))
      groups[path.substr(0, bracket)][*index] = &each;
  }
  for (const dump_signal& each : signals) groups.erase(each.path);
  for (auto each = groups.begin(); each != groups.end();) {
    const auto& bits = each->second;
    const auto span =
        static_cast<std::size_t>(std::int64_t{bits.rbegin()->first} - bits.begin()->first) + 1;
    each = bits.size() > 1 && span == bits.size() && span <= limits::vcd_bits ? std::next(each)
                                                                              : groups.erase(each);
  }
  return groups;
}

class joining_reader : public dump_reader {
 public:
  joining_reader(std::unique_ptr<dump_reader> dump, const bit_groups& groups)
      : dump_(std::move(dump)), signals_(dump_->signals()), first_channel_(signals_.size()) {
    for (const auto& [path, bits] : groups) {
      const std::string& bit_name = bits.begin()->second->name;
      dump_signal bus{std::string(path), bit_name.substr(0, bit_name.rfind('[')),
                      static_cast<unsigned>(bits.size())};
      bus.channel = signals_.size();
      bus.rightmost_index = bits.begin()->first;
      signals_.push_back(bus);
      std::size_t place = bits.size();
      for (const auto& [index, bit] : bits)
        members_[bit->channel].push_back({buses_.size(), --place});
      buses_.push_back({std::string(bits.size(), 'x')});
    }
  }

  const std::vector<dump_signal>& signals() const override { return signals_; }
  std::vector<std::string> version() const override { return dump_->version(); }
  int unit_exponent() const override { return dump_->unit_exponent(); }
  std::uint64_t start_time() const override { return dump_->start_time(); }
  std::uint64_t end_time() const override { return dump_->end_time(); }
  std::uint64_t zero_time() const override { return dump_->zero_time(); }
  const std::vector<dump_gap>& gaps() const override { return dump_->gaps(); }
  double sample_interval_s() const override { return dump_->sample_interval_s(); }
  const sample_table* table() const override { return dump_->table(); }

  // A bus changes once, after all its bits of that time.
  bool next(dump_change& change) override {
    if (!is_ahead_ && !has_ended_) has_ended_ = !(is_ahead_ = dump_->next(ahead_));
    if (!moved_.empty() && (has_ended_ || ahead_.time != time_)) {
      bus_state& bus = buses_[moved_.back()];
      change = {time_, first_channel_ + moved_.back(), bus.bits};
      bus.has_moved = false;
      moved_.pop_back();
      return true;
    }
    if (!std::exchange(is_ahead_, false)) return false;
    change = ahead_;
    time_ = change.time;
    const auto found = members_.find(change.channel);
    if (found == members_.end()) return true;
    for (const member& each : found->second) {
      buses_[each.bus].bits[each.place] = change.bits.empty() ? 'x' : change.bits[0];
      if (!std::exchange(buses_[each.bus].has_moved, true)) moved_.push_back(each.bus);
    }
    return true;
  }

 private:
  struct bus_state {
    std::string bits;
    bool has_moved = false;
  };
  struct member {
    std::size_t bus, place;
  };

  std::unique_ptr<dump_reader> dump_;
  std::vector<dump_signal> signals_;
  std::size_t first_channel_;
  std::vector<bus_state> buses_;
  std::unordered_map<std::size_t, std::vector<member>> members_;  // by channel
  std::vector<std::size_t> moved_;
  dump_change ahead_;
  std::uint64_t time_ = 0;
  bool is_ahead_ = false, has_ended_ = false;
};

}  // namespace

std::unique_ptr<dump_reader> with_bits_joined(std::unique_ptr<dump_reader> dump) {
  const bit_groups groups = groups_in(dump->signals());
  if (groups.empty()) return dump;
  return std::make_unique<joining_reader>(std::move(dump), groups);
}

}  // namespace afesim
