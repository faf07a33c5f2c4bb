#pragma once

#include <nlohmann/json.hpp>

/// Long arrays in JSON, as {"type", "data"}: little-endian numbers in base 64. Where there is a
/// "scale", the numbers are to be multiplied by it. web/content.js reads them.
namespace gusset::report {

using Json = nlohmann::json;

/// To seven digits.
Json pack_reals(const std::vector<double> &values);

/// Exactly, in as few bytes as the largest needs.
Json pack_indices(const std::vector<unsigned int> &values);

/// To one part in 65,000 of the largest, which is enough to draw them.
Json pack_coarsely(const std::vector<double> &values);

/// Throws `Json::exception` or `std::out_of_range` for what is not a packed array.
std::vector<double> unpack(const Json &packed);

/// A user's text as valid UTF-8, with no character that XML forbids.
std::string plain_text(const std::string &text);

} // namespace gusset::report
