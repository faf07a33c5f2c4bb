#pragma once

#include "gusset/model/model.h"

#include <random>

namespace gusset::test {

/// A model from the text of a .model file, or of the format that `name` shows.
Model model_of(const std::string &text, const std::string &name = "test.model");

std::string text_of(const Model &model, const std::string &name = "test.model");

/// A uniform random number that is the same with every standard library.
inline double uniform(std::mt19937 &engine, double low, double high) {
  return low + (high - low) * static_cast<double>(engine()) / std::mt19937::max();
}

} // namespace gusset::test
