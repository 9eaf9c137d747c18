#include "testbenches/simulators/design_build.hpp"

#include <map>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/hdl/simulator_files.hpp"
#include "testbenches/simulators/design_json.hpp"

namespace afesim::rtl {
namespace {

std::optional<design_interface> kept_interface(const build_cache& cache, const std::string& name) {
  const std::optional<std::filesystem::path> file = cache.find(name);
  if (!file) return {};
  const nlohmann::json kept = unpacked(read_bytes(*file, limits::picture_bytes));
  return kept.is_object() ? std::optional(kept.get<design_interface>()) : std::nullopt;
}

/// Another build of afesim may read a design, or keep what it found, in another way.
std::string program_stamp() {
  std::error_code unknown;
  const std::filesystem::path program = "/proc/self/exe";
  return fmt::format("{} {}", AFESIM_VERSION, file_size(program, unknown));
}

}  // namespace

const std::string& simulator_template(const std::string& name) {
  static const std::map<std::string, std::string> all{
#include "simulator_templates.inc"
  };
  return all.at(name);
}

// Which files a design includes is known only once it has been compiled. So the listed files lead
// to the last such list, and the files on that list lead to the ports.
design_build::design_build(design sources, const key_table& keys)
    : sources_(std::move(sources)), tool_(simulator_named(sources_.simulator)), shop_(sources_) {
  if (!is_installed(tool_.program())) throw input_error(hdl::missing_program(tool_.program()));
  version_ = split(shop_.run({tool_.program(), tool_.version_option()}) + "\n?", "\n").front();
  const std::string listed = digest_with({});
  const auto is_kept = [&] {
    const auto last = kept_interface(cache_, listed + ".last");
    const auto kept =
        last ? kept_interface(cache_, (digest_ = digest_with(last->reads)) + ".ports") : last;
    if (kept) found_ = *kept;
    return kept.has_value();
  };
  if (!is_kept()) {
    const build_cache::lock alone(cache_, listed);
    if (!is_kept()) {
      found_ = inspect(keys);
      digest_ = digest_with(found_.reads);
      if (digest_with({}) != listed) require_unchanged("");
      write_file(shop_ / "ports", packed(found_));
      for (const std::string& name : {digest_ + ".ports", listed + ".last"})
        cache_.store(name, shop_ / "ports");
    }
  }
  check_parameters(found_, keys);
}

std::string design_build::simulator_title() const {
  const std::size_t number = std::min(version_.find_first_of("0123456789"), version_.size());
  return replaced(version_.substr(0, version_.find(' ', number)), " version", "");
}

std::string design_build::digest_with(const std::vector<std::string>& reads) const {
  std::vector<std::string> texts{
      program_stamp(), version_, sources_.top, joined(shop_.includes()),
      packed({sources_.parameters, sources_.defines, sources_.arguments})};
  const auto add = [&](const std::string& name) {
    const std::filesystem::path file = with_users_paths(name, links());
    std::error_code missing;
    const bool is_there = std::filesystem::is_regular_file(file, missing);
    texts.push_back(name);
    texts.push_back(is_there ? digest_of({read_bytes(file, limits::picture_bytes)}) : "");
  };
  for (const std::string& name : shop_.files()) add(name);
  for (const std::string& name : reads) {
    const std::size_t link = name.find("afesim_");
    if (starts_with(name, "/")) add(name);
    if (link == std::string::npos || !contains(name, "/") || starts_with(name, "/") ||
        std::count(shop_.files().begin(), shop_.files().end(), name) != 0) {
      continue;
    }
    // A new file of that name in another folder might be found first.
    const std::string below = name.substr(name.find('/', link));
    for (const std::string& folder : shop_.includes()) add(folder + below);
  }
  return digest_of(texts);
}

void design_build::require_unchanged(const std::string& digest) const {
  if (digest != digest_with(found_.reads))
    throw input_error("a file of the RTL changed while it was being compiled; run it again");
}

design_interface design_build::inspect(const key_table& keys) {
  try {
    return tool_.inspect(sources_, shop_);
  } catch (const compile_error& fault) {
    // A wrong name gets a better message here than from the simulator.
    const std::vector<std::string> units = scan_units(sources_).all;
    const std::string top = sources_.is_vhdl() ? lower_case(sources_.top) : sources_.top;
    if (!units.empty() && std::count(units.begin(), units.end(), top) == 0) {
      keys.refuse("rtl.top", fmt::format("the files have no {} named {}; did you mean {}?",
                                         sources_.is_vhdl() ? "entity" : "module", in_quotes(top),
                                         nearest(top, units)));
    }
    if (sources_.parameters.empty()) throw;
    design plain = sources_;
    plain.parameters.clear();
    try {
      check_parameters(tool_.inspect(plain, shop_), keys);
    } catch (const compile_error&) {
      // The first message stands.
    }
    throw fault;
  }
}

void design_build::check_parameters(const design_interface& found, const key_table& keys) const {
  std::vector<std::string> names;
  names.reserve(found.parameters.size());
  for (const auto& each : found.parameters) names.push_back(each.first);
  for (const auto& [name, text] : sources_.parameters) {
    if (std::count(names.begin(), names.end(), sources_.is_vhdl() ? lower_case(name) : name) != 0)
      continue;
    keys.refuse("rtl.parameters." + lower_case(name),
                names.empty() ? sources_.top + " has no parameters"
                              : fmt::format("{} has no parameter {}; did you mean {}?",
                                            sources_.top, in_quotes(name), nearest(name, names)));
  }
}

std::vector<std::string> design_build::command(const std::set<std::size_t>& pulled_up) {
  const std::filesystem::path libraries = library_folder();
  const std::string wrapper = tool_.wrapper(sources_, found_, pulled_up);
  const std::string name = digest_of({digest_, wrapper, simulator_template("verilated_main.cpp"),
                                      sources_.shows_inner_signals ? "inner" : ""}) +
                           "." + sources_.simulator;
  std::optional<std::filesystem::path> built = cache_.find(name);
  if (!built) {
    const build_cache::lock alone(cache_, name);
    built = cache_.find(name);
    if (!built) {
      fmt::print(stderr, "compiling {} with {}\n", sources_.top, simulator_title());
      const std::filesystem::path made =
          tool_.compile({sources_, found_, wrapper, shop_, cache_, version_});
      require_unchanged(digest_);
      built = cache_.store(name, made);
      cache_.prune();
    }
  }
  return tool_.command(sources_, *built, libraries);
}

}  // namespace afesim::rtl
