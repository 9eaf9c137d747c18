#include "testbenches/cli/arguments.hpp"

#include <iostream>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"

namespace afesim::cli {

namespace po = boost::program_options;

arguments::arguments(const syntax& rules, const std::vector<std::string>& words)
    : command_(rules.command) {
  constexpr unsigned help_columns = 100;
  po::options_description known("options", help_columns);
  std::vector<std::string> names;
  for (const option& each : rules.options) {
    names.push_back("--" + split(each.name, ",").front());
    if (each.value_name == nullptr) {
      known.add_options()(each.name, each.help);
    } else {
      known.add_options()(each.name, po::value<std::string>()->value_name(each.value_name),
                          each.help);
    }
  }
  known.add_options()("help,h", "show this help");
  names.emplace_back("--help");

  try {
    // An abbreviation that works today would break when an option is added.
    const int style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    for (const po::option& found :
         po::command_line_parser(words).options(known).style(style).run().options) {
      auto& into = found.string_key.empty() ? operands_ : values_[found.string_key];
      into.insert(into.end(), found.value.begin(), found.value.end());
    }
  } catch (const po::unknown_option& fault) {
    refuse(fmt::format("unknown option {}; did you mean {}?", in_quotes(fault.get_option_name()),
                       nearest(fault.get_option_name(), names)));
  } catch (const po::error& fault) {
    refuse(fault.what());
  }

  if (has("help")) {
    std::cout << "usage: afesim " << rules.command << ' ' << rules.usage << "\n\n"
              << rules.purpose << "\n\n"
              << known;
    throw help_shown{};
  }
  for (const option& each : rules.options) {
    const std::string name = split(each.name, ",").front();
    if (!each.repeats && all(name).size() > 1) refuse("--" + name + " is given twice");
  }
  if (operands_.size() < rules.min_operands) refuse("a file is needed");
  if (operands_.size() > rules.max_operands) {
    refuse("unexpected word " + in_quotes(operands_[rules.max_operands]));
  }
}

std::vector<std::string> arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>{};
}

std::optional<std::string> arguments::value(const std::string& name) const {
  return all(name).empty() ? std::nullopt : std::optional(values_.at(name).front());
}

std::string arguments::required(const std::string& name) const {
  if (all(name).empty()) refuse("--" + name + " is needed");
  return values_.at(name).front();
}

void arguments::refuse(const std::string& cause) const {
  throw input_error(fmt::format("{} (see 'afesim {} --help')", cause, command_));
}

}  // namespace afesim::cli
