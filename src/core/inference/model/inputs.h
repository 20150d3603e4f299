// A model's data and options by name, in the user's units.
#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/numerics/matrix.h"

namespace surplus {

// A fault in what the user asked for. Its message is written for them.
struct InputError : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

using Words = std::vector<std::string>;

class Inputs {
 public:
  void set(const std::string& name, Numbers values) { numbers_[name] = std::move(values); }
  void set(const std::string& name, Words values) { words_[name] = std::move(values); }

  bool has(std::string_view name) const { return numbers_.find(name) != numbers_.end(); }
  const Numbers& numbers(std::string_view name) const { return find(numbers_, name); }
  const Words& words(std::string_view name) const { return find(words_, name); }
  double number(std::string_view name, double otherwise) const {
    return has(name) ? numbers(name).at(0) : otherwise;
  }

 private:
  template <class Values>
  using Table = std::map<std::string, Values, std::less<>>;

  template <class Values>
  static const Values& find(const Table<Values>& table, std::string_view name) {
    const auto found = table.find(name);
    if (found == table.end()) throw std::out_of_range("No input is named " + std::string(name));
    return found->second;
  }

  Table<Numbers> numbers_;
  Table<Words> words_;
};

}  // namespace surplus
