// Uses the operators from libtorch, with no Python in the process.
#include <ATen/core/dispatch/Dispatcher.h>
#include <ATen/ops/empty.h>
#include <ATen/ops/tensor.h>
#include <torch/version.h>

#include "operators_torch.hpp"
#include "rows_torch.hpp"
#include "scalars_torch.hpp"
#include "shapes_torch.hpp"
#include "spec_torch.hpp"

namespace {

namespace operators = ea::operators_torch;
namespace spec = ea::spec_torch;

template <class Error, class Call>
void expect_refusal(const std::string& text, Call call) {
    try {
        call();
    } catch (const Error& error) {
        TORCH_CHECK(error.msg().find(text) != std::string::npos, error.msg());
        return;
    }
    TORCH_CHECK(false, "not refused: ", text);
}

void test_values(const at::Tensor& x) {
    const at::Tensor kept = at::tensor({1.0f, 3.0f});
    TORCH_CHECK(spec::filter(x).equal(kept));
    TORCH_CHECK(spec::filter_into(x, at::empty({9})).equal(kept));
    TORCH_CHECK(spec::sum(x.slice(0, 0, 4, 2)).item<float>() == 4);
    TORCH_CHECK(operators::axpy(x, x).equal(x.mul(3)));
    const std::uint64_t most = TORCH_VERSION_MINOR >= 9 ? UINT64_MAX : INT64_MAX;
    TORCH_CHECK(ea::scalars_torch::same_u64(most).item().toUInt64() == most);

    const at::Tensor reals = x.to(at::kDouble);
    operators::fill(reals, 7);
    TORCH_CHECK(reals.sum().item<double>() == 28);

    using Sum = at::Tensor(const at::Tensor&);
    const auto by_name = c10::Dispatcher::singleton().findSchemaOrThrow("ea_spec::sum", "");
    TORCH_CHECK(by_name.typed<Sum>().call(x).item<float>() == -2);
}

void test_stacks(const at::Tensor& x) {
    const at::Tensor rows = x.to(at::kDouble).view({2, 2}), taps = rows[0];
    const at::Tensor room = at::empty({2, 5}, at::kDouble);
    const auto [smooth, kept] = ea::rows_torch::smooth_into(rows, taps, room, rows.clone());
    TORCH_CHECK(smooth.equal(rows.mv(taps).unsqueeze(1)) && kept.equal(rows));
    const at::Tensor meta = rows.to(at::kMeta);
    TORCH_CHECK(ea::rows_torch::bowl(meta.unsqueeze(1), meta).sizes() == meta.sizes());
}

void test_meta(const at::Tensor& x) {
    const at::Tensor meta = x.view({2, 2}).to(at::kMeta);
    TORCH_CHECK(operators::axpy(meta, meta).sizes() == meta.sizes());
    TORCH_CHECK(spec::sum(meta).is_meta() && spec::sum(meta).dim() == 0);
    TORCH_CHECK(spec::filter(meta).numel() == 4);
    spec::scale(meta, 2);
    expect_refusal<c10::ValueError>("cpu and meta", [&] { operators::axpy(meta, x); });
    expect_refusal<c10::ValueError>("elements", [&] { operators::axpy(meta, meta[0]); });
}

void test_shapes(const at::Tensor& x) {
    const at::Tensor square = x.view({2, 2}).clone();
    TORCH_CHECK(ea::shapes_torch::transpose(square).equal(square.t()));
    TORCH_CHECK(ea::shapes_torch::transpose(x.view({1, 4}).to(at::kMeta)).size(0) == 4);
    ea::shapes_torch::add_inplace(square.t(), square.t());
    TORCH_CHECK(square.flatten().equal(x.mul(2)));
    expect_refusal<c10::ValueError>("but has (4,)", [&] { ea::shapes_torch::transpose(x); });
}

void test_gradients(const at::Tensor& x) {
    const at::Tensor leaf = x.to(at::kDouble).requires_grad_();
    operators::total(std::get<0>(operators::cube(leaf))).backward();
    TORCH_CHECK(leaf.grad().equal(leaf.square().mul(3)));
    expect_refusal<c10::Error>("@backward", [&] { spec::sum(leaf.to(at::kFloat)).backward(); });
}

}  // namespace

int main() {
    const at::Tensor x = at::tensor({1.0f, -2.0f, 3.0f, -4.0f});
    test_values(x);
    test_stacks(x);
    test_meta(x);
    test_shapes(x);
    test_gradients(x);
    expect_refusal<c10::TypeError>("torch.float32", [&] { spec::sum(x.to(at::kLong)); });
    expect_refusal<c10::ValueError>("must fit u8", [] { ea::scalars_torch::same_u8(256); });
}
