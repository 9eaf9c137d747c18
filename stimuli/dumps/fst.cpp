// GTKWave's library turns an FST into a VCD, which is then read like any other. It does so in a
// child process, as a damaged file makes it exit, crash, loop for ever or fill the memory.

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fcntl.h>
#include <fstream>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/dumps/fst_library.hpp"
#include "stimuli/util/files.hpp"

namespace afesim {

namespace {

// A section starts with its kind, and then its length, which counts itself.
enum section : unsigned char {
  header = 0,
  values = 1,
  geometry = 3,
  names = 4,
  aliased_values = 5,
  lz4_names = 6,
  twice_lz4_names = 7,
  more_aliased_values = 8,
  whole_packed = 254
};
constexpr std::uint64_t header_length = 329;
constexpr std::size_t wrapper_bytes = 17;

/// The numbers that follow a section's kind; 0 beyond its end.
std::uint64_t field_of(std::string_view section, std::size_t index) {
  if (section.size() < 9 + 8 * index) return 0;
  return boost::endian::load_big_u64(reinterpret_cast<const unsigned char*>(section.data()) + 1 +
                                     8 * index);
}

#ifdef AFESIM_HAS_FST

[[noreturn]] void convert(const std::filesystem::path& file, std::uint64_t bytes, int output) {
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const auto limit = [](auto resource, rlim_t most) {
    rlimit now{};
    getrlimit(resource, &now);
    now.rlim_cur = std::min(now.rlim_cur, most);
    setrlimit(resource, &now);
  };
  if (pages != 0)
    limit(RLIMIT_AS, pages * static_cast<rlim_t>(getpagesize()) + 2 * limits::fst_unpacked_bytes);
  limit(RLIMIT_FSIZE, limits::fst_unpacked_bytes);
  limit(RLIMIT_CORE, 0);
  constexpr std::uint64_t slowest_bytes_a_second = 250'000;
  limit(RLIMIT_CPU, 1 + bytes / slowest_bytes_a_second);
  for (const int each : {SIGPIPE, SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGXCPU})
    std::signal(each, SIG_DFL);
  // Ctrl-C is the parent's to handle, and exit() must not run the parent's handlers.
  std::signal(SIGINT, SIG_IGN);
  std::atexit([] { _exit(1); });
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);

  void* const dump = fstReaderOpen(file.c_str());
  std::FILE* const text = fdopen(output, "w");
  if (dump == nullptr || text == nullptr || fstReaderProcessHier(dump, text) == 0) _exit(1);
  std::fflush(text);
  fstReaderSetFacProcessMaskAll(dump);
  if (fstReaderIterBlocks(dump, nullptr, nullptr, text) == 0) _exit(1);
  std::fprintf(text, "#%llu\n", static_cast<unsigned long long>(fstReaderGetEndTime(dump)));
  _exit(std::fflush(text) == 0 ? 0 : 1);
}

class converter {
 public:
  explicit converter(pid_t id) : id_(id) {}
  converter(const converter&) = delete;
  converter& operator=(const converter&) = delete;
  ~converter() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    has_succeeded();
  }

  bool has_succeeded() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
  }

 private:
  pid_t id_;
};

#endif

}  // namespace

bool looks_like_fst(std::string_view start) {
  if (start.size() < wrapper_bytes + 2) return false;
  if (start[0] == header) return field_of(start, 0) == header_length;
  return static_cast<unsigned char>(start[0]) == whole_packed &&
         start.substr(wrapper_bytes, 2) == "\x1f\x8b";
}

std::uint64_t require_whole_fst(const std::filesystem::path& file) {
  const auto refuse = [&](const std::string& cause) {
    throw input_error(file.string() + ": " + cause);
  };
  const auto require_within = [&](std::uint64_t amount, std::size_t limit, const char* what) {
    if (amount > limit)
      refuse(fmt::format("beyond the limit of {} {}; dump less, or convert it with fst2vcd", limit,
                         what));
  };
  const auto require_to_fit = [&](std::uint64_t bytes) {
    require_within(bytes / limits::mib, limits::fst_unpacked_bytes / limits::mib,
                   "MiB that a part of an FST may unpack to");
  };

  byte_file bytes(file);
  if (const std::string_view start = bytes.peek(wrapper_bytes);
      !start.empty() && static_cast<unsigned char>(start[0]) == whole_packed) {
    require_to_fit(field_of(start, 1));
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) throw unreadable(file);
    lseek(descriptor, wrapper_bytes, SEEK_SET);
    bytes = byte_file(descriptor, {});
  }
  constexpr std::size_t longest_start = 80;
  const std::string head(bytes.peek(longest_start));
  if (head.empty() || head[0] != header || !looks_like_fst(head))
    refuse("the FST has no header; write it again");
  require_within(field_of(head, 6), limits::vcd_signals, "signals");

  std::uint64_t blocks = 0, total = 0, unpacked = 0;
  bool has_names = false, is_cut = false;
  for (std::string_view start; !is_cut && !(start = bytes.peek(longest_start)).empty();) {
    const auto kind = static_cast<unsigned char>(start[0]);
    const bool holds_values =
        kind == values || kind == aliased_values || kind == more_aliased_values;
    const bool holds_names = kind == names || kind == lz4_names || kind == twice_lz4_names;
    if (holds_values) require_to_fit(field_of(start, 3));
    if (holds_names || kind == geometry) require_to_fit(field_of(start, 1));
    if (kind == geometry) require_within(field_of(start, 2), limits::vcd_signals, "signals");
    if (holds_values) unpacked += field_of(start, 3) + field_of(head, 6);
    if (holds_names) unpacked += field_of(start, 1);
    blocks += holds_values ? 1 : 0;
    has_names |= holds_names;
    std::uint64_t left = field_of(start, 0);
    is_cut = left < 8;
    for (bytes.take(1); left != 0 && !is_cut;) {
      const std::size_t count = bytes.take(std::min<std::uint64_t>(left, 1 << 16)).size();
      left -= count;
      is_cut = count == 0;
      if (bytes.is_gzipped()) require_to_fit(total += count);
    }
  }
  if (is_cut || !has_names || blocks != field_of(head, 8) || !bytes.error().empty())
    refuse("the FST is truncated, or was never closed; let the simulation end, and close its dump");
  if (blocks == 0) refuse("the FST has no values; dump some signals");
  return unpacked;
}

std::unique_ptr<dump_reader> read_fst(const std::filesystem::path& file) {
#ifdef AFESIM_HAS_FST
  const std::uint64_t bytes = require_whole_fst(file);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw unreadable(file);
  const pid_t id = fork();
  if (id == 0) {
    close(ends[0]);
    convert(file, bytes, ends[1]);
  }
  close(ends[1]);
  if (id < 0) {
    close(ends[0]);
    throw unreadable(file);
  }
  const auto child = std::make_shared<converter>(id);
  const auto verdict = [child] {
    return child->has_succeeded()
               ? ""
               : "the FST is damaged, or unpacks to more than the limit; write it again";
  };
  return read_vcd(
      token_stream(file, byte_file(ends[0], verdict), token_stream::origin::conversion));
#else
  throw input_error(file.string() + ": " + no_fst_text);
#endif
}

}  // namespace afesim
