#include "stimuli/util/limits.hpp"

#include <fmt/format.h>

#include "afesim/picture.hpp"

#include "stimuli/dumps/dump.hpp"
#include "stimuli/scenario/scenario.hpp"
#include "testbenches/tests/stimuli/saved_forms.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("limits: the manual's table lists each limit") {
  const std::string page = project_file("docs/files.md");
  const auto with_commas = [](std::size_t n) { return fmt::to_string(fmt::group_digits(n)); };
  const auto in_mib = [&](std::size_t bytes) { return with_commas(bytes / limits::mib) + " MiB"; };
  const std::vector<std::pair<std::string, std::string>> rows{
      {"a picture's file", in_mib(limits::picture_bytes)},
      {"a picture's pixels", with_commas(limits::picture_pixels)},
      {"a picture's width or height", with_commas(limits::picture_side)},
      {"a scenario's text", in_mib(limits::scenario_bytes)},
      {"bytes in a scenario's key", with_commas(limits::scenario_key_bytes)},
      {"brackets open at once in a scenario, or dots in one key",
       with_commas(limits::scenario_depth)},
      {"a word of a VCD, or a line of a table", in_mib(limits::token_bytes)},
      {"a VCD's signals", with_commas(limits::vcd_signals)},
      {"a VCD's gaps", with_commas(limits::vcd_gaps)},
      {"what one block of an FST unpacks to, or a packed FST as a whole",
       in_mib(limits::fst_unpacked_bytes)},
      {"bits in a vector", with_commas(limits::vcd_bits)},
      {"nested scopes", with_commas(limits::vcd_depth)},
      {"bytes in a signal's path", with_commas(limits::vcd_path_bytes)},
      {"all paths together", in_mib(limits::vcd_all_paths_bytes)},
      {"lines in which a table's samples must start", with_commas(limits::table_head_lines)},
      {"a table's columns", with_commas(limits::table_columns)},
      {"a table's values, with its times", with_commas(limits::table_values)},
      {"the different texts in a table's cells, together", in_mib(limits::table_text_bytes)},
      {"seconds between a table's times and zero", with_commas(limits::table_seconds)}};
  for (const auto& [what, limit] : rows) {
    INFO(what << " | " << limit);
    CHECK(page.find(fmt::format("| {} | {} |", what, limit)) != std::string::npos);
  }
}

TEST_CASE("limits: a dump or a table is read up to each limit, and refused beyond it") {
  const sandbox box;
  const auto check_limit = [&](std::size_t limit, auto text_of) {
    const auto error = [&](std::size_t size) {
      return error_from([&] { open_dump(box.put("a", text_of(size))); });
    };
    INFO(limit);
    CHECK(error(limit) == "no error");
    CHECK_THAT(error(limit + 1), Contains("/a:") && Contains("the limit of"));
  };
  const auto vcd = [](const std::string& commands) { return commands + "$enddefinitions $end\n"; };
  check_limit(2 << 20,
              [&](auto size) { return vcd("$comment " + std::string(size, 'a') + " $end "); });
  check_limit(1 << 20, [&](auto size) { return vcd(fmt::format("$var wire {} ! a $end ", size)); });
  check_limit(256, [&](auto size) { return vcd(repeated("$scope module a $end\n", size)); });
  check_limit(4096, [&](auto size) {
    return vcd("$scope module a $end $var wire 1 ! " + std::string(size - 2, 'b') + " $end ");
  });
  check_limit(2 << 20, [](auto size) { return std::string(size, 'a') + "\ntime,a\n0,1\n"; });
  check_limit(4 << 20, [](std::size_t size) {
    std::string text = "time,a [ascii]\n";
    for (std::size_t row = 0; row < 4; ++row)
      text += fmt::format("{},{}\n", row, std::string((size + row) / 4, "pqrs"[row]));
    return text;
  });
  check_limit(1000, [](auto size) { return repeated("title\n", size - 1) + "0.5,1\n"; });
  check_limit(10'000, [](auto size) { return "0.5" + repeated(",1", size - 1) + "\n"; });
  check_limit(1'000'000, [](auto size) { return fmt::format("time,a\n-{},1\n0,1\n", size); });
}

TEST_CASE("limits: too many values are refused before the first is read") {
  const sandbox box;
  // The rows from line 251 are short, but they are only counted.
  const std::string wide =
      repeated("0.5" + repeated(",1", 9999) + "\n", 250) + repeated("1\n", 20'000);
  CHECK_THROWS_WITH(open_dump(box.put("a.csv", wide)),
                    Contains("a.csv:20001: more values than the limit of 200 million"));
  CHECK_THROWS_WITH(
      open_dump(box.put("a.raw",
                        "Plotname: t\nNo. Variables: 2\nNo. Points: 100000001\nVariables:\n"
                        "0 time time\n1 v(a) voltage\nValues:\n")),
      Contains("a.raw:7: more values than the limit"));
}

TEST_CASE("limits: too many signals are refused long before the last is read") {
  const sandbox box;
  // The later ones are not valid, but they are only counted.
  box.put("a.vcd", repeated("$var wire 1 ! a $end\n", 100'001) + repeated("$var\n", 4'900'000));
  CHECK_THROWS_WITH(open_dump(box / "a.vcd"), Contains("beyond the limit of 5000000 signals"));
}

TEST_CASE("limits: a scenario's size and depth") {
  const sandbox box;
  const auto error = [&](const std::string& text) {
    return error_from([&] { load_scenario(box.put("s.toml", "# [[[ a.b\n" + text)); });
  };
  const std::string too_deep = "s.toml:2: nested deeper than the limit of 16";
  CHECK(error("a = " + repeated("[", 16) + repeated("]", 16)) == "no error");
  CHECK_THAT(error("a = " + repeated("[", 17) + repeated("]", 17)), Contains(too_deep));
  CHECK_THAT(error("a = " + repeated("{b=", 100'000)), Contains(too_deep));
  CHECK_THAT(error(repeated("a.", 400'000) + "a = 1"), Contains(too_deep));
  CHECK_THAT(error("[" + repeated("'='.", 200'000) + "a]"), Contains(too_deep));
  CHECK_THAT(error("a = {b = \"\"\"x\"\"\"\", " + repeated("c.", 99) + "c = 1}"),
             Contains(too_deep));
  const std::string brackets = repeated("[{.", 99);
  CHECK(error(fmt::format("a = \"\\\"{0}\"\nb = '''\n'{0}'''\nc = [{1}]", brackets,
                          repeated("1.5, ", 99))) == "no error");
  CHECK_THAT(error(std::string(257, 'k') + " = 1"),
             Contains("s.toml:2") && Contains("limit of 256"));
  CHECK_THAT(error(std::string(1 << 20, '\n')), Contains("limit of 1 MiB"));
  key_table keys;
  CHECK_THROWS_WITH(apply_override(keys, "a={" + repeated("b.", 60'000) + "b=1}"),
                    Contains("--set: nested deeper"));
}

TEST_CASE("limits: a picture's size is checked from its header") {
  const sandbox box;
  const auto error = [&](const std::string& bytes) {
    return error_from([&] { read_picture(box.put("a", bytes)); });
  };
  CHECK_THAT(error("P6 16000 8001 255\n"), Contains("limit of 128 megapixels"));
  CHECK_THAT(error("P6 65536 1 255\n"), Contains("65535 a side"));
  CHECK_THAT(error("P6 16000 8000 255\n"), Contains("ends too soon"));
  std::filesystem::resize_file(box / "a", (std::size_t{1} << 30) + 1);
  CHECK_THROWS_WITH(read_picture(box / "a"), Contains("limit of 1024 MiB"));
}
