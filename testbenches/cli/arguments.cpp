#include "testbenches/cli/arguments.hpp"

#include <iostream>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"

namespace afesim::cli {

namespace po = boost::program_options;

arguments::arguments(const syntax& command, const std::vector<std::string>& args)
    : command_(command.command) {
  constexpr unsigned help_columns = 100;
  po::options_description options("options", help_columns);
  std::vector<std::string> names;
  for (const option& each : command.options) {
    names.push_back("--" + split(each.name, ",").front());
    if (each.value_name == nullptr) {
      options.add_options()(each.name, each.help);
    } else {
      options.add_options()(each.name, po::value<std::string>()->value_name(each.value_name),
                            each.help);
    }
  }
  options.add_options()("help,h", "show this help");
  names.emplace_back("--help");

  try {
    // An abbreviation that works today would break when an option is added.
    const int style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    for (const po::option& parsed :
         po::command_line_parser(args).options(options).style(style).run().options) {
      auto& values = parsed.string_key.empty() ? operands_ : values_[parsed.string_key];
      values.insert(values.end(), parsed.value.begin(), parsed.value.end());
    }
  } catch (const po::unknown_option& error) {
    refuse(fmt::format("unknown option {}; did you mean {}?", in_quotes(error.get_option_name()),
                       nearest(error.get_option_name(), names)));
  } catch (const po::error& error) {
    refuse(error.what());
  }

  if (has("help")) {
    std::cout << "usage: afesim " << command.command << ' ' << command.usage << "\n\n"
              << command.purpose << "\n\n"
              << options;
    throw help_shown{};
  }
  for (const option& each : command.options) {
    const std::string name = split(each.name, ",").front();
    if (!each.repeats && all(name).size() > 1) refuse("--" + name + " is given twice");
  }
  if (operands_.size() < command.min_operands) refuse("a file is needed");
  if (operands_.size() > command.max_operands) {
    refuse("unexpected word " + in_quotes(operands_[command.max_operands]));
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
