// Writing files so that a crash or a full disk never leaves half of one.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace ghostcell {

/// Output could not be written: exit status 1.
struct OutputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Ends the message of an OutputError for a full disk.
inline constexpr const char* no_room_advice = ". Free some space";

/// Throws an OutputError that names the file and the system's reason, an errno.
[[noreturn]] void fail_to_write(const std::filesystem::path& file, int reason);

/// Makes the folder and its parents.
void make_folder(const std::filesystem::path& folder);

/// Replaces the file only once the new text is whole.
void write_file(const std::filesystem::path& file, std::string_view text);
void append_to_file(const std::filesystem::path& file, std::string_view text);

/// A file that grows before a fixed ending, as XML does. It is whole at every moment, and an
/// addition takes a time that goes with its own length: the file and its draft take turns, and the
/// one that is out of sight catches up.
class GrowingFile {
 public:
  GrowingFile(std::filesystem::path file, std::string beginning, std::string ending)
      : file_(std::move(file)), text_(std::move(beginning)), ending_(std::move(ending)) {}

  void add(std::string_view text);
  /// The next addition then writes the file afresh.
  void remove_draft();

 private:
  std::filesystem::path file_;
  std::string text_;  ///< without the ending
  std::string ending_;
  std::size_t in_file_ = 0;  ///< the length of the text that it is known to hold
  std::size_t in_draft_ = 0;
};

/// Where a file is put together, and the move from there into place, after it has reached the disk.
std::filesystem::path draft_of(const std::filesystem::path& file);
void commit_draft(const std::filesystem::path& file);

/// Throws unless the draft of a file can grow to this many bytes.
void require_room(const std::filesystem::path& file, double bytes);

/// Throws BadInput if a stored file's format is newer than the one that this program writes.
void require_known_format(const std::filesystem::path& file, double found, int newest);

/// The bytes of a file. Throws BadInput if it cannot be read.
std::string read_file(const std::filesystem::path& file);

/// Keeps other processes from writing into a folder for as long as it lives.
class FolderLock {
 public:
  /// Throws BadInput if another process holds the folder.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

}  // namespace ghostcell
