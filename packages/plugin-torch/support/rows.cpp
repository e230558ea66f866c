// Calling a kernel on each row of a stack, or on each chunk of its arrays, on torch's threads.
#include <ATen/EmptyTensor.h>
#include <ATen/Parallel.h>
#include <ATen/TensorIterator.h>
#include <c10/util/ScopeExit.h>

#include <cstring>
#include <numeric>

#include "runtime.hpp"
#include "sums.hpp"

namespace ea_torch {
namespace {

/** A thread gets at least so many elements, as in torch's own operators. */
constexpr std::int64_t least_part = 32768;

/** So many elements are zeroed at a time, and are still in the cache when the kernel gets them. */
constexpr std::int64_t block = 8192;

/** Does `work(part)` for each part on torch's pool, in the caller's floating-point mode. */
void on_threads(std::int64_t parts, c10::function_ref<void(std::size_t)> work) {
    if (parts == 1) return work(0);
    // `at::parallel_for` is inline, and would bring the OpenMP of whatever compiles this. An
    // iterator runs torch's own copy, here over one byte for each part.
    const at::Tensor bytes = at::detail::empty_cpu({parts}, at::kByte);
    const char* const first = static_cast<const char*>(bytes.const_data_ptr());
    const std::uint64_t mode = ea_float_mode();
    const auto loop = [&](char** data, const std::int64_t*, std::int64_t count, std::int64_t) {
        const std::uint64_t own = ea_float_mode();
        const auto restore = c10::make_scope_exit([own] { ea_set_float_mode(own); });
        ea_set_float_mode(mode);
        for (std::int64_t at = 0; at < count; ++at) work(std::size_t(data[0] - first + at));
    };
    at::TensorIterator::borrowing_nullary_op(bytes).for_each(loop, /*grain_size=*/1);
}

/** Whether a tensor that is written overlaps another, other than row for row. */
bool order_matters(const Call::State& state) {
    for (const Held& written : state.held) {
        if (written.role != Held::written) continue;
        for (const Held& other : state.held) {
            if (&other == &written || other.role == Held::made) continue;
            const ea_rows a = written.rows(), b = other.rows();
            if (a.item == b.item && ea_same_rows(&a, &b)) continue;
            if (ea_rows_overlap(&a, EA_WHOLE_ROW, &b, EA_WHOLE_ROW)) return true;
        }
    }
    return false;
}

/** Where each chunk starts, and where the last one ends. Empty if the call is not to be split. */
std::vector<std::int64_t> cuts_of(const Call::State& state, const Split& split) {
    if (split.least == 0 || split.length / 2 < split.least) return {};
    for (const Held& each : state.held) {
        if (split.returned != nullptr && &each == &state.held[split.returned->slot]) continue;
        const std::int64_t has = each.tensor.numel();
        if (each.role == Held::read ? has != split.length : has < split.length) return {};
    }
    std::int64_t grain = 1;
    for (const std::int64_t each : split.multiples) grain = std::lcm(grain, each);
    const std::int64_t grains = split.length / grain, least = (split.least + grain - 1) / grain;
    const auto chunks = std::min<std::int64_t>(at::get_num_threads(), grains / least);
    if (chunks < 2 || order_matters(state)) return {};
    std::vector<std::int64_t> cuts;
    for (std::int64_t at = 0; at < chunks; ++at) cuts.push_back(at * grains / chunks * grain);
    cuts.push_back(split.length);
    return cuts;
}

using Cursors = c10::SmallVector<Cursor, 8>;

Cursors cursors_at(const Call::State& state, std::int64_t element) {
    Cursors cursors;
    for (const Held& each : state.held) {
        const std::int64_t bytes = element * static_cast<std::int64_t>(each.tensor.itemsize());
        cursors.push_back({static_cast<char*>(each.memory) + bytes, 0});
    }
    return cursors;
}

Fault first_of(std::vector<Fault>& faults) {
    const auto found = std::ranges::find_if(faults, [](const Fault& each) { return bool(each); });
    return found == faults.end() ? Fault{} : std::move(*found);
}

Fault run_one_row(const Call::State& state, const Body& body, const Split& split) {
    const std::vector<std::int64_t> cuts = cuts_of(state, split);
    if (cuts.empty()) {
        const Cursors cursors = cursors_at(state, 0);
        Row row{cursors.data()};
        body(row, 1);
        return std::move(row.fault);
    }
    const std::size_t chunks = cuts.size() - 1;
    std::vector<Fault> faults(chunks);
    std::vector<std::uint64_t> returned(chunks);
    on_threads(std::int64_t(chunks), [&](std::size_t chunk) {
        Cursors cursors = cursors_at(state, cuts[chunk]);
        if (split.returned != nullptr) {
            cursors[split.returned->slot].row = reinterpret_cast<char*>(&returned[chunk]);
        }
        Row row{cursors.data(), cuts[chunk + 1] - cuts[chunk]};
        body(row, 1);
        faults[chunk] = std::move(row.fault);
    });
    if (split.returned != nullptr) split.reduce(returned, split.returned->memory);
    return first_of(faults);
}

/** One thread's share of a stack. */
class Part {
  public:
    Part(const Call::State& state, const Body& body, std::int64_t rows_in_block)
        : state_(state), body_(body), rows_in_block_(rows_in_block), cursors_(state.held.size()) {
        for (std::size_t slot = 0; slot < state.held.size(); ++slot) {
            const Held& each = state.held[slot];
            if (each.is_summed) sums.emplace_back(each, slot);
        }
        // Each row's share of a sum is added before the next overwrites it.
        if (!sums.empty()) rows_in_block_ = 1;
    }

    Fault run(const std::vector<ea_rows>& arrays, std::int64_t first, std::int64_t last) {
        std::vector<ea_cursor> room(arrays.size());
        const auto some = [](void* self, const ea_cursor* at, std::int64_t count) {
            return static_cast<Part*>(self)->run(at, count);
        };
        row_.fault.row = ea_stack_walk(&state_.shape, arrays.data(), room.data(),
                                       int(arrays.size()), first, last, some, this);
        return std::move(row_.fault);
    }

    std::vector<Sum> sums;

  private:
    /** Returns how many of the rows had no fault. */
    std::int64_t run(const ea_cursor* at, std::int64_t count) {
        row_.cursors = cursors_.data();
        for (std::int64_t done = 0; done < count; done += rows_in_block_) {
            const std::int64_t rows = std::min(rows_in_block_, count - done);
            const auto place = [&](std::size_t of) { return at[of].row + done * at[of].step; };
            for (std::size_t slot = 0; slot < cursors_.size(); ++slot) {
                cursors_[slot] = {place(slot), at[slot].step};
            }
            for (Sum& each : sums) cursors_[each.slot].row = each.scratch();
            for (std::size_t slot = 0; slot < cursors_.size(); ++slot) {
                const std::int64_t bytes = state_.held[slot].bytes_to_zero * rows;
                if (bytes > 0) std::memset(cursors_[slot].row, 0, std::size_t(bytes));
            }
            body_(row_, rows);
            if (row_.fault) return done + row_.index;
            for (Sum& each : sums) each.add_to(place(each.slot));
        }
        return count;
    }

    const Call::State& state_;
    const Body& body_;
    std::int64_t rows_in_block_;
    Cursors cursors_;
    Row row_{};
};

Fault run_stack(const Call::State& state, const Body& body, std::int64_t rows) {
    std::vector<ea_rows> arrays;
    std::int64_t work = 1;
    for (const Held& each : state.held) {
        arrays.push_back(each.rows());
        work += ea_size_from(&arrays.back(), arrays.back().depth);
    }
    const std::int64_t worth = rows / ((least_part + work - 1) / work);
    std::int64_t count = std::clamp<std::int64_t>(worth, 1, at::get_num_threads());
    if (count > 1 && order_matters(state)) count = 1;

    std::vector<Part> parts;
    for (std::int64_t at = 0; at < count; ++at) parts.emplace_back(state, body, block / work + 1);
    std::vector<Fault> faults(parts.size());
    const auto start = [&](std::int64_t part) {
        return part * (rows / count) + std::min(part, rows % count);
    };
    on_threads(count, [&](std::size_t part) {
        const auto at = static_cast<std::int64_t>(part);
        faults[part] = parts[part].run(arrays, start(at), start(at + 1));
    });
    for (std::size_t at = 0; at < parts[0].sums.size(); ++at) {
        for (std::size_t part = 1; part < parts.size(); ++part) {
            parts[0].sums[at].merge(parts[part].sums[at]);
        }
        parts[0].sums[at].store();
    }
    return first_of(faults);
}

}  // namespace

at::Tensor Held::lines() const {
    const at::IntArrayRef line = original.sizes().slice(std::size_t(depth) + 1);
    return tensor.narrow(-1, 0, c10::multiply_integers(line)).view(original.sizes());
}

void Call::space_lines(const Tensor& array, std::int64_t stride, bool padded) const {
    Held& held = state_.held[array.slot];
    const bool has_gaps = array.shape[0] * stride != array.elements;
    if (line_stride(array) == stride && !(padded && has_gaps)) return;
    auto sizes = held.tensor.sizes().slice(0, std::size_t(held.depth) + 1).vec();
    sizes.push_back(stride);
    held.original = held.tensor;
    held.tensor = at::detail::empty_cpu(sizes, held.original.scalar_type());
    held.memory = held.tensor.zero_().data_ptr();
    if (held.role != Held::made) held.lines().copy_(held.original);
    held.bytes_to_zero = held.is_summed ? array.shape[0] * stride * held.tensor.element_size() : 0;
}

Fault Call::run_rows(const Body& body, const Split& split) const {
    const std::int64_t rows = ea_stack_size(&state_.shape);
    Fault fault = rows == 1 ? run_one_row(state_, body, split) : run_stack(state_, body, rows);
    for (Held& each : state_.held) {
        if (!each.original.defined()) continue;
        if (each.role != Held::read) each.original.copy_(each.lines());
        each.tensor = std::exchange(each.original, {});
    }
    return fault;
}

}  // namespace ea_torch
