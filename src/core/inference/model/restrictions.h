// Fixed values, bounds and priors, in the user's units. Each is on an output, named as "msy" is, or
// with its time as "depletion_1990" is.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/numerics/prior.h"
#include "core/numerics/soft_range.h"

namespace surplus {

template <class T>
using Named = std::vector<std::pair<std::string, T>>;

template <class List>
auto find_named(List& list, const std::string& name) {
  return std::find_if(list.begin(), list.end(),
                      [&name](const auto& entry) { return entry.first == name; });
}

struct Range {
  double lower = 0.0;
  double upper = kInfinity;

  bool is_fixed() const { return lower == upper; }
};

class Restrictions {
 public:
  // Equal ends fix the output, and it then stays fixed.
  void bound(const std::string& name, const Range& range) {
    const auto known = find_named(ranges_, name);
    if (known == ranges_.end()) {
      ranges_.emplace_back(name, range);
    } else if (Range& old = known->second; !old.is_fixed()) {
      old = {std::max(old.lower, range.lower), std::min(old.upper, range.upper)};
    }
  }

  void add_prior(const std::string& name, const Prior& prior) {
    bound(name, {prior.lowest(), prior.highest()});
    priors_.emplace_back(name, prior);
  }

  void add_soft_range(const std::string& name, const SoftRange& range) {
    soft_ranges_.emplace_back(name, range);
  }

  // For a model that would rather impose the range in its own way.
  Range take_range(const std::string& name) {
    const Range taken = range(name);
    const auto known = find_named(ranges_, name);
    if (known != ranges_.end()) ranges_.erase(known);
    return taken;
  }

  Range range(const std::string& name) const {
    const auto known = find_named(ranges_, name);
    return known == ranges_.end() ? Range() : known->second;
  }
  bool is_fixed(const std::string& name) const { return range(name).is_fixed(); }
  bool has_prior(const std::string& name) const {
    return find_named(priors_, name) != priors_.end();
  }
  bool is_set(const std::string& name) const { return is_fixed(name) || has_prior(name); }

  const Named<Range>& ranges() const { return ranges_; }
  const Named<Prior>& priors() const { return priors_; }
  const Named<SoftRange>& soft_ranges() const { return soft_ranges_; }

 private:
  Named<Range> ranges_;
  Named<Prior> priors_;
  Named<SoftRange> soft_ranges_;
};

}  // namespace surplus
