// What is made from the code: the man page, the shell completion and the API reference.

#include <regex>

#include "testbenches/tests/support/program.hpp"

using namespace afesim::test;
namespace fs = std::filesystem;

namespace {

const std::string man_page = AFESIM_BUILD_DIR "/afesim.1";

/// The first group of each match.
words matches_in(const std::string& text, const std::string& pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

words command_names(const sandbox& box) {
  words names = matches_in(box.afesim({"--help"}).out, R"(\n  (\S+))");
  REQUIRE(names.size() >= 8);
  return names;
}

/// What Tab offers after "afesim ARGUMENTS". Bash passes the text after the last bare blank or "=".
words completions(const sandbox& box, const std::string& arguments) {
  const std::string script = R"(
    source "$1"
    COMP_LINE="afesim $3" COMP_POINT=${#COMP_LINE}
    read -r _ _ function _ < <(complete -p afesim)
    last_word='(\\.|[^ =])*$'
    [[ $COMP_LINE =~ $last_word ]]
    "$function" "$2" "${BASH_REMATCH[0]}"
    printf '%s\n' "${COMPREPLY[@]}")";
  const std::string source = AFESIM_SOURCE_DIR "/scripts/completion.bash";
  const finished result = box.run({"bash", "-c", script, "-", source, AFESIM_PROGRAM, arguments});
  CHECK(result.err.empty());
  return matches_in(result.out, "(.+)");
}

}  // namespace

TEST_CASE("man page: it passes mandoc's lint, and holds every line of every command's help") {
  if (!have_judge("mandoc")) return;
  const sandbox box;
  const finished lint = box.run({"mandoc", "-T", "lint", "-W", "warning", man_page});
  INFO(lint.out << lint.err);
  CHECK(lint.status == 0);

  // A terminal's bold and italics are overstruck letters.
  const auto plain = [](const std::string& text) {
    return std::regex_replace(std::regex_replace(text, std::regex(".\x08"), ""),
                              std::regex(R"(\s+)"), " ");
  };
  const std::string page = plain(box.run({"mandoc", "-T", "ascii", man_page}).out);
  for (const std::string& command : command_names(box)) {
    std::string help = box.afesim({command, "--help"}).out;
    help = std::regex_replace(help, std::regex("usage: |options:"), "");
    help = std::regex_replace(help, std::regex(R"((-\w) \[ (\S+) \])"), "$1, $2");
    CHECK_THAT(page, Contains(plain(help)));
  }
}

TEST_CASE("completion: it offers every command, and each command's options") {
  const sandbox box;
  words first_words = command_names(box);
  for (const std::string& command : first_words) {
    const std::string help = box.afesim({command, "--help"}).out;
    CHECK(completions(box, command + " --") == matches_in(help, R"(\n  (?:-\w \[ )?(--\S+))"));
  }
  first_words.insert(first_words.end(), {"--help", "--version"});
  CHECK(completions(box, "") == first_words);
  CHECK(completions(box, "reg") == words{"regress"});
  CHECK(completions(box, "nonsense --").empty());
}

TEST_CASE("completion: it offers scenarios, parts, modes and files where each belongs") {
  const sandbox box;
  box.put("coastal.toml", "");
  box.put("coasts/my board.toml", "");
  CHECK(completions(box, "run coast-o") == words{"coast-off", "coast-on"});
  CHECK(completions(box, "regress --list coast").size() == 5);
  CHECK(completions(box, "inspect coast").size() == 2);
  CHECK(completions(box, "run coasts/my\\ ") == words{"coasts/my board.toml"});
  CHECK(completions(box, "run --out coast") == words{"coasts"});
  CHECK(completions(box, "diagram -o coasta") == words{"coastal.toml"});
  CHECK(completions(box, "run --chip tl") == words{"tlc5733a"});
  CHECK(completions(box, "replay --chip=tda8752/") == words{"tda8752/8", "tda8752/6"});
  CHECK(completions(box, "run --set source.pattern=c") == words{"checkerboard"});
  CHECK(completions(box, "run --set source.image=coasta") == words{"coastal.toml"});
  CHECK(completions(box, "pll --mode 1024x768@7") == words{"1024x768@70", "1024x768@75"});
  CHECK(completions(box, "hdl ver") == words{"verilator"});
  CHECK(completions(box, "pll --mode nt").empty());
  CHECK(completions(box, "regress --jobs ").empty());
}

TEST_CASE("api: Doxygen makes the reference without a warning, with every public header") {
  if (!have_judge("doxygen")) return;
  const sandbox box;
  const finished result = box.run({AFESIM_SOURCE_DIR "/scripts/api", "api"});
  INFO(result.err);
  REQUIRE(result.status == 0);
  CHECK_THAT(box.get("api/index.html"),
             Contains("sc_main") && Contains("classafesim_1_1tda8752_1_1chip.html"));
  const std::string files = box.get("api/files.html");
  for (const fs::path folder : {"tlm", "models", "stimuli", "testbenches"}) {
    for (const fs::path& header :
         fs::directory_iterator(AFESIM_SOURCE_DIR / folder / "include/afesim")) {
      CHECK_THAT(files, Contains(">" + header.filename().string() + "<"));
    }
  }
}
