// A quick logarithm for ranking candidates in a search, where logarithms take most of the time.
#pragma once

#include <cstdint>
#include <cstring>

namespace surplus {

// Within 3e-8 of log(x) for a positive, normal x.
inline double rough_log(double x) {
  // Splits x into 2^exponent times a mantissa between sqrt(1/2) and sqrt(2).
  constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCDULL;
  constexpr std::uint64_t kExponentMask = 0xFFF0000000000000ULL;
  constexpr double kLogTwoPerExponentBit = 0.6931471805599453 / 4503599627370496.0;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  const std::uint64_t exponent = (bits - kRootHalf) & kExponentMask;
  bits -= exponent;
  double mantissa = 0.0;
  std::memcpy(&mantissa, &bits, sizeof bits);
  const double s = (mantissa - 1.0) / (mantissa + 1.0);
  const double s2 = s * s;
  return static_cast<double>(static_cast<std::int64_t>(exponent)) * kLogTwoPerExponentBit +
         s * (2.0 + s2 * (2.0 / 3 + s2 * (2.0 / 5 + s2 * (2.0 / 7))));
}

}  // namespace surplus
