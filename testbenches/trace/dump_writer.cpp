#include "testbenches/trace/dump_writer.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// Replaces the characters that would split a name, or make it look like a VCD keyword.
std::string sanitised_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == 0x7f || c == '$'; },
      '_');
  return name;
}

}  // namespace

dump_writer::dump_writer(const std::vector<variable>& variables) {
  for (const variable& each : variables) slots_.push_back({slots_.size(), each.width});
  for (std::size_t i = 0; i < slots_.size(); ++i) set_unknown(0, i);
}

void dump_writer::declare_all(const std::vector<variable>& variables, const declarations& to) {
  std::vector<std::vector<std::string>> scopes;
  std::vector<std::string> names;
  for (const variable& each : variables) {
    scopes.push_back(split(sanitised_name(each.path), "."));
    names.push_back(scopes.back().empty() ? "_" : scopes.back().back());
    if (!scopes.back().empty()) scopes.back().pop_back();
  }
  std::vector<std::size_t> order(variables.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scopes[a] < scopes[b]; });

  std::vector<std::string> open;
  const auto enter_scope = [&](const std::vector<std::string>& wanted) {
    for (; open.size() > wanted.size() || !std::equal(open.begin(), open.end(), wanted.begin());
         open.pop_back())
      to.leave();
    while (open.size() < wanted.size()) to.enter(open.emplace_back(wanted[open.size()]));
  };
  for (const std::size_t i : order) {
    enter_scope(scopes[i]);
    const unsigned width = variables[i].width;
    to.declare(i, names[i] + (width > 1 ? fmt::format(" [{}:0]", width - 1) : ""));
  }
  enter_scope({});
}

void dump_writer::set_real(std::uint64_t time, std::size_t index, double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  set(time, index, bits);
}

void dump_writer::set_unknown(std::uint64_t time, std::size_t index) {
  const unsigned width = slots_[index].width;
  if (width == 0) return;  // a real has no X
  const std::uint32_t all = ~0U >> (32 - width);
  set_bits(time, index, all, all);
}

void dump_writer::advance_to(std::uint64_t time, bool marks_time) {
  std::size_t count = 0;
  for (slot* each : pending_) {
    each->pending = false;
    if (each->was_written && each->written == each->value) continue;
    each->was_written = true;
    each->written = each->value;
    pending_[count++] = each;
  }
  pending_.resize(count);
  if (count != 0 || marks_time || time_ == 0) write(time_, pending_);
  pending_.clear();
  time_ = time;
}

void dump_writer::close(std::uint64_t end_time) {
  if (end_time > time_) advance_to(end_time);
  advance_to(time_, true);
  finish();
}

}  // namespace afesim
