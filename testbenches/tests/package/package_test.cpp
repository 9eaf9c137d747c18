// afesim as someone else's dependency. Everything is built outside the checkout.

#include <cstdlib>
#include <map>

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;
namespace fs = std::filesystem;

namespace {

const fs::path source_tree = AFESIM_SOURCE_DIR;
const std::string example = "testbenches/examples/cosimulation/";
const words examples{"cosimulation", "virtual_platform"};
/// The examples as they were released. They test compatibility, so they must never be edited.
const std::string release = "testbenches/tests/package/release_0.1.0/";

std::string succeed(const sandbox& box, const words& command) {
  const finished result = box.run(command);
  INFO(joined(command, " ") << "\n" << result.out << result.err);
  REQUIRE(result.status == 0);
  return result.out;
}

/// Installs, then moves the tree, so that nothing can depend on where it was.
fs::path install(const sandbox& box) {
  succeed(box, {"cmake", "--install", AFESIM_BUILD_DIR, "--prefix", box / "first"});
  fs::rename(box / "first", box / "prefix");
  return box / "prefix";
}

/// An example's files, by name.
using sources = std::map<std::string, std::string>;

sources files_in(const std::string& folder) {
  sources files;
  for (const auto& entry : fs::directory_iterator(source_tree / folder)) {
    const std::string name = entry.path().filename();
    files[name] = project_file(fs::path(folder) / name);
  }
  return files;
}

sources released_example(const std::string& name) {
  return files_in(release + name);
}

sources current_example(const std::string& name) {
  sources files = files_in("testbenches/examples/" + name);
  if (name != "cosimulation") return files;
  for (const std::string file : {"tda8752_controller.sv", "i2c_rom_writer.sv"}) {
    files[file] = project_file("testbenches/rtl/" + file);
  }
  return files;
}

/// Builds an example in the folder `name`/build, and checks what it prints.
void check_example(const sandbox& box, const std::string& name, const sources& files,
                   const std::string& option) {
  for (const auto& [file, text] : files) box.put(fs::path(name) / file, text);
  const std::string build = name + "/build";
  succeed(box, {"cmake", "-S", name, "-B", build, "-G", "Ninja", option,
                "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"});
  succeed(box, {"cmake", "--build", build, "--parallel", "2"});
  const std::string output = succeed(box, {build + "/" + name});
  if (name == "cosimulation") {
    CHECK_THAT(output, Contains("largest error 0 LSB; 0 rules broken"));
  } else {
    CHECK_THAT(output, Contains("at 5016 us, with 0 failed stores") &&
                           Contains("divider 1056, locked") && Contains("straps 14") &&
                           Contains("gain code 160"));
  }
}

const std::string tiny_program = R"(
  #include <afesim/tda8752.hpp>
  int sc_main(int, char**) {
    afesim::tda8752::chip adc("adc");
    sc_core::sc_start(1, sc_core::SC_US);
    return adc.measure().clocks > 0 ? 0 : 1;
  })";

const words without_other_packages{
    "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_verilator=ON",
    "-DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON",
    "-DCMAKE_DISABLE_FIND_PACKAGE_PNG=ON"};

words configure_user(words options) {
  options.insert(options.begin(), {"cmake", "-S", "user", "-B", "build", "-G", "Ninja"});
  return options;
}

}  // namespace

TEST_CASE("package: release 0.1.0's examples, unchanged, pass against the installed package") {
  const sandbox box;
  succeed(box, {"env", "--chdir", source_tree / release, "sha256sum", "--check", "SHA256SUMS"});
  const std::string option = "-DCMAKE_PREFIX_PATH=" + install(box).string();
  for (const std::string& name : examples) check_example(box, name, released_example(name), option);
}

TEST_CASE("package: the manual shows the example as it is") {
  const std::string page = project_file("docs/cosimulation.md");
  CHECK_THAT(page, Contains(project_file(example + "main.cpp")));
  CHECK_THAT(page, Contains(project_file(example + "CMakeLists.txt")));
}

TEST_CASE(
    "package: the installed program runs, and the current examples pass against the package") {
  const sandbox box;
  const fs::path prefix = install(box);
  for (const std::string& name : examples) {
    if (current_example(name) == released_example(name)) continue;  // built by the release's test
    check_example(box, name, current_example(name), "-DCMAKE_PREFIX_PATH=" + prefix.string());
  }
  CHECK_THAT(succeed(box, {prefix / "bin/afesim", "run", "plain-3wire"}), Contains("passed"));
  CHECK(fs::exists(prefix / "share/afesim/scenarios/demo.toml"));
  for (const char* name : {"rtl-tda8784", "rtl-vhdl"})
    CHECK_THAT(succeed(box, {prefix / "bin/afesim", "run", name}), Contains("passed"));
}

TEST_CASE("package: the example builds and passes through FetchContent, and no flag leaks") {
  const sandbox box;
  fs::create_directories(box / "origin");
  for (const char* entry :
       {"CMakeLists.txt", "scripts", "tlm", "models", "stimuli", "testbenches"}) {
    fs::copy(source_tree / entry, box / "origin" / entry, fs::copy_options::recursive);
  }
  succeed(box, {"git", "-C", "origin", "init", "-b", "main"});
  succeed(box, {"git", "-C", "origin", "add", "."});
  succeed(box, {"git", "-C", "origin", "-c", "user.name=test", "-c", "user.email=test@localhost",
                "commit", "-m", "copy"});

  sources files = current_example("cosimulation");
  std::string& lists = files.at("CMakeLists.txt");
  const std::string finding = "find_package(afesim REQUIRED)";
  lists.replace(lists.find(finding), finding.size(),
                "include(FetchContent)\nFetchContent_Declare(afesim GIT_REPOSITORY file://" +
                    (box / "origin").string() +
                    " GIT_TAG main)\nFetchContent_MakeAvailable(afesim)");
  check_example(box, "cosimulation", files, "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON");

  unsigned user_files = 0;
  for (const json& entry : json::parse(box.get("cosimulation/build/compile_commands.json"))) {
    const std::string file = entry["file"], command = entry["command"];
    CHECK_THAT(file, !Contains("/cli/") && !Contains("/tests/"));
    CHECK_THAT(command, !Contains("-Werror") && !Contains("-O3"));
    if (file != box / "cosimulation/main.cpp") continue;
    ++user_files;
    CHECK_THAT(command, !Contains("-ffp") && !Contains("pch") && !Contains("FMT"));
  }
  CHECK(user_files == 1);
}

TEST_CASE("package: the models alone link only SystemC, installed or as a subproject") {
  const sandbox box;
  const fs::path prefix = install(box);
  box.put("user/main.cpp", tiny_program);
  const auto lists = [&](const std::string& getting_afesim) {
    box.put("user/CMakeLists.txt",
            "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\n" + getting_afesim +
                "\nadd_executable(user main.cpp)\ntarget_link_libraries(user afesim::models)\n");
    fs::remove_all(box / "build");
  };
  words options = without_other_packages;
  options.insert(options.end(),
                 {"-DCMAKE_PREFIX_PATH=" + prefix.string(), "-DAFESIM_MODELS_ONLY=ON"});

  lists("find_package(afesim REQUIRED COMPONENTS models)");
  succeed(box, configure_user(options));
  succeed(box, {"cmake", "--build", "build"});
  succeed(box, {"build/user"});

  lists("add_subdirectory(" + source_tree.string() + " afesim)");
  succeed(box, configure_user(options));
  CHECK_THAT(box.run(configure_user({"-DCMAKE_CXX_STANDARD=20"})).err,
             Contains("does not link as C++20"));
}

TEST_CASE("package: with another SystemC, it says so before the linker does") {
  const sandbox box;
  const fs::path prefix = install(box);
  box.put("other/systemc",
          "#include_next <systemc>\n#undef SC_VERSION_MINOR\n"
          "#define SC_VERSION_MINOR 99\n");
  box.put("user/main.cpp", tiny_program);
  CHECK_THAT(
      box.run({"g++", "-fsyntax-only", "-Iother", "-I", prefix / "include", "user/main.cpp"}).err,
      Contains("was built with SystemC 2."));

  box.put("user/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.21)
    project(user CXX)
    add_library(SystemC::systemc INTERFACE IMPORTED)
    target_link_libraries(SystemC::systemc INTERFACE systemc)
    target_include_directories(SystemC::systemc INTERFACE ${PROJECT_SOURCE_DIR}/../other)
    find_package(afesim REQUIRED COMPONENTS models))");
  CHECK_THAT(box.run(configure_user({"-DCMAKE_PREFIX_PATH=" + prefix.string()})).err,
             Contains("does not link with the SystemC of this project"));
}

TEST_CASE("package: pkg-config is enough to build a program") {
  const sandbox box;
  setenv("PKG_CONFIG_PATH", (install(box) / "lib/pkgconfig").c_str(), 1);
  box.put("main.cpp",
          "#include <afesim/picture.hpp>\nauto* reader = afesim::read_picture;" + tiny_program);
  words command{"g++", "-std=c++17", "main.cpp"};
  for (const std::string& flag :
       split(succeed(box, {"pkg-config", "--cflags", "--libs", "afesim"}), " \n")) {
    command.push_back(flag);
  }
  succeed(box, command);
  succeed(box, {"./a.out"});
}

TEST_CASE("package: the .deb has the program and depends on what it needs") {
  if (!have_judge("dpkg-shlibdeps")) return;
  const sandbox box;
  succeed(box, {"cpack", "--config", fs::path(AFESIM_BUILD_DIR) / "CPackConfig.cmake", "-B",
                box / "packages", "-D", "CPACK_DEBIAN_FILE_NAME=afesim.deb"});
  CHECK_THAT(
      succeed(box, {"dpkg-deb", "--field", "packages/afesim.deb", "Depends"}),
      Contains("libsystemc-dev") && Contains("libboost-program-options") && Contains("libpng16"));
  CHECK_THAT(succeed(box, {"dpkg-deb", "--contents", "packages/afesim.deb"}),
             Contains("./usr/bin/afesim") && Contains("./usr/include/afesim/tda8752.hpp") &&
                 Contains("afesim-config.cmake"));
}

TEST_CASE(
    "package: every public header compiles on its own under clang, and with the others under g++") {
  if (!have_judge("clang++")) return;
  const sandbox box;
  const fs::path headers = install(box) / "include";
  for (const char* compiler : {"g++", "clang++"}) {
    words command{compiler,  "-std=c++17", "-fsyntax-only", "-Wall", "-Wextra", "-Wconversion",
                  "-Werror", "-I",         headers};
    // The two share their standard library, so one is enough to show a missing #include.
    const bool takes_each_alone = command.front() == "clang++";
    std::string all;
    for (const auto& header : fs::directory_iterator(headers / "afesim")) {
      const std::string name = header.path().filename(), line = "#include <afesim/" + name + ">\n";
      all += line;
      if (takes_each_alone) command.push_back(box.put(name + ".cpp", line));
    }
    command.push_back(box.put("all.cpp", all));
    succeed(box, command);
  }
}
