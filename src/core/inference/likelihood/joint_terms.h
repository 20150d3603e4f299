// A joint density's value and derivatives in the states, laid out as the problem's structure says.
#pragma once

#include <vector>

namespace surplus {

template <class S>
struct JointTerms {
  S value{};
  std::vector<S> gradient;
  std::vector<S> hessian;
};

}  // namespace surplus
