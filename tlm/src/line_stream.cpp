#include "afesim/line_stream.hpp"

#include <utility>
#include <vector>

namespace afesim {

struct line_codes::storage {
  std::vector<std::uint32_t> words;
  std::vector<std::uint64_t> edges;
};

tlm::tlm_extension_base* line_codes::clone() const {
  auto copy = std::make_unique<line_codes>();
  copy->copy_from(*this);
  return copy.release();
}

void line_codes::copy_from(const tlm::tlm_extension_base& other) {
  const auto& source = static_cast<const line_codes&>(other);
  auto owned = std::make_shared<storage>();
  if (source.words != nullptr) owned->words.assign(source.words, source.words + source.clocks);
  if (source.edges != nullptr) owned->edges.assign(source.edges, source.edges + source.clocks);
  *this = source;
  words = owned->words.empty() ? nullptr : owned->words.data();
  edges = owned->edges.empty() ? nullptr : owned->edges.data();
  storage_ = std::move(owned);
}

}  // namespace afesim
