// The gradient of a broadcast input, which is the sum of those of its rows.
#pragma once

#include <cstdlib>
#include <memory>

#include "runtime.hpp"

namespace ea_torch {

/** What one thread has added up of a result. In `double`, its order hardly matters. */
class Sum {
  public:
    Sum(const Held& result, std::size_t its_slot)
        : slot(its_slot),
          result_(result),
          size_(static_cast<std::size_t>(result.tensor.numel())),
          // Pages that this thread's rows never reach then cost nothing.
          totals_(static_cast<double*>(std::calloc(size_ + 1, sizeof(double)))),
          low_(size_) {
        if (!totals_) throw std::bad_alloc();
        const ea_rows rows = result.rows();
        scratch_.resize(static_cast<std::size_t>(ea_size_from(&rows, rows.depth)));
    }

    /** Where the kernel writes one row's share. */
    char* scratch() { return reinterpret_cast<char*>(scratch_.data()); }

    /** Adds that share to a row of the result. */
    void add_to(const char* row) {
        const auto bytes = static_cast<std::size_t>(row - static_cast<char*>(result_.memory));
        const std::size_t start = bytes / result_.tensor.itemsize(), length = scratch_.size();
        low_ = std::min(low_, start);
        high_ = std::max(high_, start + length);
        with_type(scratch(), [&](const auto* share) {
            double* const totals = totals_.get() + start;
            for (std::size_t at = 0; at < length; ++at) totals[at] += double(share[at]);
        });
    }

    void merge(const Sum& other) {
        for (std::size_t at = other.low_; at < other.high_; ++at) totals_[at] += other.totals_[at];
    }

    void store() const {
        with_type(result_.memory, [&]<class Type>(Type* items) {
            for (std::size_t at = 0; at < size_; ++at) items[at] = static_cast<Type>(totals_[at]);
        });
    }

    std::size_t slot;

  private:
    struct Free {
        void operator()(double* memory) const { std::free(memory); }
    };

    template <class Work>
    void with_type(void* memory, Work work) const {
        const at::ScalarType type = result_.tensor.scalar_type();
        if (type == at::kFloat) return work(static_cast<float*>(memory));
        if (type == at::kDouble) return work(static_cast<double*>(memory));
        work(static_cast<c10::Half*>(memory));
    }

    const Held& result_;
    std::size_t size_;
    std::unique_ptr<double[], Free> totals_;
    /** The part of the totals that has been added to. */
    std::size_t low_, high_ = 0;
    /** It has room for a row of any type. */
    std::vector<double> scratch_;
};

}  // namespace ea_torch
