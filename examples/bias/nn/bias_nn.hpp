// The functional form and the module of the operator `bias`.
#pragma once

#include <torch/arg.h>
#include <torch/nn/cloneable.h>
#include <torch/nn/pimpl.h>

#include <cstdint>
#include <ostream>

#include "bias_torch.hpp"

namespace ea::nn {

namespace functional {

/** Adds the vector `bias` to the last dimension of `input`. */
inline torch::Tensor bias(const torch::Tensor& input, const torch::Tensor& bias) {
    return ::ea::bias_torch::bias(input, bias);
}

}  // namespace functional

struct BiasOptions {
    /* implicit */ BiasOptions(std::int64_t num_features) : num_features_(num_features) {}

    /** The size of the vector. */
    TORCH_ARG(std::int64_t, num_features);
};

/** Adds a learnable vector, at first standard normal, to the last dimension of its input. */
class BiasImpl : public torch::nn::Cloneable<BiasImpl> {
  public:
    explicit BiasImpl(const BiasOptions& given) : options(given) { BiasImpl::reset(); }

    void reset() override {
        bias = register_parameter("bias", torch::empty({options.num_features()}));
        reset_parameters();
    }

    void reset_parameters() {
        const torch::NoGradGuard guard;
        bias.normal_();
    }

    void pretty_print(std::ostream& stream) const override {
        stream << "Bias(num_features=" << options.num_features() << ")";
    }

    torch::Tensor forward(const torch::Tensor& input) { return functional::bias(input, bias); }

    BiasOptions options;
    torch::Tensor bias;
};

TORCH_MODULE(Bias);

}  // namespace ea::nn
