#include "stimuli/dumps/dump_formats.hpp"
#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view /*bytes*/) {
  const std::unique_ptr<dump_reader> dump = with_bits_joined(read_vcd(token_stream(file)));
  std::vector<const dump_signal*> by_channel(dump->signals().size());
  for (const dump_signal& signal : dump->signals()) by_channel.at(signal.channel) = &signal;
  std::uint64_t time = 0;
  for (dump_change change; dump->next(change); time = change.time) {
    require(change.time >= time, "time never goes back");
    const dump_signal& signal = *by_channel.at(change.channel);
    require(change.bits.empty() || change.bits.size() == signal.width, "bits come at full width");
  }
}
