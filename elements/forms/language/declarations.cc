#include "elements/forms/language/vocabulary.h"

#include <fmt/format.h>

namespace gusset::forms {
namespace {

using Family = Basis::Family;
constexpr std::array<std::string_view, 3> shapes{"interval", "triangle", "tetrahedron"};

unsigned int use_shape(Algebra &algebra, const Value &shape) {
  const auto &name = shape.as<std::string>();
  const unsigned int dim = std::find(shapes.begin(), shapes.end(), name) - shapes.begin() + 1;
  if (dim > 3)
    throw FormError(
        fmt::format("unknown shape '{}'; there are: {}", name, fmt::join(shapes, ", ")));
  if (algebra.file.dim != 0 && algebra.file.dim != dim)
    throw FormError(fmt::format("a file has one shape, and this one began with '{}'",
                                shapes[algebra.file.dim - 1]));
  return algebra.file.dim = dim;
}

Basis basis_of(Algebra &algebra, const List &arguments) {
  static const std::map<std::string, Family> families{
      {"Lagrange", Family::lagrange},
      {"CG", Family::lagrange},
      {"Discontinuous Lagrange", Family::discontinuous},
      {"DG", Family::discontinuous},
      {"Hermite", Family::hermite}};
  const auto &name = arguments[0].as<std::string>();
  refuse_if_unsupported(name);
  if (families.count(name) == 0)
    throw FormError(fmt::format(
        "unknown family '{}'; there are: Lagrange, Discontinuous Lagrange, Hermite", name));
  Basis basis{families.at(name), use_shape(algebra, arguments[1])};
  basis.degree = arguments[2].whole("the degree", basis.family == Family::discontinuous ? 0 : 1,
                                    limits::degree);
  if (basis.family == Family::hermite && (basis.dim != 1 || basis.degree != 3))
    throw FormError("Hermite elements are cubic, and on intervals only");
  return basis;
}

Space repeated(const Basis &basis, std::size_t n) {
  return {std::vector(n, basis), std::vector(n, Space::Part{1, true})};
}

/// The components of a function, as one value for each part of its element.
List split(const Space &space, const List &components) {
  if (space.parts.empty())
    throw FormError("the element is not mixed, so it has no parts");
  List parts;
  auto first = components.begin();
  for (const Space::Part &part : space.parts) {
    parts.push_back(part.is_scalar ? *first : Value(List(first, first + part.n_components)));
    first += part.n_components;
  }
  return parts;
}

void add_functions(Vocabulary &words, const std::string &name, Function::Kind kind,
                   unsigned int place) {
  Algebra &algebra = words.algebra;
  for (const bool in_parts : {false, true})
    words.define(name + (in_parts ? "s" : ""), 1, 1, [=, &algebra](const List &given) -> Value {
      const auto &space = given[0].as<Space>();
      const List components = algebra.declare({kind, space.components, "", place});
      if (in_parts)
        return split(space, components);
      return space.parts.empty() ? components[0] : components;
    });
}

void add_constant(Vocabulary &words, const std::string &name, Function::Kind kind, bool is_vector) {
  words.define(name, 1, 1, [=, &algebra = words.algebra](const List &given) -> Value {
    const unsigned int dim = use_shape(algebra, given[0]);
    const List components = algebra.declare(
        {kind, std::vector(is_vector ? dim : 1, Basis{Family::discontinuous, dim, 0})});
    return is_vector ? components : components[0];
  });
}

Value measure_value(Algebra &algebra, const Measure &measure) {
  Function function{Function::Kind::measure, {Basis()}};
  function.measure = measure;
  Scalar scalar = algebra.declare(function)[0].as<Scalar>();
  scalar.integrated = true;
  return scalar;
}

Value integral(Algebra &algebra, const List &given) {
  const auto &where = given[0].as<std::string>();
  refuse_if_unsupported(where);
  if (where != "cell" && where != "exterior facet")
    throw FormError(fmt::format("unknown integral '{}'; there are: cell, exterior facet", where));
  Measure measure{where != "cell", {}};
  if (given.size() > 1)
    measure.subdomain = given[1].whole("the subdomain", 0, 1'000'000'000);
  return measure_value(algebra, measure);
}

} // namespace

Space mixed(const List &spaces) {
  Space sum;
  for (const Value &value : spaces) {
    const auto &part = value.as<Space>();
    sum.components.insert(sum.components.end(), part.components.begin(), part.components.end());
    sum.parts.push_back({part.components.size(), part.parts.empty()});
  }
  if (sum.components.empty() || sum.components.size() > limits::components)
    throw FormError(fmt::format("an element has from 1 to {} components", limits::components));
  return sum;
}

void add_declarations(Vocabulary &words) {
  Algebra &algebra = words.algebra;
  words.define("FiniteElement", 3, 3, [&](const List &given) {
    return Space{{basis_of(algebra, given)}, {}};
  });
  words.define("VectorElement", 3, 4, [&](const List &given) {
    const Basis basis = basis_of(algebra, given);
    return repeated(basis, given.size() == 3
                               ? basis.dim
                               : given[3].whole("the number of components", 1, limits::components));
  });
  words.define("MixedElement", 1, 1, [](const List &given) { return mixed(given[0].as<List>()); });

  add_functions(words, "TestFunction", Function::Kind::argument, 0);
  add_functions(words, "TrialFunction", Function::Kind::argument, 1);
  add_functions(words, "BasisFunction", Function::Kind::argument, 2);
  add_functions(words, "Function", Function::Kind::coefficient, 0);
  add_constant(words, "Constant", Function::Kind::coefficient, false);
  add_constant(words, "VectorConstant", Function::Kind::coefficient, true);
  add_constant(words, "MeshSize", Function::Kind::mesh_size, false);
  add_constant(words, "FacetNormal", Function::Kind::normal, true);

  words.define("Index", 0, 1, [&](const List &given) -> Value {
    if (given.empty())
      return algebra.new_index();
    return static_cast<double>(given[0].whole("a fixed index", 0, limits::entries));
  });
  for (const char *name : {"i", "j", "k", "l", "m", "n"})
    words.names.emplace(name, algebra.new_index());

  words.define("Integral", 1, 2, [&](const List &given) { return integral(algebra, given); });
  words.names.emplace("dx", measure_value(algebra, {false, {}}));
  words.names.emplace("ds", measure_value(algebra, {true, {}}));
}

} // namespace gusset::forms
