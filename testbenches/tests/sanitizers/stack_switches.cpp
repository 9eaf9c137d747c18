// SystemC 2.3.4 tells ASan of most of its stack switches. This fills the gaps, by standing in for
// two functions that its shared library calls.

#include <cstddef>
#include <dlfcn.h>
#include <pthread.h>
#include <sanitizer/common_interface_defs.h>
#include <sanitizer/lsan_interface.h>
#include <sysc/kernel/sc_cor.h>
#include <unordered_set>

namespace {

struct stack_span {
  void* bottom = nullptr;
  std::size_t size = 0;
};

stack_span find_main_stack() {
  stack_span found;
  pthread_attr_t attributes;
  pthread_getattr_np(pthread_self(), &attributes);
  pthread_attr_getstack(&attributes, &found.bottom, &found.size);
  pthread_attr_destroy(&attributes);
  return found;
}

/// What a waiting thread owns at the exit is no leak.
void search_for_pointers(const void* bottom, std::size_t size) {
  static auto& known = *new std::unordered_set<const void*>;
  if (known.insert(bottom).second) __lsan_register_root_region(bottom, size);
}

}  // namespace

// SystemC gives the main stack as null. ASan could then not clean it up behind an exception, and
// would report sound code.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void __sanitizer_start_switch_fiber(void** fake_stack_save, const void* bottom,
                                               std::size_t size) {
  static const auto original = reinterpret_cast<decltype(&__sanitizer_start_switch_fiber)>(
      dlsym(RTLD_NEXT, "__sanitizer_start_switch_fiber"));
  static const stack_span main_stack = find_main_stack();
  if (bottom == nullptr) return original(fake_stack_save, main_stack.bottom, main_stack.size);
  search_for_pointers(bottom, size);
  original(fake_stack_save, bottom, size);
}

// sc_cor_pkg_qt::abort(), whose header is not installed, leaves an ended thread without a word to
// ASan. To yield and never be resumed does the same, and is announced.
void leave_ended_thread(sc_core::sc_cor_pkg* threads,
                        sc_core::sc_cor* next) asm("_ZN7sc_core13sc_cor_pkg_qt5abortEPNS_6sc_corE");

void leave_ended_thread(sc_core::sc_cor_pkg* threads, sc_core::sc_cor* next) {
  threads->yield(next);
}
