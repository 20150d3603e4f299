#include "core/inference/likelihood/state_factor.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/inference/model/inputs.h"
#include "core/numerics/dual.h"

namespace surplus {
namespace {

using Border = StateStructure::Border;

// A measure with no weight still has a variance, which is read from a multiple of its weight.
double weight_of(const Border& border, const Numbers& hessian) {
  constexpr double kLeast = 1e-30;
  const double weight = hessian[border.diagonal];
  return std::abs(weight) < kLeast ? kLeast : weight;
}

// A held state has one element for many steps, and an absent one the spare.
std::vector<int> distinct_slopes(const Border& border, const SparsePattern& pattern) {
  std::vector<int> slopes = border.slopes;
  std::sort(slopes.begin(), slopes.end());
  slopes.erase(std::unique(slopes.begin(), slopes.end()), slopes.end());
  if (!slopes.empty() && slopes.back() == pattern.elements()) slopes.pop_back();
  return slopes;
}

std::vector<int> column_of_each(const SparsePattern& pattern) {
  std::vector<int> columns;
  for (int column = 0; column < pattern.rows(); ++column) {
    columns.resize(pattern.diagonal(column + 1), column);
  }
  return columns;
}

}  // namespace

bool StateFactor::factorise(const Numbers& hessian) {
  factor_.matrix = hessian;
  LogOfProduct<double> weights;
  int negatives = 0;
  for (const Border& border : structure_.borders()) {
    if (border.diagonal < 0) continue;
    const double weight = weight_of(border, hessian);
    factor_.matrix[border.diagonal] = -1.0 / weight;
    weights.multiply(std::abs(weight));
    negatives += static_cast<int>(weight > 0.0);
  }
  log_weights_ = weights.total();
  // By Haynsworth's law of inertia, any other negative eigenvalue is one of H's.
  return factor_.factorise() == negatives;
}

double StateFactor::log_determinant() const { return factor_.log_abs_determinant() + log_weights_; }

void StateFactor::invert(const Numbers& hessian, Numbers& inverse) const {
  factor_.invert(inverse);
  for (const Border& border : structure_.borders()) {
    if (border.diagonal < 0) continue;
    double total = 0.0;
    for (const int slope : distinct_slopes(border, structure_.pattern())) {
      total += hessian[slope] * inverse[slope];
    }
    inverse[border.diagonal] = total / weight_of(border, hessian);
  }
}

StateSampler::StateSampler(const StateStructure& structure) : structure_(structure) {
  const SparsePattern& narrow = structure.pattern();
  const std::vector<int> columns = column_of_each(narrow);
  std::set<int> border_rows;
  double meetings = 0.0;
  for (const Border& border : structure.borders()) {
    if (border.diagonal < 0) continue;
    border_rows.insert(columns[border.diagonal]);
    products_.push_back({border.diagonal, distinct_slopes(border, narrow), {}});
    meetings += std::pow(static_cast<double>(products_.back().slopes.size()), 3.0) / 6.0;
  }
  if (meetings > 1e8) throw InputError("The states cannot be drawn with so many steps a year.");
  const auto is_in_border = [&](int element) {
    return border_rows.count(columns[element]) + border_rows.count(narrow.row_of(element)) > 0;
  };
  const auto state_row = [&](const Product& product, int slope) {
    return columns[slope] + narrow.row_of(slope) - columns[product.diagonal];
  };
  const auto for_each_pair = [&](const Product& product, const auto& visit) {
    for (std::size_t a = 0; a < product.slopes.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        visit(state_row(product, product.slopes[a]), state_row(product, product.slopes[b]));
      }
    }
  };
  std::vector<std::vector<int>> below(narrow.rows());
  const auto join = [&below](int i, int j) {
    if (i != j) below[std::min(i, j)].push_back(std::max(i, j));
  };
  for (int i = 0; i < narrow.elements(); ++i) {
    if (!is_in_border(i)) join(columns[i], narrow.row_of(i));
  }
  for (const Product& product : products_) for_each_pair(product, join);
  wide_ = SparsePattern(std::move(below));
  for (int i = 0; i < narrow.elements(); ++i) {
    places_.push_back(is_in_border(i) ? -1 : wide_(columns[i], narrow.row_of(i)));
  }
  for (Product& product : products_) {
    for_each_pair(product, [&](int i, int j) { product.pairs.push_back(wide_(i, j)); });
  }
}

bool StateSampler::factorise(const Numbers& hessian) {
  Numbers& wide = factor_.matrix;
  wide.assign(wide_.elements(), 0.0);
  // The rows of the borders stay, as those of the identity.
  for (int row = 0; row < wide_.rows(); ++row) wide[wide_.diagonal(row)] = 1.0;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    if (places_[i] >= 0) wide[places_[i]] = hessian[i];
  }
  for (const auto& [diagonal, slopes, pairs] : products_) {
    auto pair = pairs.begin();
    for (std::size_t a = 0; a < slopes.size(); ++a) {
      const double weighted = hessian[diagonal] * hessian[slopes[a]];
      for (std::size_t b = 0; b <= a; ++b) wide[*pair++] += weighted * hessian[slopes[b]];
    }
  }
  return factor_.factorise() == 0;
}

Numbers StateSampler::draw(const Numbers& mode, const Numbers& normals) const {
  Numbers departures(structure_.rows());
  for (int state = 0; state < structure_.states(); ++state) {
    if (structure_.is_own_number(state)) departures[structure_.row(state)] = normals[state];
  }
  factor_.correlate(departures);
  Numbers states = mode;
  for (int state = 0; state < structure_.states(); ++state) {
    states[state] += departures[structure_.row(state)];
  }
  return states;
}

}  // namespace surplus
