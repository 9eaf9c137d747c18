#include "stimuli/scenario/scenario.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/util/quantity.hpp"
#include "testbenches/tests/stimuli/saved_forms.hpp"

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
  for (const char* text : {"", "V", "nan", "inf V", "1e999", "1e308 GV", "--1", "1.2.3", "1 23"})
    CHECK_THROWS_AS(parse_quantity(text, "V"), input_error);

  CHECK(quantity_text(499.999e-9, "s") == "499.999 ns");
  CHECK(quantity_text(0.99999999e-6, "s") == "1 us");
  CHECK(quantity_text(0, "V") == "0 V");
  CHECK(quantity_text(4095, "clocks") == "4095 clocks");
}

TEST_CASE("quantities: a comma marks decimals, unless it could mark thousands") {
  CHECK(parse_quantity("0,7 V", "V") == 0.7);
  CHECK(parse_quantity("\u22120,700", "V") == -0.7);
  CHECK(parse_quantity("1,250e3", "V") == 1250);
  for (const char* text : {"1234,5", "1.234,5", "1,234.5", "1 234,5"})
    CHECK(parse_quantity(text, "") == 1234.5);
  CHECK(parse_quantity("1,234,567 Hz", "Hz") == 1234567);
  for (const char* text : {"63,981 kHz", "1,23,4", "1,"})
    CHECK_THROWS_WITH(parse_quantity(text, "Hz"), Contains("comma"));

  for (const char* text : {"2.5GHz", "2,5 GS/s", "2500 MSa/s", "2.5e9"})
    CHECK(parse_sample_rate(text) == 2.5e9);
  for (const char* text : {"0", "100mhz", "5 ns"})
    CHECK_THROWS_AS(parse_sample_rate(text), input_error);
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

TEST_CASE("scenarios: how the file was saved changes nothing") {
  const sandbox box;
  box.put("my pictures/é.png", "");
  const std::string text =
      "# Größe\n[trace]\nto = '2,5 µs'\n[source]\nimage = 'my pictures\\é.png'\n";
  words forms = saved_forms(box, text);
  forms.insert(forms.end(), {replaced(replaced(text, " = ", "\u00a0=\u00a0"), "5 ", "5\u202f"),
                             replaced(text, "to = '2,5 µs'", "TO = '2.5 US'")});
  for (const std::string& form : forms) {
    key_table keys = load_scenario(box.put("s.toml", form));
    CHECK(keys.quantity("trace.to", "s", 0, 1) == 2.5e-6);
    CHECK(keys.path("source.image") == box / "my pictures/é.png");
  }
}

TEST_CASE("scenarios: common typing mistakes get their own messages") {
  const sandbox box;
  const auto error = [&](const std::string& line) {
    return error_from(
        [&] { load_scenario(box.put("s.toml", "[source]\n" + line)).path("source.image"); });
  };
  CHECK_THAT(error("image = “a.png”"), Contains("s.toml:2") && Contains("straight quotes"));
  CHECK_THAT(error("edge = 2 µs"), Contains("s.toml:2") && Contains("straight quotes"));
  CHECK_THAT(error(R"(image = "C:\Users\a.png")"),
             Contains("s.toml:2") && Contains("single quotes"));
  CHECK_THAT(error(R"(image = "pictures\new.png")"),
             Contains("s.toml:2") && Contains("single quotes"));
  key_table keys;
  apply_override(keys, "trace.signals=[größe, SDA]");
  CHECK(keys.words("trace.signals") == words{"größe", "SDA"});
}
