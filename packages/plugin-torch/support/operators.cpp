// Defining operators. Their kernels are boxed: Python's calls are anyway, and no template has to
// be compiled for each signature.
#include "runtime.hpp"

namespace ea_torch {
namespace {

template <class Work>
torch::CppFunction boxed(Work work) {
    struct Kernel final : c10::OperatorKernel {
        explicit Kernel(Work given) : work(std::move(given)) {}
        void operator()(const c10::OperatorHandle& op, c10::DispatchKeySet, Stack* stack) {
            work(op, *stack);
        }
        Work work;
    };
    return torch::CppFunction::makeFromBoxedFunctor(std::make_unique<Kernel>(std::move(work)));
}

torch::CppFunction functional(const Operator& each, bool runs) {
    return boxed([&each, runs](const c10::OperatorHandle& op, Stack& stack) {
        run_kernel(each, op.schema(), stack, runs);
    });
}

bool is_empty(const at::Tensor& tensor) { return tensor.sym_numel().maybe_as_int() == 0; }

/** False while torch traces or transforms. */
bool has_memory(const at::Tensor& tensor) {
    const c10::DispatchKeySet wrappers{c10::DispatchKey::Python, c10::DispatchKey::Functionalize};
    return tensor.is_cpu() && tensor.has_storage() && !tensor.key_set().has_any(wrappers);
}

/** Whether two outs are sure to share memory. It reads no address: a traced tensor has none. */
bool collide(const at::Tensor& first, const at::Tensor& second) {
    if (first.is_same(second)) return true;
    if (!first.has_storage() || !first.is_alias_of(second)) return false;
    const auto bytes = [](const c10::SymInt& elements, const at::Tensor& of) {
        return (elements * static_cast<std::int64_t>(of.itemsize())).maybe_as_int();
    };
    const auto a = bytes(first.sym_storage_offset(), first), a_size = bytes(first.sym_numel(), first);
    const auto b = bytes(second.sym_storage_offset(), second);
    const auto b_size = bytes(second.sym_numel(), second);
    if (!a || !b || a_size.value_or(0) == 0 || b_size.value_or(0) == 0) return false;
    const bool dense = first.is_contiguous() && second.is_contiguous();
    return *a == *b || (dense && *a < *b + *b_size && *b < *a + *a_size);
}

/** Calls the functional form, and copies its results to all of the outs or to none. */
void write_outs(const c10::OperatorHandle& op, Stack& stack) {
    const auto& params = op.schema().arguments();
    const Stack given = torch::jit::pop(stack, params.size());
    const auto inner = operator_named(op.schema().name());
    const std::size_t first = inner.schema().arguments().size();
    const auto results = results_of(inner, {given.begin(), given.begin() + std::ptrdiff_t(first)});

    for (std::size_t at = first; at < given.size(); ++at) {
        const at::Tensor &out = given[at].toTensor(), &result = results[at - first];
        const std::string where = short_name(op.schema()) + ": `" + params[at].name() + "`";
        check_tensor(out, result.scalar_type(), false, where.c_str());
        if (has_memory(out)) check_storage(out, where.c_str());
        if (out.device() != result.device()) {
            refuse<ValueError>(where, " must be on ", result.device().str(), ", but is on ",
                               out.device().str());
        }
        if (!is_empty(out) && out.sym_sizes() != result.sym_sizes()) {
            refuse<ValueError>(where, " must be empty or have shape ", c10::str(result.sym_sizes()),
                               ", but has ", c10::str(out.sym_sizes()));
        }
        for (std::size_t before = first; before < at; ++before) {
            if (!collide(given[before].toTensor(), out)) continue;
            refuse<ValueError>(short_name(op.schema()), ": `", params[before].name(), "` and `",
                               params[at].name(),
                               "` are both written and must not overlap, but they share memory");
        }
    }
    for (std::size_t at = first; at < given.size(); ++at) {
        const at::Tensor &out = given[at].toTensor(), &result = results[at - first];
        if (is_empty(out)) out.resize__symint(result.sym_sizes());
        out.copy_(result);
        stack.emplace_back(out);
    }
}

/** Gives the `Scalar` arguments of a family the types that one of its variants takes. */
void narrow_scalars(const c10::FunctionSchema& variant, Stack& stack) {
    const auto& params = variant.arguments();
    for (std::size_t at = 0; at < params.size(); ++at) {
        c10::IValue& value = torch::jit::peek(stack, at, params.size());
        const auto kind = params[at].type()->kind();
        if (kind == c10::FloatType::Kind && !value.isDouble()) value = value.toScalar().toDouble();
        if (kind == c10::IntType::Kind && value.isDouble()) {
            refuse<TypeError>(short_name(variant), ": `", params[at].name(),
                              "` must be an integer, but is ", c10::str(value));
        }
    }
}

torch::CppFunction dispatching(const Operator& each) {
    return boxed([&each](const c10::OperatorHandle& op, Stack& stack) {
        const c10::FunctionSchema& schema = op.schema();
        const at::Tensor tensor =
            torch::jit::peek(stack, each.by, schema.arguments().size()).toTensor();
        for (const auto& [type, name] : each.variants) {
            if (!tensor.defined() || tensor.scalar_type() != scalar_type(type)) continue;
            const auto variant = operator_named(sibling(schema, name));
            narrow_scalars(variant.schema(), stack);
            return dispatch(variant, stack);
        }
        const auto where = short_name(schema) + ": `" + schema.arguments()[each.by].name() + "`";
        if (!tensor.defined()) refuse<TypeError>(where, " must be a tensor, but is undefined");
        std::string wanted;
        for (const Variant& variant : each.variants) {
            wanted += (wanted.empty() ? "" : " or ") + dtype_name(scalar_type(variant.type));
        }
        refuse<TypeError>(where, " must have dtype ", wanted, ", but has ",
                          dtype_name(tensor.scalar_type()));
    });
}

/** Passes a call on to the overload in which its arguments have other names. */
void call_renamed(const c10::OperatorHandle& op, Stack& stack) {
    dispatch(operator_named(op.schema().name(), "renamed"), stack);
}

/** The overloads that run an operator's kernel. */
std::vector<const char*> kernel_schemas(const Operator& each) {
    std::vector<const char*> schemas;
    if (each.kernel) schemas.push_back(each.renamed ? each.renamed : each.schema);
    if (each.stacked) schemas.push_back(each.stacked);
    return schemas;
}

std::string name_of(const char* schema) {
    return c10::toString(torch::schema(schema).operator_name());
}

/** Registers `make(operator)` for each operator that has a kernel and takes a tensor. */
template <class Make>
void implement(torch::Library& library, std::span<const Operator> operators, c10::DispatchKey key,
               Make make) {
    const auto is_tensor = [](const auto& arg) {
        return arg.type()->kind() == c10::TensorType::Kind;
    };
    for (const Operator& each : operators) {
        for (const char* schema : kernel_schemas(each)) {
            if (std::ranges::none_of(torch::schema(schema).arguments(), is_tensor)) continue;
            library.impl(name_of(schema).c_str(), key, make(each));
        }
    }
}

}  // namespace

c10::OperatorHandle operator_named(const std::string& name, const char* overload) {
    return c10::Dispatcher::singleton().findSchemaOrThrow(name.c_str(), overload);
}

void dispatch(const c10::OperatorHandle& op, Stack& stack) { op.callBoxed(stack); }

std::vector<at::Tensor> results_of(const c10::OperatorHandle& op, Stack stack) {
    dispatch(op, stack);
    std::vector<at::Tensor> results;
    for (c10::IValue& each : stack) results.push_back(std::move(each).toTensor());
    return results;
}

void define_operators(torch::Library& library, std::span<const Operator> operators) {
    using c10::DispatchKey;
    const std::vector<at::Tag> tags{at::Tag::pt2_compliant_tag};
    const auto add = [&](const char* schema, DispatchKey key, torch::CppFunction kernel) {
        library.def(schema, tags);
        library.impl(name_of(schema).c_str(), key, std::move(kernel));
    };
    for (const Operator& each : operators) {
        if (!each.kernel || each.renamed) {
            add(each.schema, DispatchKey::CompositeImplicitAutograd,
                each.renamed ? boxed(&call_renamed) : dispatching(each));
        }
        for (const char* schema : kernel_schemas(each)) {
            // This serves an operator that takes no tensor, and refuses other devices.
            add(schema, DispatchKey::CompositeExplicitAutograd, functional(each, true));
        }
        // With the tag `out`, inductor would call this in place of the functional form.
        if (each.out) add(each.out, DispatchKey::CompositeImplicitAutograd, boxed(&write_outs));
    }
    implement(library, operators, DispatchKey::CPU,
              [](const Operator& each) { return functional(each, true); });
    implement(library, operators, DispatchKey::Autograd,
              [](const Operator& each) { return autograd_kernel(each); });
    // torch's own handling of lazy views assumes that what is written is returned.
    for (const DispatchKey key : {DispatchKey::Negative, DispatchKey::Conjugate}) {
        implement(library, operators, key,
                  [](const Operator&) { return torch::CppFunction::makeFallthrough(); });
    }
}

void implement_meta(torch::Library& library, std::span<const Operator> operators) {
    implement(library, operators, c10::DispatchKey::Meta,
              [](const Operator& each) { return functional(each, false); });
}

}  // namespace ea_torch
