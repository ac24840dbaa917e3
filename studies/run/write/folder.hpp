// The folder that a run writes into.
#pragma once

#include <map>
#include <optional>

#include "ghostcell/run/case.hpp"
#include "ghostcell/run/run.hpp"
#include "ghostcell/verify/table.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {

/// Every function is collective, and only rank 0 touches the disk.
class RunFolder {
 public:
  /// Writes nothing. Throws BadInput if the folder holds another run, or one that differs from
  /// the case that is to resume it. A resumed case takes the defaults that its run began with.
  RunFolder(Case& setup, const RunOptions& options);

  bool writes() const { return !path_.empty(); }
  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path checkpoint() const { return path_ / "checkpoint.h5"; }
  bool resumes() const { return resumes_; }
  const std::string& case_text() const { return case_text_; }

  /// Makes the folder, and writes case.toml. Until the run ends there is no summary.json.
  void open();
  /// Brings a CSV file up to date with a table that only grows.
  void update(const std::string& name, const Table& table);

 private:
  void refuse_other_run() const;
  std::filesystem::path trial_file() const;
  void try_parallel_write() const;
  void refuse_changes(const Case& setup, const std::string& earlier_text) const;

  std::filesystem::path path_;
  Communicator ranks_;
  std::string case_text_;
  bool resumes_ = false;
  bool made_folder_ = false;
  bool has_snapshots_;
  std::optional<FolderLock> lock_;
  std::map<std::string, std::size_t> rows_written_;
};

}  // namespace ghostcell
