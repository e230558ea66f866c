// Finding the stack of a call, and judging whether its tensors share memory.
#include <map>

#include "runtime.hpp"

namespace ea_torch {

static std::string shown(at::IntArrayRef axes) { return shown(Shape(axes.data(), axes.size())); }

/** Core's words, with each `{name}` in them replaced. */
static std::string worded(std::string words, const std::map<std::string, std::string>& details) {
    for (const auto& [name, text] : details) {
        const std::size_t at = words.find("{" + name + "}");
        if (at != std::string::npos) words.replace(at, name.size() + 2, text);
    }
    return words;
}

static ea_rows rows_of(const at::Tensor& value, std::int64_t depth, const void* memory = nullptr) {
    const auto item = static_cast<std::int64_t>(value.itemsize());
    return {static_cast<char*>(const_cast<void*>(memory)), static_cast<int>(value.dim()),
            static_cast<int>(depth), value.sizes().data(), value.strides().data(), item, item};
}

ea_rows Held::rows() const { return rows_of(tensor, depth, memory); }

bool has_dense_rows(const at::Tensor& value, std::int64_t depth) {
    const ea_rows rows = rows_of(value, depth);
    return ea_is_dense_from(&rows, rows.depth);
}

static bool is_dense(const c10::IValue& value) {
    return value.isTensor() && value.toTensor().defined() &&
           value.toTensor().layout() == at::kStrided;
}

Depths depths_of(const Operator& op, const c10::FunctionSchema& schema,
                 c10::ArrayRef<c10::IValue> arguments) {
    Depths found;
    if (is_stacked(schema)) {
        const std::size_t axes = arguments.back().toListRef().size();
        found.stack = static_cast<std::int64_t>(axes / (schema.returns().size() + 1));
        found.each.assign(arguments.size(), found.stack);
        return found;
    }
    bool has_stack = false;
    for (const auto& [index, rank] : op.rows) {
        if (rank < 0 || !is_dense(arguments[index])) continue;
        const at::Tensor& value = arguments[index].toTensor();
        if (value.dim() <= rank) continue;
        found.stack = std::max(found.stack, value.dim() - rank);
        // One element is one element, whether it comes as `()` or as `(1,)`.
        has_stack = has_stack || rank > 0 || value.sym_numel().maybe_as_int() != 1;
    }
    if (!has_stack) return {};
    found.each.assign(arguments.size(), 0);
    for (const auto& [index, rank] : op.rows) {
        if (!is_dense(arguments[index])) continue;
        const std::int64_t axes = arguments[index].toTensor().dim();
        found.each[index] = rank < 0 ? std::min(found.stack, axes) : axes - std::min(rank, axes);
    }
    return found;
}

template <class... Parts>
[[noreturn]] static void refuse_call(const Call::State& state, const Parts&... parts) {
    refuse<ValueError>(short_name(state.schema), ": ", parts...);
}

static bool broadcast(at::IntArrayRef first, at::IntArrayRef second) {
    for (auto a = first.rbegin(), b = second.rbegin(); a != first.rend() && b != second.rend();) {
        if (*a != *b && *a != 1 && *b != 1) return false;
        ++a, ++b;
    }
    return true;
}

[[noreturn]] static void refuse_mismatch(const Call::State& state, std::size_t index) {
    const auto shape = [&](std::size_t at) { return state.argument(at).toTensor().sizes(); };
    const auto stack = [&](std::size_t at) {
        return shape(at).slice(0, static_cast<std::size_t>(state.depths.of(at)));
    };
    const auto misfits = [&](const Rows& each) {
        return each.rank >= 0 && state.depths.of(each.index) > 0 &&
               !broadcast(stack(each.index), stack(index));
    };
    const std::size_t other = std::ranges::find_if(state.op.rows, misfits)->index;
    refuse_call(state, worded(words::mismatch, {{"array", state.name_of(index)},
                                                {"shape", shown(shape(index))},
                                                {"other", state.name_of(other)},
                                                {"other_shape", shown(shape(other))}}));
}

/** Anyone can call the overload `stacked`, so what autograd passes to it is checked too. */
static void take_given_stack(Call::State& state) {
    const auto depth = static_cast<std::size_t>(state.depths.stack);
    state.stacks = state.arguments().back().toIntVector();
    const auto fits = [&](at::IntArrayRef axes) {
        for (std::size_t at = 0; at < axes.size(); ++at) {
            const std::int64_t axis = axes[at];
            if (axis < 0 || (axis != 1 && axis != state.stacks[at % depth])) return false;
        }
        return true;
    };
    const std::size_t lists = state.schema.returns().size() + 1;
    bool all = state.stacks.size() == depth * lists && fits(state.stacks);
    for (const c10::IValue& each : state.arguments()) {
        if (!all || !is_dense(each)) continue;
        const at::IntArrayRef sizes = each.toTensor().sizes();
        all = sizes.size() >= depth && fits(sizes.slice(0, depth));
    }
    if (!all) refuse_call(state, "its tensors do not fit the stacks ", shown(Shape(state.stacks)));
    std::copy_n(state.stacks.begin(), depth, state.shape.shape);
    state.shape.depth = static_cast<int>(depth);

    for (const auto& [index, rank] : state.op.rows) {
        if (!is_dense(state.argument(index))) continue;
        const at::IntArrayRef row = state.argument(index).toTensor().sizes().slice(depth);
        if (rank == 0 ? c10::multiply_integers(row) == 1 : std::ssize(row) <= rank) continue;
        refuse_call(state, "`", state.name_of(index), "` has more axes than its `@shape`: ",
                    shown(row));
    }
}

void find_stack(Call::State& state) {
    state.depths = depths_of(state.op, state.schema, state.arguments());
    if (state.depths.stack > EA_MOST_AXES) refuse_call(state, "its stack has too many axes");
    if (state.is_given) take_given_stack(state);
    if (state.depths.stack == 0) return;
    for (const auto& [index, rank] : state.op.rows) {
        if (state.is_given || rank < 0 || state.depths.of(index) == 0) continue;
        const ea_rows rows = rows_of(state.argument(index).toTensor(), state.depths.of(index));
        if (!ea_stack_join(&state.shape, &rows)) refuse_mismatch(state, index);
    }
    if (ea_stack_size(&state.shape) < 0) refuse_call(state, "its stack has too many rows");
}

void check_written_rows(const Call::State& state, std::size_t index, bool runs) {
    const at::Tensor& value = state.argument(index).toTensor();
    const ea_rows rows = rows_of(value, state.depths.of(index));
    const bool is_whole = ea_has_stack(&rows, &state.shape);
    if (is_whole && !(runs && ea_overlaps_itself(&rows))) return;
    refuse_call(state, worded(is_whole ? words::overlapping : words::partial,
                              {{"array", state.name_of(index)},
                               {"shape", shown(value.sizes())},
                               {"stack", shown(state.axes())},
                               {"strides", shown(value.strides())}}));
}

std::string row_name(const ea_stack& stack, std::int64_t row) {
    std::vector<std::int64_t> index(static_cast<std::size_t>(stack.depth));
    ea_stack_index(&stack, row, index.data());
    const std::string place = index.size() == 1 ? std::to_string(row) : shown(Shape(index));
    return worded(words::row, {{"row", place}});
}

bool Call::overlap(const Tensor& first, const Tensor& second, bool unless_same,
                   std::int64_t first_length, std::int64_t second_length) const {
    if (!runs_) return false;
    const ea_rows a = state_.held[first.slot].rows(), b = state_.held[second.slot].rows();
    return ea_rows_overlap(&a, first_length, &b, second_length) &&
           !(unless_same && ea_same_rows(&a, &b));
}

std::int64_t Call::line_stride(const Tensor& array) const {
    if (!runs_) return -1;
    const ea_rows rows = state_.held[array.slot].rows();
    return ea_line_stride(&rows);
}

}  // namespace ea_torch
