#include "testbenches/causes/inquiry.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

void inquiry::set_part(unsigned top_code, double corner_lsb, std::vector<std::string> plane_names) {
  constexpr double gross_share = 0.04;
  corner_lsb_ = std::ceil(corner_lsb);
  plane_names_ = std::move(plane_names);
  if (expected_ == nullptr) bounds_.tolerance_lsb = gross_share * top_code;
}

double inquiry::allowed_lsb() const {
  return std::max(tolerance_lsb() + (bounds_.adds_corner ? corner_lsb_ : 0),
                  1 + corner_lsb_ + bounds_.source_lsb);
}

suspect& inquiry::add(standing kind, std::string_view id, std::string message, double time_s,
                      double size_lsb) {
  suspect& added = suspects_.emplace_back();
  added.id = id;
  added.message = std::move(message);
  added.time_s = time_s;
  added.kind = kind;
  added.size_lsb = size_lsb;
  return added;
}

void inquiry::examines(const std::string& subject) {
  if (std::count(examined_.begin(), examined_.end(), subject) == 0) examined_.push_back(subject);
}

bool inquiry::would_name(const suspect& each) const {
  return each.kind == standing::certain ||
         (each.kind == standing::mistake && is_off() && each.size_lsb > tolerance_lsb() + 0.5);
}

std::vector<const suspect*> inquiry::culprits() const {
  std::vector<const suspect*> ranked, named;
  for (const suspect& each : suspects_) ranked.push_back(&each);
  std::stable_sort(ranked.begin(), ranked.end(), [](const suspect* one, const suspect* other) {
    return one->kind != other->kind ? one->kind < other->kind : one->size_lsb > other->size_lsb;
  });
  double accounted_lsb = allowed_lsb();
  for (const suspect* each : ranked) {
    const bool is_needed = each->kind == standing::limit && is_wrong() &&
                           error_lsb_ > accounted_lsb && each->size_lsb > allowed_lsb() / 2;
    if (!would_name(*each) && !is_needed) continue;
    named.push_back(each);
    accounted_lsb += each->size_lsb;
  }
  // A limit that explains only a little of the error is in every such picture.
  if (accounted_lsb < error_lsb_ / 3) {
    const auto is_limit = [](const suspect* each) { return each->kind == standing::limit; };
    named.erase(std::remove_if(named.begin(), named.end(), is_limit), named.end());
  }
  if (!named.empty() || !is_wrong()) return named;

  // A small one may be what takes a picture just over the limit.
  const suspect* largest = nullptr;
  for (const suspect* each : ranked) {
    if (each->kind == standing::last_resort) continue;
    if (largest == nullptr || each->size_lsb > largest->size_lsb) largest = each;
  }
  if (largest != nullptr && largest->size_lsb >= (error_lsb_ - allowed_lsb()) / 2)
    named.push_back(largest);
  return named;
}

bool inquiry::is_accounted_for() const {
  double accounted_lsb = 0;
  for (const suspect* each : culprits()) accounted_lsb += each->size_lsb;
  return accounted_lsb >= (error_lsb_ - allowed_lsb()) / 2;
}

std::vector<finding> inquiry::conclude(bool is_wrong_behind) const {
  std::vector<const suspect*> named = culprits();
  for (const suspect& each : suspects_) {
    if (named.empty() && is_wrong() && each.kind == standing::last_resort && !each.shift_pixels)
      named.push_back(&each);
  }
  std::vector<finding> found;
  for (const suspect* each : named) {
    finding& added = found.emplace_back(static_cast<const finding&>(*each));
    if (each->cure) added.writes = each->cure();
    if (added.writes.empty()) continue;
    const auto text_of = [](const cause::write& one) {
      return fmt::format("{}{} = {}", one.to_slave ? "the slave's " : "", one.name,
                         hex_text(one.value));
    };
    added.message += " Write " + joined(added.writes, ", ", text_of) + ".";
  }
  if (found.empty() && (is_wrong() || is_wrong_behind)) {
    found.emplace_back().id = "unexplained";
    found[0].message =
        fmt::format("the picture is wrong{}, and fits no known cause. Ruled out: {}.",
                    is_wrong() ? "" : " behind the chip's pins", joined(examined_));
    found[0].time_s = timebase().now_s();
  }
  return found;
}

std::string seconds_text(double time_s) {
  return quantity_text(std::abs(time_s) < 1e-12 ? 0 : time_s, "s", 3);
}

std::string volts_text(double volts) {
  return quantity_text(volts, "V", 3);
}

std::string lsb_text(double size_lsb) {
  return fmt::format("{:.0f} LSB", std::max(size_lsb, 1.0));
}

double median_of(record values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

std::optional<plot> transfer_plot(const inquiry& search, std::size_t plane) {
  if (search.captured() == nullptr) return {};
  const picture &played = *search.expected(), &captured = *search.captured();
  record sums(played.top_code + 1), counts(sums.size());
  for (std::size_t i = plane; i < played.codes.size(); i += played.planes) {
    const std::size_t code = std::min<unsigned>(played.codes[i], played.top_code);
    sums[code] += captured.codes[i] - played.codes[i];
    ++counts[code];
  }
  plot graph{"The error of each code on " + search.plane_name(plane),
             "code that was played",
             "captured less played (LSB)",
             {},
             {}};
  for (std::size_t code = 0; code < sums.size(); ++code) {
    if (counts[code] != 0) graph.points.add(static_cast<double>(code), sums[code] / counts[code]);
  }
  if (graph.points.x.size() < 2) return {};
  return graph;
}

}  // namespace afesim
