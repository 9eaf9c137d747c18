#include "afesim/picture.hpp"

#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace std::string_literals;

TEST_CASE("golden: a capture passes against itself, and fails by one code in one pixel") {
  const sandbox box;
  const bool is_ccd = GENERATE(false, true);
  box.put("s/x.toml",
          std::string(is_ccd ? "chip.part = 'tda8784'\nsource = { width = 64, height = 48 }"
                             : "source.modeline = '25 64 656 752 800 48 49 51 70'") +
              "\nexpect.golden = 'golden.png'");
  const words run{"run", "s/x.toml"};
  CHECK_THAT(box.refusal_of(run), Contains("s/x.toml:") && Contains("expect.golden=none"));
  box.report_of(run, {"expect.golden=none"});
  box.put("s/golden.png", box.get("afesim-out/capture.png"));
  CHECK(box.report_of(run)["golden_error_lsb"] == 0);

  picture golden = read_picture(box / "s/golden.png");
  for (unsigned plane = is_ccd ? 0 : 2; plane < 3; ++plane) golden.pixel(7, 5)[plane] ^= 1;
  write_png(golden, box / "s/golden.png");
  const json report = box.report_of(run, {}, 1);
  CHECK(report["golden_error_lsb"] == 1);
  CHECK_THAT(report["failures"][0], Contains("line 5, pixel 7, plane "s + (is_ccd ? "0" : "2")));
  CHECK_THAT(box.get("afesim-out/report.html"), Contains("<h2>Golden picture"));
  box.report_of(run, {"expect.golden_tolerance_lsb=1"});

  const auto complaint_about = [&](const picture& other) -> std::string {
    write_png(other, box / "s/golden.png");
    return box.report_of(run, {"expect.golden_tolerance_lsb=65535"}, 1)["failures"][0];
  };
  CHECK_THAT(complaint_about(centred(golden, 48, 64)), Contains("is 48x64"));
  CHECK_THAT(complaint_about(with_top_code(golden, is_ccd ? 255 : 65535)),
             Contains("16-bit") && Contains("8-bit"));
}
