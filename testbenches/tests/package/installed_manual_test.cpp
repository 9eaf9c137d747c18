// The parts of the manual that need an installed afesim.

#include "testbenches/tests/support/program.hpp"

using namespace afesim::test;

TEST_CASE("package: the manual's programs build, and print what their pages show") {
  words command{"env", "AFESIM=" AFESIM_PROGRAM, AFESIM_SOURCE_DIR "/scripts/examples", "--slow"};
  const std::size_t without_pages = command.size();
  for (const std::filesystem::path& page :
       std::filesystem::directory_iterator(AFESIM_SOURCE_DIR "/docs")) {
    if (page.extension() == ".md" && Contains("```console slow").match(project_file(page))) {
      command.push_back(page);
    }
  }
  REQUIRE(command.size() > without_pages);
  const finished result = sandbox().run(command);
  INFO(result.out << result.err);
  CHECK(result.status == 0);
}

TEST_CASE("package: the man page and the completion are installed where man and bash look") {
  const sandbox box;
  REQUIRE(box.run({"cmake", "--install", AFESIM_BUILD_DIR, "--prefix", box / "usr"}).status == 0);
  CHECK_THAT(box.get("usr/share/man/man1/afesim.1"), Contains(".SS regress"));
  CHECK(box.get("usr/share/bash-completion/completions/afesim") ==
        project_file("scripts/completion.bash"));
}
