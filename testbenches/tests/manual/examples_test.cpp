// The manual's examples and links.

#include <regex>
#include <set>
#include <sstream>

#include "testbenches/tests/support/program.hpp"

using namespace afesim::test;
namespace fs = std::filesystem;

namespace {

finished run_examples(const sandbox& box, words arguments) {
  arguments.insert(arguments.begin(),
                   {"env", "AFESIM=" AFESIM_PROGRAM, AFESIM_SOURCE_DIR "/scripts/examples"});
  return box.run(arguments);
}

std::string console_block(const std::string& lines) {
  return "```console\n" + lines + "```\n";
}

/// The lines outside fenced blocks.
words prose_of(const fs::path& page) {
  words prose;
  std::istringstream text(project_file(page));
  bool fenced = false;
  for (std::string line; std::getline(text, line);) {
    if (line.rfind("```", 0) == 0) fenced = !fenced;
    if (!fenced) prose.push_back(line);
  }
  return prose;
}

/// As GitHub makes them from the headings.
std::set<std::string> anchors_of(const fs::path& page) {
  std::set<std::string> anchors;
  for (const std::string& line : prose_of(page)) {
    if (line.rfind('#', 0) != 0) continue;
    std::string anchor = "#";
    for (const unsigned char letter : line.substr(line.find(' ') + 1)) {
      if (letter == ' ' || letter == '-') anchor += '-';
      if (std::isalnum(letter) != 0 || letter == '_' || letter > 127) {
        anchor += static_cast<char>(std::tolower(letter));
      }
    }
    anchors.insert(anchor);
  }
  return anchors;
}

}  // namespace

TEST_CASE("manual: every example prints what its page shows") {
  const finished result = run_examples(sandbox(), {});
  INFO(result.out << result.err);
  CHECK(result.status == 0);
}

TEST_CASE("manual: an example fails if its output or its exit status is not the one shown") {
  const sandbox box;
  const auto status_of = [&](const std::string& page) {
    return run_examples(box, {box.put("page.md", page)}).status;
  };
  CHECK(status_of(console_block("$ seq 3\n1\n2\n3\n")) == 0);
  CHECK(status_of(console_block("$ seq 3\n1\n2\n4\n")) == 1);
  CHECK(status_of(console_block("$ seq 3\n1\n2\n")) == 1);
  CHECK(status_of(console_block("$ seq \\\n  9\n1\n...\n9\n")) == 0);
  CHECK(status_of(console_block("$ seq 9\n1\n...\n8\n")) == 1);
  CHECK(status_of(console_block("$ echo abc\na*\n")) == 1);
  CHECK(status_of(console_block("$ echo oops >&2\n")) == 1);
  CHECK(status_of(console_block("$ false\n")) == 1);
  CHECK(status_of(console_block("$ false\n$ true\n")) == 1);
  CHECK(status_of(console_block("$ false\n$ echo $?\n1\n")) == 0);
  CHECK(status_of(console_block("$ cat >a <<'EOF'\nb\nEOF\n$ cat a\nb\n")) == 0);
  CHECK(status_of("```toml file=a\nb\n```\ntext\n" + console_block("$ cat a\nb\n")) == 0);

  CHECK(status_of("```console slow\n$ seq 1\n2\n```\n") == 0);
  CHECK(run_examples(box, {"--slow", "page.md"}).status == 1);
  CHECK(run_examples(box, {"--slow", "--update", "page.md"}).status == 0);
  CHECK(box.get("page.md") == "```console slow\n$ seq 1\n1\n```\n");
}

TEST_CASE("manual: every link leads to a file and a heading, and the README lists every page") {
  const fs::path root = AFESIM_SOURCE_DIR;
  std::vector<fs::path> pages{root / "README.md", root / "CONTRIBUTING.md"};
  for (const fs::path& page : fs::directory_iterator(root / "docs")) {
    if (page.extension() != ".md") continue;
    pages.push_back(page);
    CHECK_THAT(project_file("README.md"), Contains("](docs/" + page.filename().string() + ") |"));
  }
  const std::regex link(R"(\]\(([^)#:]*)(#[^)]*)?\))");
  for (const fs::path& page : pages) {
    for (const std::string& line : prose_of(page)) {
      for (std::sregex_iterator each(line.begin(), line.end(), link), end; each != end; ++each) {
        INFO(page << " has the link " << each->str());
        const fs::path target = each->length(1) == 0 ? page : page.parent_path() / each->str(1);
        REQUIRE(fs::exists(target));
        if (each->length(2) != 0) CHECK(anchors_of(target).count(each->str(2)) == 1);
      }
    }
  }
}
