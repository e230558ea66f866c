// Tests the C++ forms, and prints what the Python tests compare with their own results.
#include "bias_nn.hpp"

#include <cstdio>

namespace {

void test_functional() {
    for (const auto dtype : {torch::kFloat32, torch::kFloat64}) {
        const auto input = torch::randn({3, 11}, dtype);
        const auto bias = torch::randn({11}, dtype);
        TORCH_CHECK(ea::nn::functional::bias(input, bias).equal(input + bias));
    }
}

void test_module() {
    ea::nn::Bias module(ea::nn::BiasOptions(1).num_features(5));
    TORCH_CHECK(c10::str(module) == "Bias(num_features=5)");
    TORCH_CHECK(module->parameters().size() == 1);
    module(torch::ones({10, 5})).sum().backward();
    TORCH_CHECK(module->bias.grad().equal(torch::full({5}, 10.0)));
}

void show(const torch::Tensor& tensor) {
    const auto flat = tensor.flatten();
    for (std::int64_t i = 0; i < flat.numel(); ++i) std::printf("%.17g ", flat[i].item<double>());
    std::printf("\n");
}

void print_for_python() {
    torch::manual_seed(0);
    ea::nn::Bias module(5);
    const auto input = torch::randn({10, 5}, torch::requires_grad());
    const auto output = module(input);
    output.square().sum().backward();
    for (const auto& tensor : {output, input.grad(), module->bias.grad()}) show(tensor);
}

}  // namespace

int main() {
    test_functional();
    test_module();
    print_for_python();
}
