#include "studies/sweep/record.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <random>

#include "ghostcell/recon/basics.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr int record_format = 1;

}  // namespace

void write_record(const std::filesystem::path& file, const Record& record) {
  nlohmann::json json = record;
  json["format"] = record_format;
  json["version"] = GHOSTCELL_VERSION;
  const std::string own_draft = fmt::format("{}.{:x}", file.string(), std::random_device{}());
  write_file(own_draft, json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
  std::error_code error;
  std::filesystem::rename(own_draft, file, error);
  if (error) fail_to_write(file, error.value());
}

Record read_record(const std::filesystem::path& file) {
  const auto json = nlohmann::json::parse(read_file(file), nullptr, false);
  const auto refuse = [&](const std::string& cause) {
    return BadInput(fmt::format("{} {}. Move its folder away, or choose another with --out",
                                file.string(), cause));
  };
  if (!json.is_object() || !json.contains("format") || !json["format"].is_number())
    throw refuse("is damaged");
  if (json["format"] != record_format) throw refuse("has a newer format than this program reads");
  Record record;
  for (const auto& [key, value] : json.items()) {
    if (value.is_string()) record[key] = value;
  }
  return record;
}

bool is_other_release(const std::string& version) {
  return !version.empty() && version != GHOSTCELL_VERSION;
}

std::optional<Record> read_folder_record(const std::filesystem::path& file) {
  const std::filesystem::path folder = file.parent_path();
  if (folder.empty()) throw BadInput("--out needs the name of a folder");
  if (!std::filesystem::exists(folder)) return std::nullopt;
  bool foreign = !std::filesystem::is_directory(folder);
  if (!foreign) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      foreign = foreign || !entry.path().filename().string().starts_with(file.filename().string());
    }
  }
  // Asked last, since another job of the same campaign may have just written it, and then a run.
  if (std::filesystem::exists(file)) return read_record(file);
  if (foreign) {
    throw BadInput(folder.string() + " holds something else. Choose another folder with --out");
  }
  return std::nullopt;
}

}  // namespace ghostcell
