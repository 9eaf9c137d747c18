#include "testbenches/tests/support/program.hpp"

#include <algorithm>
#include <cstdlib>
#include <fcntl.h>
#include <iostream>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::test {

namespace {
namespace fs = std::filesystem;
constexpr std::size_t any_size = std::size_t{1} << 32;
}  // namespace

sandbox::sandbox() {
  std::string name = (fs::temp_directory_path() / "afesim-test-XXXXXX").string();
  REQUIRE(mkdtemp(name.data()) != nullptr);
  folder_ = name;
  setenv("AFESIM_CACHE", AFESIM_BUILD_DIR "/test-cache", 1);  // not the user's own
}

sandbox::~sandbox() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

fs::path sandbox::put(const std::string& name, const std::string& content) const {
  fs::create_directories((folder_ / name).parent_path());
  write_file(folder_ / name, content);
  return folder_ / name;
}

std::string sandbox::get(const std::string& name) const {
  return read_bytes(folder_ / name, any_size);
}

// Boost.Process would take seconds to compile, and need Boost.Filesystem linked.
finished sandbox::run(words command) const {
  std::vector<char*> argv;
  for (std::string& word : command) argv.push_back(word.data());
  argv.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, 1, ".out", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, ".err", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t child = 0;
  const int fault = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (fault != 0 || waitpid(child, &status, 0) != child) return {};
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), get(".out"),
          get(".err")};
}

finished sandbox::afesim(words arguments) const {
  arguments.insert(arguments.begin(), AFESIM_PROGRAM);
  return run(arguments);
}

json sandbox::report_of(words arguments, const words& assignments, int status) const {
  for (const std::string& each : assignments) arguments.insert(arguments.end(), {"--set", each});
  const finished result = afesim(arguments);
  INFO(joined(arguments, " ") << "\n" << result.out << result.err);
  REQUIRE(result.status == status);
  return json::parse(get("afesim-out/report.json"));
}

// A child of this process would count this one's memory too.
long sandbox::peak_kib_of(words arguments) const {
  arguments.insert(arguments.begin(), {"time", "-f", "%M", "-o", ".peak", AFESIM_PROGRAM});
  const finished result = run(arguments);
  INFO(joined(arguments, " ") << "\n" << result.err);
  REQUIRE(result.status == 0);
  return std::stol(get(".peak"));
}

std::string sandbox::refusal_of(const words& arguments) const {
  const finished result = afesim(arguments);
  INFO(joined(arguments, " ") << "\n" << result.out << result.err);
  CHECK(result.status == 2);
  CHECK(std::count(result.err.begin(), result.err.end(), '\n') == 1);
  return result.err;
}

bool have_judge(const std::string& program) {
  if (is_installed(program)) return true;
  if (std::getenv("CI") != nullptr) FAIL(program << " is not installed");
  std::cout << "judge missing: " << program << '\n';
  return false;
}

std::string project_file(const std::string& path) {
  return read_bytes(fs::path(AFESIM_SOURCE_DIR) / path, any_size);
}

words rules_in_report(const json& report) {
  words rules;
  for (const json& each : report.at("violations")) {
    const std::string id = each.at("id");
    rules.push_back(id.substr(id.rfind('/') + 1));
  }
  return rules;
}

}  // namespace afesim::test
