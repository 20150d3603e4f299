// Maps free coordinates into the bounds. Away from them it is the identity, so that it does not
// bend a ridge as a logit would.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/numerics/prior.h"
#include "core/numerics/roots.h"
#include "core/numerics/trust_region.h"

namespace surplus {

class SoftBounds {
 public:
  explicit SoftBounds(Bounds bounds) : bounds_(std::move(bounds)) {
    for (std::size_t i = 0; i < bounds_.lower.size(); ++i) {
      if (bounds_.is_free(i)) free_.push_back(i);
    }
  }

  int size() const { return static_cast<int>(free_.size()); }

  // Returns every parameter, and subtracts the log Jacobian from `energy`.
  template <class T>
  std::vector<T> constrain(const std::vector<T>& position, T& energy) const {
    std::vector<T> parameters(bounds_.lower.begin(), bounds_.lower.end());
    for (std::size_t j = 0; j < free_.size(); ++j) {
      const Mapped at = map(free_[j], value_of(position[j]));
      if constexpr (kIsPlain<T>) {
        parameters[free_[j]] = at.value;
      } else {
        parameters[free_[j]] = position[j].chain(at.value, at.slope);
        energy += position[j].chain(-std::log(at.slope), -at.curvature / at.slope);
      }
    }
    return parameters;
  }

  Numbers release(const Numbers& parameters) const {
    Numbers position;
    for (const std::size_t i : free_) {
      const auto gap = [&](double at) {
        const Mapped mapped = map(i, at);
        return Tangent{mapped.value - parameters[i], mapped.slope};
      };
      const double reach = 8.0 / sharpness(i);
      position.push_back(
          increasing_root(gap, parameters[i], parameters[i] - reach, parameters[i] + reach));
    }
    return position;
  }

 private:
  using Mapped = Penalty;

  double sharpness(std::size_t i) const {
    return std::max(3.0, 4.0 / (bounds_.upper[i] - bounds_.lower[i]));
  }

  // The identity, less a softplus beyond each bound.
  Mapped map(std::size_t i, double at) const {
    const double k = sharpness(i);
    Mapped result{at, 1.0, 0.0};
    for (const double sign : {-1.0, 1.0}) {
      const double beyond = sign * k * (at - (sign < 0.0 ? bounds_.lower[i] : bounds_.upper[i]));
      if (beyond < -30.0) continue;
      const double small = std::exp(-std::abs(beyond));
      const double share = (beyond > 0.0 ? 1.0 : small) / (1.0 + small);
      result.value -= sign * (std::max(beyond, 0.0) + std::log1p(small)) / k;
      result.slope -= share;
      result.curvature -= sign * k * share * (1.0 - share);
    }
    return result;
  }

  Bounds bounds_;
  std::vector<std::size_t> free_;
};

}  // namespace surplus
