#include "plugin/input/catalogs/aisc_columns.h"

#include "plugin/input/text/words.h"

#include <algorithm>

namespace gusset {
namespace {

constexpr const char *label = "AISC_Manual_Label";

/// The columns of AISC's Shapes Database that Gusset takes, and those that it does not.
constexpr std::string_view taken_columns = "name A Ix Sx Iy Sy J";
constexpr std::string_view other_columns =
    "Type EDI_Std_Nomenclature T_F W d ddet Ht h OD bf bfdet B ID tw twdet twdet/2 tf tfdet t tnom "
    "tdes kdes kdet k1 x y eo xp yp bf/2tf b/t b/tdes h/tw h/tdes D/t Zx rx Zy ry Iz rz Sz Cw C "
    "Wno Sw1 Sw2 Sw3 Qf Qw ro tan(\u03b1) Iw zA zB zC wA wB wC SwA SwB SwC SzA SzB SzC rts ho PA "
    "PA2 PB PC PD WGi WGo";

/// Gusset's own columns that may be added to the database.
constexpr std::string_view added_columns =
    "Asy Asz St Avy Avz cy cz outline exponent exponent_Iy exponent_J";

bool is_among(std::string_view word, std::string_view text) {
  const std::vector<std::string_view> words = split(text, " \t,;\"");
  return std::any_of(words.begin(), words.end(), [&](auto w) { return same_word(w, word); });
}

class RenamedRow : public Row {
public:
  RenamedRow(Row &row, const std::vector<std::pair<const char *, const char *>> &aliases)
      : row(row), aliases(aliases) {}

  void text(const char *column, std::string &value, Need need) override {
    row.text(renamed(column), value, need);
  }
  void number(const char *column, std::optional<double> &value, Need need) override {
    row.number(renamed(column), value, need);
  }
  void word(const char *column, Need need, const std::function<std::string()> &show,
            const std::function<void(const std::string &)> &parse) override {
    row.word(renamed(column), need, show, parse);
  }

private:
  const char *renamed(const char *column) const {
    for (const auto &[own, theirs] : aliases)
      if (std::string_view(own) == column)
        return theirs;
    return column;
  }

  Row &row;
  const std::vector<std::pair<const char *, const char *>> &aliases;
};

} // namespace

const char *catalog_key(const TextFile &text) {
  for (std::size_t n = 1; n <= text.n_lines(); ++n)
    if (is_among(label, text.line(n).substr(0, text.line(n).find('#'))))
      return label;
  return "name";
}

AiscColumns::AiscColumns(TableFile &file) : file(file), header(file.tables[0].columns) {
  const bool is_database = has(label);
  if (!is_database && !has("Ix") && !has("Sx"))
    return;
  // Other programs call the torsion constant Ix.
  if (!is_database && (has("Iz") || has("Sz")))
    throw InputError(file.file.at(file.tables[0].header_line),
                     "the strong axis is x in AISC's Ix and Sx, and z in Iz and Sz, so give one "
                     "pair only; the torsion constant is J");
  aliases = {{"Iz", "Ix"}, {"Sz", "Sx"}};
  if (!has("name"))
    aliases.emplace_back("name", label);

  for (std::size_t i = 0; i < header.size(); ++i) {
    const std::string &name = header[i];
    const bool is_taken = is_among(name, taken_columns) || is_among(name, added_columns) ||
                          (same_word(name, label) && !has("name"));
    // The editions of the database differ in their columns, and repeat them in metric units.
    if (is_database ? !is_taken || place(name) < i : is_among(name, other_columns))
      file.tables[0].columns[i] = "remarks";
  }
}

std::size_t AiscColumns::place(std::string_view column) const {
  return std::find_if(header.begin(), header.end(),
                      [&](const std::string &name) { return same_word(name, column); }) -
         header.begin();
}

void AiscColumns::translate(Row &row, const std::function<void(Row &)> &describe) const {
  RenamedRow renamed(row, aliases);
  describe(renamed);
}

void AiscColumns::check(std::size_t line) const {
  if (aliases.empty())
    return;
  std::vector<std::string> cells;
  file.cut(file.tables[0], line, cells);
  cells.resize(header.size() + 1);
  const auto number = [&](const char *column) {
    std::string cell = cells[place(column)];
    std::replace(cell.begin(), cell.end(), ',', '.');
    return to_number(cell).value_or(0);
  };
  if (number("Iz") > 0 || same_word(cells[place("Type")], "L"))
    throw InputError(file.file.at(line),
                     "x and y are not the principal axes of a single angle; remove the angles, or "
                     "give their principal values in a catalog with Gusset's own columns");
  // Ix = A rx^2, but for rounding.
  if (const double expected = number("A") * number("rx") * number("rx");
      number("Ix") > 0 && expected > 0 &&
      std::max(expected / number("Ix"), number("Ix") / expected) > 2)
    throw InputError(file.file.at(line),
                     "Ix, A and rx are not in one unit of length; AISC's metric columns count "
                     "moments and moduli in millions and thousands");
}

} // namespace gusset
