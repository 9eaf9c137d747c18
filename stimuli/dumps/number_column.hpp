#pragma once

#include <array>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <utility>
#include <vector>

#include <boost/iterator/iterator_facade.hpp>

namespace afesim {

/// Holds the full pages of a table's columns: the first few in memory, and the rest in a temporary
/// file, so that a table's length costs no memory.
class page_store {
 public:
  static constexpr std::size_t page_size = 512;

  /// Returns the page's number. These throw input_error if the disk is full.
  std::size_t add(const double* page);
  void write(std::size_t number, const double* page);
  void read(std::size_t number, double* page) const;

 private:
  static constexpr std::size_t held_pages = 256;

  std::vector<double> held_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::size_t count_ = 0;
};

/// A list of numbers in a page_store. It is quick to read in order, at two places at a time.
class number_column {
 public:
  class iterator;

  number_column() = default;
  explicit number_column(std::shared_ptr<page_store> store) : store_(std::move(store)) {}

  std::size_t size() const { return pages_.size() * page_size + tail_.size(); }
  bool empty() const { return tail_.empty(); }
  double operator[](std::size_t index) const {
    const std::size_t page = index / page_size;
    return (page == pages_.size()    ? tail_
            : page == cache_[0].page ? cache_[0].values
                                     : load(page))[index % page_size];
  }
  double front() const { return (*this)[0]; }
  double back() const { return tail_.back(); }
  iterator begin() const;
  iterator end() const;

  void push_back(double value) {
    if (tail_.size() == page_size) {
      pages_.push_back(static_cast<unsigned>(store_->add(tail_.data())));
      tail_.clear();
    }
    tail_.push_back(value);
  }

  /// Replaces each number by change(number). A copy of this column must not be used after that.
  template <class Change>
  void transform(Change change) {
    for (std::size_t page = 0; page < pages_.size(); ++page) {
      for (double& each : load(page)) each = change(each);
      store_->write(pages_[page], cache_[0].values.data());
    }
    for (double& each : tail_) each = change(each);
  }

 private:
  static constexpr std::size_t page_size = page_store::page_size;
  struct cached_page {
    std::size_t page = ~std::size_t{0};
    std::vector<double> values;
  };

  std::vector<double>& load(std::size_t page) const;

  std::shared_ptr<page_store> store_;
  std::vector<unsigned> pages_;
  std::vector<double> tail_;
  mutable std::array<cached_page, 2> cache_;  // the latest first
};

class number_column::iterator
    : public boost::iterator_facade<iterator, const double, std::random_access_iterator_tag,
                                    double> {
 public:
  iterator() = default;
  iterator(const number_column& column, std::size_t index)
      : column_(&column), index_(static_cast<std::ptrdiff_t>(index)) {}

 private:
  friend class boost::iterator_core_access;
  double dereference() const { return (*column_)[static_cast<std::size_t>(index_)]; }
  bool equal(const iterator& other) const { return index_ == other.index_; }
  void increment() { ++index_; }
  void decrement() { --index_; }
  void advance(std::ptrdiff_t count) { index_ += count; }
  std::ptrdiff_t distance_to(const iterator& other) const { return other.index_ - index_; }

  const number_column* column_ = nullptr;
  std::ptrdiff_t index_ = 0;
};

inline number_column::iterator number_column::begin() const {
  return {*this, 0};
}
inline number_column::iterator number_column::end() const {
  return {*this, size()};
}

}  // namespace afesim
