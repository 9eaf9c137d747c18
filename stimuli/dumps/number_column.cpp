#include "stimuli/dumps/number_column.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>
#include <unistd.h>

#include "afesim/error.hpp"

namespace afesim {

namespace {

constexpr ssize_t page_bytes = page_store::page_size * sizeof(double);

[[noreturn]] void refuse_temporary_file() {
  throw input_error("a long table needs a temporary file: " +
                    std::generic_category().message(errno == 0 ? ENOSPC : errno) +
                    "; make room, or set TMPDIR to another folder");
}

}  // namespace

std::size_t page_store::add(const double* page) {
  if (count_ < held_pages) held_.resize(held_.size() + page_size);
  if (count_ == held_pages) {
    const char* folder = std::getenv("TMPDIR");
    std::string name =
        std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + "/afesim-XXXXXX";
    const int descriptor = mkstemp(name.data());
    if (descriptor < 0) refuse_temporary_file();
    unlink(name.c_str());
    file_.reset(fdopen(descriptor, "r+b"));
  }
  write(count_, page);
  return count_++;
}

void page_store::write(std::size_t number, const double* page) {
  if (number < held_pages) {
    std::copy_n(page, page_size, &held_[number * page_size]);
    return;
  }
  errno = 0;
  if (pwrite(fileno(file_.get()), page, page_bytes,
             static_cast<off_t>(number - held_pages) * page_bytes) != page_bytes)
    refuse_temporary_file();
}

void page_store::read(std::size_t number, double* page) const {
  if (number < held_pages) {
    std::copy_n(&held_[number * page_size], page_size, page);
  } else if (pread(fileno(file_.get()), page, page_bytes,
                   static_cast<off_t>(number - held_pages) * page_bytes) != page_bytes) {
    refuse_temporary_file();
  }
}

std::vector<double>& number_column::load(std::size_t page) const {
  if (cache_[0].page != page) std::swap(cache_[0], cache_[1]);
  if (cache_[0].page != page) {
    cache_[0].values.resize(page_size);
    store_->read(pages_[page], cache_[0].values.data());
    cache_[0].page = page;
  }
  return cache_[0].values;
}

}  // namespace afesim
