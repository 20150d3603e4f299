// Quick logarithms for ranking candidates in a search, where logarithms take most of the time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace surplus {

// Single precision, in blocks of a fixed length that compilers turn into vector instructions.
class RoughLogs {
 public:
  explicit RoughLogs(std::size_t size) : values_((size + kBlock - 1) / kBlock * kBlock, 1.0F) {}

  float& operator[](std::size_t i) { return values_[i]; }

  // Replaces each positive value with its logarithm, good to about seven digits.
  void take() {
    for (std::size_t start = 0; start < values_.size(); start += kBlock) {
      float* block = values_.data() + start;
      for (std::size_t i = 0; i < kBlock; ++i) block[i] = log_of(block[i]);
    }
  }

 private:
  static constexpr std::size_t kBlock = 4;

  // Splits x into a power of 2 and a mantissa near 1, where the series for atanh is short.
  static float log_of(float x) {
    constexpr std::uint32_t kRootHalf = 0x3F3504F3U;
    constexpr std::uint32_t kExponentMask = 0xFF800000U;
    constexpr float kLogTwoPerExponentBit = 0.69314718F / 8388608.0F;
    std::uint32_t bits = 0;
    std::memcpy(&bits, &x, sizeof bits);
    const std::uint32_t exponent = (bits - kRootHalf) & kExponentMask;
    bits -= exponent;
    float mantissa = 0.0F;
    std::memcpy(&mantissa, &bits, sizeof bits);
    const float s = (mantissa - 1.0F) / (mantissa + 1.0F);
    const float s2 = s * s;
    return static_cast<float>(static_cast<std::int32_t>(exponent)) * kLogTwoPerExponentBit +
           s * (2.0F + s2 * (2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7))));
  }

  std::vector<float> values_;
};

}  // namespace surplus
