#include "stimuli/src/scenario.hpp"

#include "models/blocks/quantity_text.hpp"
#include "stimuli/src/quantity.hpp"
#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("quantities: read with a unit and a prefix, or bare") {
  CHECK(parse_quantity("108 MHz", "Hz") == 108e6);
  CHECK(parse_quantity("4.7nF", "F") == Approx(4.7e-9));
  CHECK(parse_quantity("2us", "s") == 2e-6);
  CHECK(parse_quantity(" 2 µs ", "s") == 2e-6);
  CHECK(parse_quantity("1e-3", "s") == 1e-3);
  CHECK(parse_quantity("-300mV", "V") == -0.3);
  CHECK(parse_quantity("32 kΩ", "ohm") == 32e3);
  CHECK(parse_quantity("1F", "F") == 1);
  CHECK(parse_quantity("1fF", "F") == 1e-15);
  CHECK_THROWS_WITH(parse_quantity("108 MV", "Hz"), Contains("wrong unit"));
  CHECK_THROWS_WITH(parse_quantity("0,7 V", "V"), Contains("comma"));
  for (const char* text : {"", "V", "nan", "inf V", "1e999"})
    CHECK_THROWS_AS(parse_quantity(text, "V"), input_error);

  CHECK(quantity_text(499.999e-9, "s") == "499.999 ns");
  CHECK(quantity_text(0.99999999e-6, "s") == "1 us");
  CHECK(quantity_text(0, "V") == "0 V");
  CHECK(quantity_text(4095, "clocks") == "4095 clocks");
}

TEST_CASE("scenarios: overrides win, and paths are relative to where they were written") {
  const sandbox box;
  key_table keys = load_scenario(
      box.put("a b/s.toml", "[Source]\nIMAGE = 'é.png'\nmode = 'x'\n[trace]\nto = 2e-3\n"));
  CHECK(keys.path("source.image") == box / "a b/é.png");
  CHECK(keys.quantity("trace.to", "s", 0, 1) == 2e-3);
  apply_override(keys, "source.image=a=b.png");
  apply_override(keys, "source.modeline=\"name\" 1 2");
  CHECK(keys.path("source.image") == "a=b.png");
  keys.keep_one_of("source.mode", "source.modeline");
  CHECK_FALSE(keys.text("source.mode"));
  CHECK(keys.text("source.modeline") == "\"name\" 1 2");
  for (const char* list : {"SCL,SDA", "['SCL', \"SDA\"]", "[SCL, SDA]"}) {
    apply_override(keys, std::string("trace.signals=") + list);
    CHECK(keys.words("trace.signals") == words{"SCL", "SDA"});
  }
  CHECK_NOTHROW(keys.reject_unknown());
}

TEST_CASE("scenarios: a byte-order mark, UTF-16 and CRLF change nothing") {
  const sandbox box;
  const std::u16string wide = u"\ufeff[trace]\r\nto = '2 µs'\r\n";
  std::string little, big;
  for (const char16_t unit : wide) {
    little += {static_cast<char>(unit), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
  }
  for (const std::string& text :
       {little, big, std::string("\xef\xbb\xbf[trace]\r\nto = '2 µs'\r\n")}) {
    CHECK(load_scenario(box.put("s.toml", text)).quantity("trace.to", "s", 0, 1) == 2e-6);
  }
}
