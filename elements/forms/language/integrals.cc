#include "elements/forms/language/integrals.h"

#include <fmt/format.h>

namespace gusset::forms {
namespace {

bool has_kind(const FormFile &file, const Polynomial &polynomial, Function::Kind kind) {
  const std::set<unsigned int> ids = functions_in(polynomial, file.functions);
  return std::any_of(ids.begin(), ids.end(),
                     [&](unsigned int id) { return file.functions[id].kind == kind; });
}

void add_terms(const FormFile &file, const Polynomial &terms, Form &form) {
  for (const unsigned int id : functions_in(terms, file.functions))
    if (file.functions[id].kind == Function::Kind::argument)
      form.arguments.push_back(id);
  for (const auto &[monomial, number] : terms) {
    Monomial integrand;
    Measure measure;
    std::set<unsigned int> lacking(form.arguments.begin(), form.arguments.end());
    for (const Factor &factor : monomial) {
      lacking.erase(factor.function);
      if (file.functions[factor.function].kind == Function::Kind::measure)
        measure = file.functions[factor.function].measure;
      else
        integrand.push_back(factor);
    }
    if (!lacking.empty())
      throw FormError(
          fmt::format("the form '{}' is not linear in '{}', which one of its terms lacks",
                      form.name, file.functions[*lacking.begin()].name),
          form.line);
    add_term(form.integrals[measure], integrand, number);
  }
}

void order_arguments(const FormFile &file, Form &form) {
  const auto place = [&](unsigned int id) { return file.functions[id].place; };
  std::sort(form.arguments.begin(), form.arguments.end(), [&](unsigned int a, unsigned int b) {
    return std::pair(place(a), a) < std::pair(place(b), b);
  });
  for (std::size_t i = 1; i < form.arguments.size(); ++i)
    if (const unsigned int own = place(form.arguments[i]);
        own < 2 && own == place(form.arguments[i - 1]))
      throw FormError(
          fmt::format("the form '{}' has two {} functions", form.name, own == 0 ? "test" : "trial"),
          form.line);
  // A trial function is the second argument, also beside a plain BasisFunction.
  if (form.arguments.size() > 1 && place(form.arguments[0]) == 1)
    std::swap(form.arguments[0], form.arguments[1]);
}

} // namespace

std::set<unsigned int> functions_in(const Polynomial &polynomial,
                                    const std::vector<Function> &functions) {
  std::set<unsigned int> ids;
  std::vector<const Polynomial *> open{&polynomial};
  while (!open.empty()) {
    const Polynomial &next = *open.back();
    open.pop_back();
    for (const auto &term : next)
      for (const Factor &factor : term.first)
        if (ids.insert(factor.function).second)
          open.push_back(&functions[factor.function].operand);
  }
  return ids;
}

std::optional<Form> to_form(const FormFile &file, const std::string &name, const Value &value,
                            std::size_t line) {
  const auto fail = [&](const char *cause) {
    return FormError(fmt::format("the form '{}' {}", name, cause), line);
  };
  const auto *scalar = value.is<Scalar>();
  if (scalar == nullptr)
    return std::nullopt;
  const Polynomial &terms = scalar->entries[0];
  if (!scalar->integrated) {
    static const std::set<std::string> usual{"a", "L", "M", "stiffness", "mass", "geometric"};
    if (usual.count(name) > 0 && has_kind(file, terms, Function::Kind::argument) &&
        file.fields.count(name) == 0)
      throw fail("is not integrated; multiply it by dx or ds");
    return std::nullopt;
  }
  if (!scalar->extents.empty())
    throw fail("has a free index; each index must appear twice in a term");
  if (terms.empty())
    throw fail("is zero");
  const bool is_measure = std::all_of(terms.begin(), terms.end(),
                                      [](const auto &term) { return term.first.size() == 1; });
  if (is_measure && name != "M")
    return std::nullopt;

  Form form{name, line, {}, {}};
  add_terms(file, terms, form);
  order_arguments(file, form);
  for (const auto &[measure, integrand] : form.integrals)
    if (!measure.boundary && has_kind(file, integrand, Function::Kind::normal))
      throw fail("has a facet normal in a cell integral");
  return form;
}

} // namespace gusset::forms
