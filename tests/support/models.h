#pragma once

#include "gusset/model/model.h"

#include <random>

namespace gusset::test {

/// A model from the text of a .model file, or of the format that `name` shows.
Model model_of(const std::string &text, const std::string &name = "test.model");

std::string text_of(const Model &model, const std::string &name = "test.model");

/// The same frame in other units, of which there are `length` and `force` to each of its own. Time
/// keeps its unit. It converts shapes, materials, gravity, masses, and loads of force.
Model with_units(Model model, double length, double force);

/// A uniform random number that is the same with every standard library.
inline double uniform(std::mt19937 &engine, double low, double high) {
  return low + (high - low) * static_cast<double>(engine()) / std::mt19937::max();
}

} // namespace gusset::test
