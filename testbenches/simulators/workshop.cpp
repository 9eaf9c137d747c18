#include "testbenches/simulators/workshop.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/hdl/simulator_files.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::rtl {
namespace {

/// The first error leads, as a regression shows only one line.
std::string message_of(const std::string& output) {
  constexpr std::size_t most_lines = 40;
  const std::string lower = lower_case(output);
  const std::size_t error = lower.find("error");
  const std::size_t start = error == std::string::npos ? 0 : lower.rfind('\n', error) + 1;
  const bool has_earlier_place = output.rfind(": ", start) != std::string::npos &&
                                 lower.rfind("warning", start) == std::string::npos;
  std::size_t end = has_earlier_place ? 0 : start;
  const std::size_t first = end;
  for (std::size_t line = 0; line < most_lines && end != std::string::npos; ++line)
    end = output.find('\n', end + 1);
  return std::string(trimmed(output.substr(first, end - first)));
}

}  // namespace

std::string with_users_paths(std::string text, const named_texts& links) {
  for (const auto& [link, path] : links)
    text = replaced(replaced(std::move(text), fmt::format("./{}", link), link), link, path);
  return text;
}

workshop::workshop(const design& sources)
    : subject_(fmt::format("{} cannot compile {}", sources.simulator, sources.top)) {
  if (sources.is_vhdl()) {
    for (const std::filesystem::path& file : sources.files) {
      files_.push_back(absolute(file));
      links_.emplace_back(files_.back(), file);
    }
    return;
  }
  for (const std::filesystem::path& folder : sources.includes) link_to(folder);
  for (const std::filesystem::path& file : sources.files) {
    if (hdl::is_plain_path(file.filename())) {
      files_.push_back(link_to(file.parent_path()) + file.filename().string());
    } else {
      files_.push_back(
          fmt::format("afesim_{}_.{}", links_.size(), file.extension() == ".v" ? "v" : "sv"));
      links_.emplace_back(files_.back(), file);
    }
  }
}

workshop::~workshop() {
  if (std::error_code ignored; !folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

std::string workshop::link_to(const std::filesystem::path& folder) {
  const std::string path = folder.empty() ? "" : (folder / "").string();
  for (const auto& [link, other] : links_) {
    if (other == path) return link;
  }
  includes_.push_back(fmt::format("afesim_{}_", links_.size()));
  return links_.emplace_back(includes_.back() + "/", path).first;
}

std::filesystem::path workshop::operator/(const std::string& name) {
  if (!folder_.empty()) return folder_ / name;
  std::string pattern = hdl::private_folder() / "work-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw unreadable(pattern);
  folder_ = pattern;
  for (const auto& [link, path] : links_) {
    if (link.front() == '/') continue;
    std::filesystem::create_symlink(std::filesystem::absolute(path.empty() ? "." : path),
                                    folder_ / link.substr(0, link.find('/')));
  }
  return folder_ / name;
}

std::string workshop::run(const std::vector<std::string>& command, std::optional<double> limit_s,
                          const std::filesystem::path& working_folder) {
  constexpr std::chrono::duration<double> pause(2e-3);
  const std::filesystem::path log = *this / "log";
  regress::process tool(command, log, working_folder.empty() ? folder_ : working_folder,
                        regress::process::reach::with_children);
  for (double waited_s = 0; tool.is_running(); waited_s += pause.count()) {
    if (is_interrupted()) tool.send(SIGTERM);
    if (limit_s && waited_s > *limit_s) {
      throw input_error(fmt::format(
          "{}: it hangs before time starts, for longer than rtl.stall_limit ({}); look for a "
          "process without a wait or an endless constant function, or raise the limit",
          subject_, quantity_text(*limit_s, "s")));
    }
    std::this_thread::sleep_for(pause);
  }
  if (is_interrupted()) throw input_error("interrupted while the RTL was being compiled");
  std::string output = read_bytes(log, limits::picture_bytes);
  if (tool.exit_status() == 0) return output;
  if (const std::optional<int> signal = tool.fatal_signal())
    output += fmt::format("\n{} was ended by signal {}", command.front(), *signal);
  throw compile_error(subject_ + ": " + with_users_paths(message_of(output), links_));
}

}  // namespace afesim::rtl
