#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace gusset {

/// One entry of a parameter file, tied to the variable that it sets.
struct Parameter {
  std::string name;
  std::string description;
  std::string default_text;

  /// Throws `std::invalid_argument`.
  std::function<void(const std::string &)> parse;
};

/// The parameters of one subsection. A variable's value when it is added is the default, and the
/// variable must outlive the subsection.
struct Subsection {
  std::string name; ///< Empty for the top level
  std::string description;
  std::vector<Parameter> parameters = {};

  void add(const char *key, const std::string &help, std::string &value);
  void add(const char *key, const std::string &help, bool &value);
  void add(const char *key, const std::string &help, std::optional<double> &value);
  void add(const char *key, const std::string &help, std::vector<std::string> &values);
  void add(const char *key, const std::string &help, std::vector<double> &values);
  void add(const char *key, const std::string &help, std::vector<std::int64_t> &ids);

  /// A number within bounds, which it may equal.
  void add(const char *key, const std::string &help, double &value, double least, double most);
  void add(const char *key, const std::string &help, unsigned int &value, unsigned int least,
           unsigned int most = 1'000'000'000);

  /// One of some words, in any letter case. An empty default may also be chosen.
  void add_choice(const char *key, const std::string &help, std::string &value,
                  const std::vector<std::string> &choices);

  /// A list whose items `parse_item` takes, after a call of `clear`.
  void add_list(const char *key, const std::string &help, const std::function<void()> &clear,
                const std::function<void(const std::string &)> &parse_item);

  /// The same for items that hold numbers. It refuses a comma that could be a decimal mark.
  void add_number_list(const char *key, const std::string &help, const std::function<void()> &clear,
                       const std::function<void(const std::string &)> &parse_item);
};

/// Throws `std::invalid_argument` unless the text is a number. A decimal comma will do.
double parameter_number(const std::string &text);

} // namespace gusset
