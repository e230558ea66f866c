// Autograd for operators.
#include <torch/csrc/autograd/custom_function.h>

#include "runtime.hpp"

namespace ea_torch {

using torch::autograd::AutogradContext;
using torch::autograd::variable_list;

/** A call that autograd records. */
struct Forward {
    const c10::OperatorHandle& op;
    const Gradient& gradient;
    const Stack& inputs;
    Depths depths;
};

/** A zero that depends on some tensors, and throws if it is differentiated. */
struct Barrier : torch::autograd::Function<Barrier> {
    static variable_list forward(AutogradContext* context, at::TensorList tensors,
                                 const std::string* message) {
        context->saved_data["message"] = *message;
        return {tensors[0].new_zeros({})};
    }

    static variable_list backward(AutogradContext* context, const variable_list&) {
        TORCH_CHECK(false, context->saved_data["message"].toStringRef());
    }
};

/** How a buffer depends on the inputs is not known, so a second derivative would lack a term. */
static at::Tensor barrier_for(const Forward& call) {
    variable_list inputs;
    for (const c10::IValue& each : call.inputs) {
        if (each.isTensor()) inputs.push_back(each.toTensor());
    }
    const std::string message = short_name(call.op.schema()) +
                                ": it has no second derivative, as `" + call.gradient.backward +
                                "` takes one of its outs, but not that out's gradient";
    const at::AutoGradMode recording(true);
    return Barrier::apply(at::TensorList(inputs), &message)[0];
}

static c10::SymInt product(c10::SymIntArrayRef sizes) {
    c10::SymInt all = 1;
    for (const c10::SymInt& size : sizes) all *= size;
    return all;
}

/** The last argument of the backward's `stacked`: the stack, and that of each of its inputs. */
static std::vector<c10::SymInt> stacks_of(const Forward& call, const variable_list& results) {
    const auto depth = static_cast<std::size_t>(call.depths.stack);
    std::vector<c10::SymInt> stacks = is_stacked(call.op.schema())
                                          ? call.inputs.back().toSymIntVector()
                                          : results.at(0).sym_sizes().vec();
    stacks.resize(depth);
    for (const std::size_t index : call.gradient.gives) {
        const auto own = call.inputs[index].toTensor().sym_sizes().slice(0, call.depths.of(index));
        stacks.insert(stacks.end(), depth - own.size(), 1);
        stacks.insert(stacks.end(), own.begin(), own.end());
    }
    return stacks;
}

/** Calls a backward over the stack of its forward. */
static variable_list over_stack(AutogradContext& context, const c10::OperatorHandle& backward,
                                const Gradient& gradient, Stack args) {
    const auto stacks = context.saved_data["stacks"].toSymIntVector();
    const auto depths = context.saved_data["depths"].toIntVector();
    const std::size_t depth = stacks.size() / (gradient.gives.size() + 1);
    for (std::size_t at = 0; at < args.size(); ++at) {
        for (auto own = std::size_t(depths[at]); own < depth && args[at].isTensor(); ++own) {
            args[at] = args[at].toTensor().unsqueeze(0);
        }
    }
    const bool keeps_rows = gradient.keeps_rows && at::GradMode::is_enabled();
    std::vector<c10::SymInt> asked = stacks;
    for (std::size_t at = 0; keeps_rows && at < asked.size(); ++at) asked[at] = stacks[at % depth];
    args.emplace_back(asked);

    variable_list results = results_of(backward, std::move(args));
    for (std::size_t at = 0; keeps_rows && at < results.size(); ++at) {
        std::vector<c10::SymInt> sizes = results[at].sym_sizes().vec();
        std::copy_n(stacks.begin() + std::ptrdiff_t((at + 1) * depth), depth, sizes.begin());
        results[at] = results[at].sum_to_size_symint(sizes);
    }
    return results;
}

/** Keeps what the backward names, and nothing else. */
static void save(AutogradContext& context, const Forward& call, const variable_list& results) {
    const Gradient& gradient = call.gradient;
    const std::int64_t depth = call.depths.stack;
    std::vector<std::int64_t> depths;
    variable_list tensors;
    variable_list unused = results;
    c10::impl::GenericList numbers(c10::AnyType::get());
    for (const auto& [kind, index, which] : gradient.takes) {
        const bool is_input = kind != Source::gradient && kind != Source::result;
        const std::int64_t own = is_input ? call.depths.of(index) : depth;
        depths.push_back(own);
        if (kind == Source::gradient) {
            std::erase_if(unused, [&](const auto& each) { return each.is_same(results[index]); });
            continue;
        }
        c10::IValue value = kind == Source::result ? results[index] : call.inputs[index];
        if (kind == Source::length) value = product(value.toTensor().sym_sizes().slice(own));
        if (kind == Source::axis) value = value.toTensor().sym_size(own + std::int64_t(which));
        if (value.isTensor()) tensors.push_back(value.toTensor());
        numbers.push_back(value.isTensor() ? c10::IValue() : value);
    }
    for (const std::size_t index : gradient.gives) {
        numbers.push_back(call.inputs[index].toTensor().sym_sizes());
    }
    if (gradient.stacked || depth > 0) {
        context.saved_data["stacks"] = stacks_of(call, results);
        context.saved_data["depths"] = depths;
    }
    const auto is_buffer = [&](const at::Tensor& result) {
        const auto same = [&](const at::Tensor& each) { return each.is_same(result); };
        return result.is_floating_point() && std::ranges::any_of(tensors, same);
    };
    if (std::ranges::any_of(unused, is_buffer)) context.saved_data["barrier"] = barrier_for(call);
    context.save_for_backward(tensors);
    context.saved_data["numbers"] = numbers;
    context.mark_non_differentiable(unused);
}

/** Calls the backward, and returns a gradient for each argument of the forward. */
static variable_list gradients(AutogradContext& context, const c10::FunctionSchema& schema,
                               const Gradient& gradient, const variable_list& incoming) {
    TORCH_CHECK(gradient.stacked || context.saved_data.count("stacks") == 0, short_name(schema),
                ": it has no gradient over a stack, as `", gradient.backward, "` has a count");
    const auto backward =
        operator_named(sibling(schema, gradient.backward), gradient.stacked ? "stacked" : "");
    const auto tensors = context.get_saved_variables();
    const auto numbers = context.saved_data["numbers"].toListRef();
    auto tensor = tensors.begin();
    auto number = numbers.begin();
    Stack args;
    for (const auto& [kind, index, which] : gradient.takes) {
        c10::IValue value = kind == Source::gradient ? incoming[index] : *number++;
        if (value.isNone()) value = *tensor++;
        // It may use a tensor as scratch space, but that must serve another backward pass too.
        if (backward.schema().arguments()[args.size()].alias_info() != nullptr) {
            value = value.toTensor().clone(at::MemoryFormat::Contiguous);
        }
        args.push_back(std::move(value));
    }

    const auto results = gradient.stacked ? over_stack(context, backward, gradient, std::move(args))
                                          : results_of(backward, std::move(args));
    const auto barrier = context.saved_data.find("barrier");
    const bool barred = at::GradMode::is_enabled() && barrier != context.saved_data.end();
    variable_list found(schema.arguments().size());
    for (std::size_t at = 0; at < results.size(); ++at) {
        const std::string& name = schema.arguments()[gradient.gives[at]].name();
        const auto shape = number++->toSymIntVector();
        const c10::SymInt wanted = product(shape);
        const auto has = results[at].sym_numel().maybe_as_int();
        TORCH_CHECK(!has || !wanted.maybe_as_int() || wanted == *has, gradient.backward, ": `grad_",
                    name, "` must have ", wanted, " elements, as `", name, "` does, but has ",
                    *has);
        const at::Tensor result = results[at].reshape_symint(shape);
        found[gradient.gives[at]] = barred ? result.sub(barrier->second.toTensor()) : result;
    }
    return found;
}

struct Kernel : torch::autograd::Function<Kernel> {
    /** The list shows autograd the tensors among the inputs. */
    static variable_list forward(AutogradContext* context, at::TensorList, const Forward* call) {
        const variable_list results = [&] {
            const at::AutoDispatchBelowAutograd guard;
            return results_of(call->op, call->inputs);
        }();
        context->saved_data["name"] = call->op.schema().name();
        // It lasts as long as the library does.
        context->saved_data["gradient"] = reinterpret_cast<std::int64_t>(&call->gradient);
        if (call->gradient.backward != nullptr) save(*context, *call, results);
        return results;
    }

    static variable_list backward(AutogradContext* context, const variable_list& incoming) {
        const auto op = operator_named(context->saved_data["name"].toStringRef());
        const c10::FunctionSchema& schema = op.schema();
        const auto& gradient =
            *reinterpret_cast<Gradient*>(context->saved_data["gradient"].toInt());
        TORCH_CHECK(gradient.backward != nullptr, short_name(schema),
                    ": it has no gradient; name a kernel for one with `// @backward`");

        const variable_list found = gradients(*context, schema, gradient, incoming);
        variable_list of_tensors;
        for (std::size_t at = 0; at < found.size(); ++at) {
            const c10::Argument& param = schema.arguments()[at];
            if (param.type()->kind() != c10::TensorType::Kind) continue;
            TORCH_CHECK(found[at].defined() || !context->needs_input_grad(of_tensors.size()),
                        short_name(schema), ": `", param.name(), "` requires a gradient, but `",
                        gradient.backward, "` has no out `grad_", param.name(), "`");
            of_tensors.push_back(found[at]);
        }
        of_tensors.emplace_back();
        return of_tensors;
    }
};

/** The Autograd kernel. torch's own fallback would let a gradient go missing. */
class Autograd final : public c10::OperatorKernel {
  public:
    explicit Autograd(const Operator& defined) : defined_(defined) {}

    void operator()(const c10::OperatorHandle& op, c10::DispatchKeySet keys, Stack* stack) {
        const c10::FunctionSchema& schema = op.schema();
        bool wanted = false;
        for (const c10::IValue& each : torch::jit::last(*stack, schema.arguments().size())) {
            if (!each.isTensor() || !each.toTensor().defined()) continue;
            TORCH_CHECK(!each.toTensor()._fw_grad(0).defined(), short_name(schema),
                        ": it has no forward-mode derivative");
            wanted = wanted || each.toTensor().requires_grad();
        }
        if (wanted && at::GradMode::is_enabled()) return record(op, *stack);
        const at::AutoDispatchBelowAutograd guard;
        op.redispatchBoxed(keys & c10::after_autograd_keyset, stack);
    }

  private:
    void record(const c10::OperatorHandle& op, Stack& stack) const {
        TORCH_CHECK(!op.schema().is_mutable(), short_name(op.schema()),
                    ": it writes to an argument, so it has no gradient, but an argument requires "
                    "one; detach it, or use torch.no_grad()");
        const Stack inputs = torch::jit::pop(stack, op.schema().arguments().size());
        const Forward call{op, defined_.gradient, inputs, depths_of(defined_, op.schema(), inputs)};
        variable_list tensors;
        for (const c10::IValue& each : call.inputs) {
            if (each.isTensor()) tensors.push_back(each.toTensor());
        }
        const variable_list results = Kernel::apply(at::TensorList(tensors), &call);
        stack.insert(stack.end(), results.begin(), results.end());
    }

    const Operator& defined_;
};

torch::CppFunction autograd_kernel(const Operator& op) {
    return torch::CppFunction::makeFromBoxedFunctor(std::make_unique<Autograd>(op));
}

}  // namespace ea_torch
