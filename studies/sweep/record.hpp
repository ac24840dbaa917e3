// The small JSON files that say what a folder holds, and which version of the program made it.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace ghostcell {

using Record = std::map<std::string, std::string>;

/// Several processes may write the same record at once.
void write_record(const std::filesystem::path& file, const Record& record);

/// Throws BadInput for a damaged file or a newer format. "version" is that of the writer.
Record read_record(const std::filesystem::path& file);

/// Of a record's "version". False if it is empty.
bool is_other_release(const std::string& version);

/// The record that marks an output folder as ours; empty if the folder is new or holds nothing.
/// Throws BadInput if it holds something else.
std::optional<Record> read_folder_record(const std::filesystem::path& file);

}  // namespace ghostcell
