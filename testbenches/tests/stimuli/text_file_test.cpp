#include "stimuli/dumps/token_stream.hpp"
#include "stimuli/util/files.hpp"
#include "testbenches/tests/stimuli/saved_forms.hpp"

using namespace afesim;
using namespace afesim::test;

TEST_CASE("text: every encoding and line end gives the same text, across its blocks too") {
  const sandbox box;
  // The line's length is odd in each form, so a block boundary falls at each of its characters.
  const std::string text = repeated("2 µs, 5 €\n\nSize: größe!\n", 70'000);
  for (const std::string& form : saved_forms(box, text)) {
    CHECK((read_text(box.put("a.txt", form), 1 << 24) == text));
  }
  const std::string beyond_16_bits = "a" + repeated("😀", 40'000);
  for (const std::string& form : {beyond_16_bits, encoded(box, beyond_16_bits, "UTF-16")}) {
    CHECK((read_text(box.put("a.txt", form), 1 << 24) == beyond_16_bits));
  }
}

TEST_CASE("text: a byte that is not UTF-8 is Windows-1252, as iconv has it") {
  const sandbox box;
  std::string bytes;
  for (int code = 0x80; code <= 0xff; ++code) {
    const bool is_unassigned =
        code == 0x81 || code == 0x8d || code == 0x8f || code == 0x90 || code == 0x9d;
    if (!is_unassigned) bytes += {static_cast<char>(code), ' '};
  }
  box.put("a.txt", bytes);
  CHECK(read_text(box / "a.txt", 1000) ==
        box.run({"iconv", "-f", "WINDOWS-1252", "-t", "UTF-8", "a.txt"}).out);
  CHECK(read_text(box.put("mixed.txt", "µ \xb5 \xe9"), 1000) == "µ µ é");
}

TEST_CASE("text: lines are counted the same in every form, blank ones too") {
  const sandbox box;
  for (const std::string& form : saved_forms(box, "one two\n\n  \nthree\n")) {
    token_stream text(box.put("a.txt", form));
    CHECK(text.next_word() == "one");
    CHECK(text.next_line() == " two");
    CHECK(text.next_line() == "three");
    CHECK(text.line_number() == 4);
    CHECK_FALSE(text.next_line());
  }
  const std::string cut = encoded(box, "text", "UTF-16LE").substr(0, 7);
  CHECK_THROWS_WITH(read_text(box.put("a.txt", cut), 1000), Contains("half a character"));
}
