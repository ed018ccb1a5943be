#include "io/data_table.h"

#include <csv.h>
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <span>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "io/units.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

struct TextRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  // Without the empty ones at the end.
};

// Rows with nothing in them are left out.
std::vector<TextRow> split_rows(std::string_view text, char separator) {
  csv_parser parser{};
  csv_init(&parser, 0);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> owner(&parser, csv_free);
  csv_set_delim(&parser, separator);
  std::vector<TextRow> rows(1);
  const auto add_cell = [](void* cell, std::size_t size, void* all) {
    static_cast<std::vector<TextRow>*>(all)->back().cells.emplace_back(
        std::string_view(static_cast<const char*>(cell), size));
  };
  const auto end_row = [](int /*letter*/, void* all) {
    auto& list = *static_cast<std::vector<TextRow>*>(all);
    std::vector<std::string>& cells = list.back().cells;
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (!cells.empty()) list.emplace_back();
  };
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::size_t size = std::min(text.find('\n'), text.size() - 1) + 1;
    rows.back().line = line;
    if (csv_parse(&parser, text.data(), size, add_cell, end_row, &rows) != size) throw std::bad_alloc();
    text.remove_prefix(size);
  }
  csv_fini(&parser, add_cell, end_row, &rows);
  rows.pop_back();
  return rows;
}

std::optional<double> number_in(std::string cell) {
  if (cell.starts_with("−")) cell.replace(0, std::string_view("−").size(), "-");
  std::ranges::replace(cell, ',', '.');
  const std::optional<double> number = number_from(cell);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

bool is_gap(const std::string& cell) { return cell.empty() || lists_word("nan na n/a #n/a -", lower_case(cell)); }

// The first row of numbers. A title may have one number in it, but then has text too.
std::size_t first_data_row(std::span<const TextRow> rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::vector<std::string>& cells = rows[row].cells;
    const auto numbers =
        std::ranges::count_if(cells, [](const std::string& cell) { return number_in(cell).has_value(); });
    const bool has_text = numbers + std::ranges::count_if(cells, is_gap) < std::ssize(cells);
    if (numbers > 1 || (numbers == 1 && !has_text && row > 0 && rows[row - 1].cells.size() > 1)) return row;
  }
  return rows.size();
}

std::string_view without_brackets(std::string_view text) {
  const bool has =
      text.size() > 1 && (text.front() == '(' || text.front() == '[') && (text.back() == ')' || text.back() == ']');
  return trimmed_line(has ? text.substr(1, text.size() - 2) : text);
}

// "x (cm)", "x [cm]", "x in cm" and "x / cm" are the same.
DataColumn column_headed(std::string_view heading) {
  if (const std::size_t at = heading.find_last_of("([");
      at != std::string_view::npos && at > 0 && (heading.ends_with(')') || heading.ends_with(']')))
    return {std::string(trimmed_line(heading.substr(0, at))), std::string(without_brackets(heading.substr(at)))};
  for (const std::string_view between : {" in ", "/", ","}) {
    const std::size_t at = heading.find(between);
    if (at != std::string_view::npos && unit_named(heading.substr(at + between.size())))
      return {std::string(trimmed_line(heading.substr(0, at))),
              std::string(trimmed_line(heading.substr(at + between.size())))};
  }
  return {std::string(heading)};
}

// The last of these rows has the names, or else the units, with the names above it.
std::vector<DataColumn> columns_under(std::span<const TextRow> rows) {
  const auto is_unit = [](const std::string& cell) { return unit_named(without_brackets(cell)).has_value(); };
  const std::vector<std::string>& last = rows.back().cells;
  const bool has_units = rows.size() > 1 && rows[rows.size() - 2].cells.size() >= last.size() &&
                         2 * std::ranges::count_if(last, is_unit) > std::ssize(last) - std::ranges::count(last, "");
  std::vector<DataColumn> columns;
  for (const std::string& heading : rows[rows.size() - (has_units ? 2 : 1)].cells)
    columns.push_back(column_headed(heading));
  for (std::size_t k = 0; has_units && k < last.size(); ++k) columns[k].unit = without_brackets(last[k]);
  const std::vector<DataColumn> as_given = columns;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (std::ranges::count(as_given, as_given[k].name, &DataColumn::name) > 1)
      columns[k].name +=
          fmt::format(" {}", std::ranges::count(std::span(as_given).first(k + 1), as_given[k].name, &DataColumn::name));
  }
  return columns;
}

void add_rows(std::span<const TextRow> rows, char separator, DataTable& table) {
  std::array<std::size_t, 2> marks{};  // The first line with a point in a number, and with a comma.
  for (const auto& [line, cells] : rows) {
    const auto origin = [&, line = line] { return fmt::format("{}:{}", table.label, line); };
    if (cells.size() > table.columns.size())
      throw InputError(
          origin(),
          fmt::format(
              "it has {} cells, but the header has {}{}", cells.size(), table.columns.size(),
              separator == ',' ? "; with decimal commas, the cells must be separated by semicolons or tabs" : ""));
    table.lines.push_back(line);
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
      DataColumn& column = table.columns[k];
      const std::string cell = k < cells.size() ? cells[k] : "";
      const std::optional<double> number = number_in(cell);
      column.values.push_back(number.value_or(std::numeric_limits<double>::quiet_NaN()));
      if (!number && !is_gap(cell) && column.mistake.empty())
        column.mistake =
            fmt::format("{}: \"{}\" under \"{}\" is not a number; write it with no unit and no thousands separator",
                        origin(), abridged(cell), abridged(column.name));
      for (std::size_t mark = 0; number && mark < 2; ++mark) {
        if (marks[mark] == 0 && cell.find(".,"[mark]) != std::string::npos) marks[mark] = line;
      }
    }
    if (marks[0] > 0 && marks[1] > 0)
      throw InputError(origin(), fmt::format("line {} has a point in a number and line {} a comma, so one may separate "
                                             "thousands; use one decimal mark",
                                             marks[0], marks[1]));
  }
}

}  // namespace

DataTable parse_data(std::string bytes, const std::string& label) {
  constexpr std::size_t most_cells = 20'000'000;
  if (bytes.size() > largest_data_file)
    throw InputError(label, fmt::format("it is larger than the limit of {} MB", largest_data_file >> 20U));
  const std::string text = decode_text(std::move(bytes), label);
  // A comma comes last, since it may be the decimal mark beside either of the others.
  for (const char separator : {'\t', ';', ','}) {
    const std::vector<TextRow> rows = split_rows(text, separator);
    const std::size_t first = first_data_row(rows);
    const auto is_wide = [](const TextRow& row) { return row.cells.size() > 1; };
    if (std::ranges::none_of(std::span(rows).subspan(first), is_wide)) continue;
    if (first == 0)
      throw InputError(fmt::format("{}:{}", label, rows[0].line),
                       "the numbers need a row above them that names the columns, such as time and x");
    const auto is_too_wide = [&](const TextRow& row) {
      return row.cells.size() > std::min(most_data_columns, most_cells / rows.size());
    };
    if (std::ranges::any_of(rows, is_too_wide))
      throw InputError(label, fmt::format("the limits are {} columns and {} cells", most_data_columns, most_cells));
    DataTable table{label, columns_under(std::span(rows).first(first))};
    add_rows(std::span(rows).subspan(first), separator, table);
    return table;
  }
  throw InputError(label, "it has no row of numbers that are separated by commas, semicolons or tabs");
}

DataTable read_data(const std::filesystem::path& file) {
  return parse_data(read_file(file, largest_data_file), file.string());
}

bool is_data_file(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  return ending == ".csv" || ending == ".tsv" || ending == ".txt";
}

}  // namespace wobble
