// A stream of random numbers for each worker: Blackman and Vigna's xoshiro256++.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace surplus {

class Random {
 public:
  // SplitMix64 spreads the seed over the state.
  explicit Random(std::uint64_t seed) {
    for (std::uint64_t& word : state_) {
      std::uint64_t mixed = seed += 0x9E3779B97F4A7C15ULL;
      mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9ULL;
      mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBULL;
      word = mixed ^ (mixed >> 31U);
    }
  }

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(next() >> 12U) + 0.5) * 0x1.0p-52; }

  // Marsaglia's polar method, which makes two at a time.
  double normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    for (;;) {
      const double x = 2.0 * uniform() - 1.0;
      const double y = 2.0 * uniform() - 1.0;
      const double square = x * x + y * y;
      if (square >= 1.0) continue;
      const double scale = std::sqrt(-2.0 * std::log(square) / square);
      spare_ = y * scale;
      return x * scale;
    }
  }

 private:
  static std::uint64_t rotated(std::uint64_t x, unsigned bits) {
    return (x << bits) | (x >> (64U - bits));
  }

  std::uint64_t next() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = rotated(a + d, 23U) + a;
    const std::uint64_t shifted = b << 17U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotated(d, 45U);
    return result;
  }

  std::array<std::uint64_t, 4> state_{};
  double spare_ = 0.0;
  bool has_spare_ = false;
};

}  // namespace surplus
