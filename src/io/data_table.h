// A table of measurements, as a spreadsheet or a tracking program saves it. Everything here throws InputError.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace wobble {

inline constexpr std::size_t largest_data_file = 16U << 20U;  // bytes
inline constexpr std::size_t most_data_columns = 1000;

struct DataColumn {
  std::string name, unit;
  std::vector<double> values;  // One for each row. Not a number where the cell is empty.
  std::string mistake;         // Of its first cell that is no number. It matters only if the column is used.
};

struct DataTable {
  std::string label;
  std::vector<DataColumn> columns;
  std::vector<std::size_t> lines;  // Of each row, from 1.
};

DataTable parse_data(std::string bytes, const std::string& label);
DataTable read_data(const std::filesystem::path& file);

// By its ending.
bool is_data_file(const std::filesystem::path& file);

}  // namespace wobble
