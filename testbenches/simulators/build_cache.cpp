#include "testbenches/simulators/build_cache.hpp"

#include <chrono>
#include <cstdlib>
#include <fcntl.h>
#include <random>
#include <thread>
#include <unistd.h>

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>
#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "testbenches/hdl/simulator_files.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::rtl {
namespace {

std::filesystem::path cache_folder() {
  for (const auto& [variable, below] :
       {std::pair("AFESIM_CACHE", ""), {"XDG_CACHE_HOME", "afesim"}, {"HOME", ".cache/afesim"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != 0) return std::filesystem::absolute(value) / below;
  }
  return hdl::private_folder();
}

[[noreturn]] void refuse_cache(const std::string& cause) {
  throw input_error(cause +
                    "; the compiled RTL goes there, unless AFESIM_CACHE names another folder");
}

}  // namespace

std::string digest_of(const std::vector<std::string>& texts) {
  boost::uuids::uuid digest{};
  for (const std::string& text : texts)
    digest = boost::uuids::name_generator_sha1(digest)(text.data(), text.size());
  return to_string(digest);
}

build_cache::build_cache() : folder_(cache_folder() / "rtl-builds") {
  if (std::error_code fault; !create_directories(folder_, fault) && fault)
    refuse_cache(folder_.string() + ": " + fault.message());
}

// POSIX's locks work over NFS, and end with their process.
build_cache::lock::lock(const build_cache& cache, const std::string& name)
    : descriptor_(
          open((cache.folder_ / (name + ".lock")).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) refuse_cache(cache.folder_.string() + ": cannot be written");
  // Where there are no locks, jobs compile side by side, and each stores the same file.
  while (lockf(descriptor_, F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES) &&
         !is_interrupted())
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
}

build_cache::lock::~lock() {
  close(descriptor_);
}

std::optional<std::filesystem::path> build_cache::find(const std::string& name) const {
  const std::filesystem::path file = folder_ / name;
  std::error_code ignored;
  if (file_size(file, ignored) == 0 || ignored) return {};
  last_write_time(file, std::filesystem::file_time_type::clock::now(), ignored);
  return file;
}

std::filesystem::path build_cache::store(const std::string& name,
                                         const std::filesystem::path& file) const {
  // Jobs on other hosts may have this one's process id.
  const std::filesystem::path draft =
      folder_ / fmt::format("{}.{:x}", name, std::random_device()());
  std::error_code fault;
  if (copy_file(file, draft, fault)) rename(draft, folder_ / name, fault);
  if (!fault) return folder_ / name;
  std::error_code ignored;
  remove(draft, ignored);
  refuse_cache(folder_.string() + ": " + fault.message());
}

void build_cache::prune() const {
  const auto limit = std::filesystem::file_time_type::clock::now() - std::chrono::hours(24 * 30);
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    if (entry.last_write_time(ignored) < limit && !ignored) remove(entry.path(), ignored);
  }
}

}  // namespace afesim::rtl
