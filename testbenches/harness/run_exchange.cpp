#include "testbenches/harness/run_exchange.hpp"

#include <cstdlib>
#include <cstring>
#include <unistd.h>

#include "stimuli/util/text.hpp"
#include "testbenches/simulators/design_json.hpp"

namespace afesim {

void to_json(nlohmann::json& to, const setting& value) {
  to = {value.key,     value.place,           value.shape,      value.text,
        value.members, value.folder.string(), value.is_override};
}

void from_json(const nlohmann::json& from, setting& value) {
  value = {from[0], from[1], from[2], from[3], from[4], from[5].get<std::string>(), from[6]};
}

void to_json(nlohmann::json& to, const key_table& keys) {
  to = {{"settings", keys.settings()}, {"known", keys.known_keys()}};
}

void from_json(const nlohmann::json& from, key_table& keys) {
  for (const auto& [key, value] : from["settings"].get<std::map<std::string, setting>>())
    keys.add(value, key.substr(0, key.size() - value.key.size()));
  for (const nlohmann::json& key : from["known"]) keys.declare(key);
}

namespace rtl {
namespace {

constexpr const char* descriptor_variable = "AFESIM_RUN";
constexpr off_t message_start = sizeof(run_progress);

[[noreturn]] void refuse_exchange() {
  throw input_error(std::string("cannot pass the run to the simulator, through a file in /tmp: ") +
                    std::strerror(errno));
}

}  // namespace

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(run_order, keys, out, working_folder, inputs, ports, top,
                                   simulator, simulator_title, links, stall_limit_s)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(run_answer, passed, summary, refusal)

run_exchange run_exchange::made() {
  std::FILE* file = std::tmpfile();
  if (file == nullptr) refuse_exchange();
  const run_exchange exchange(dup(fileno(file)));
  std::fclose(file);
  setenv(descriptor_variable, std::to_string(exchange.descriptor_).c_str(), 1);
  return exchange;
}

run_exchange run_exchange::inherited() {
  const char* text = std::getenv(descriptor_variable);
  const std::optional<int> descriptor = number_in<int>(text == nullptr ? "" : text);
  if (!descriptor) throw input_error("only 'afesim run' can start this simulation");
  return run_exchange(*descriptor);
}

void run_exchange::write(const std::string& message) const {
  if (ftruncate(descriptor_, message_start) != 0 ||
      pwrite(descriptor_, message.data(), message.size(), message_start) !=
          static_cast<ssize_t>(message.size())) {
    refuse_exchange();
  }
}

std::string run_exchange::read() const {
  std::string message(
      static_cast<std::size_t>(std::max<off_t>(lseek(descriptor_, 0, SEEK_END) - message_start, 0)),
      0);
  if (pread(descriptor_, message.data(), message.size(), message_start) < 0) refuse_exchange();
  return message;
}

void run_exchange::put(const run_order& order) const {
  write(packed(order));
}

void run_exchange::put(const run_answer& answer) const {
  write(packed(answer));
}

void run_exchange::put(const run_progress& progress) const {
  if (pwrite(descriptor_, &progress, sizeof progress, 0) < 0) refuse_exchange();
}

run_order run_exchange::order() const {
  return unpacked(read()).get<run_order>();
}

std::optional<run_answer> run_exchange::answer() const {
  const nlohmann::json message = unpacked(read());
  return message.contains("summary") ? std::optional(message.get<run_answer>()) : std::nullopt;
}

run_progress run_exchange::progress() const {
  run_progress progress;
  if (pread(descriptor_, &progress, sizeof progress, 0) < 0) refuse_exchange();
  return progress;
}

}  // namespace rtl
}  // namespace afesim
