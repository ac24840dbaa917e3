#include "studies/output/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <system_error>
#include <utility>

#include "ghostcell/recon/geometry.hpp"

namespace ghostcell {
namespace {

std::string reason_text(int reason) { return std::generic_category().message(reason); }

bool means_no_room(int reason) { return reason == ENOSPC || reason == EDQUOT || reason == EFBIG; }

/// Returns 0, or the errno of the first call that failed.
int put_text(const std::filesystem::path& file, std::string_view text, int mode) {
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666);
  if (descriptor < 0) return errno;
  int reason = 0;
  while (!text.empty() && reason == 0) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) text.remove_prefix(written);
    if (written < 0 && errno != EINTR) reason = errno;
  }
  if (::close(descriptor) != 0 && reason == 0) reason = errno;
  return reason;
}

/// Returns 0, or an errno. posix_fallocate would write every block where the file system cannot.
int set_space_aside([[maybe_unused]] const std::filesystem::path& file,
                    [[maybe_unused]] double bytes) {
#ifdef __linux__
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CLOEXEC);
  const int reason = ::fallocate(descriptor, 0, 0, static_cast<off_t>(bytes)) == 0 ? 0 : errno;
  ::close(descriptor);
  return reason;
#else
  return ENOTSUP;
#endif
}

void abandon_draft_if(int reason, const std::filesystem::path& file) {
  if (reason == 0) return;
  ::unlink(draft_of(file).c_str());
  fail_to_write(file, reason);
}

void move_draft_into_place(const std::filesystem::path& file) {
  abandon_draft_if(::rename(draft_of(file).c_str(), file.c_str()) == 0 ? 0 : errno, file);
}

}  // namespace

void fail_to_write(const std::filesystem::path& file, int reason) {
  throw OutputError("cannot write " + file.string() + ": " + reason_text(reason) +
                    (means_no_room(reason) ? no_room_advice : ""));
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail_to_write(folder, error.value());
}

void write_file(const std::filesystem::path& file, std::string_view text) {
  abandon_draft_if(put_text(draft_of(file), text, O_TRUNC), file);
  move_draft_into_place(file);
}

void append_to_file(const std::filesystem::path& file, std::string_view text) {
  if (const int reason = put_text(file, text, O_APPEND)) fail_to_write(file, reason);
}

void GrowingFile::add(std::string_view text) {
  text_ += text;
  const std::filesystem::path draft = draft_of(file_);
  std::size_t kept = std::exchange(in_draft_, 0);
  if (::truncate(draft.c_str(), static_cast<off_t>(kept)) != 0) kept = 0;
  abandon_draft_if(put_text(draft, text_.substr(kept) + ending_, kept > 0 ? O_APPEND : O_TRUNC),
                   file_);
  // A second name keeps the replaced file as the next draft, where the file system has links.
  const std::filesystem::path replaced = draft_of(draft);
  ::unlink(replaced.c_str());
  const bool linked = ::link(file_.c_str(), replaced.c_str()) == 0;
  move_draft_into_place(file_);
  if (linked && ::rename(replaced.c_str(), draft.c_str()) == 0) in_draft_ = in_file_;
  in_file_ = text_.size();
}

void GrowingFile::remove_draft() {
  ::unlink(draft_of(file_).c_str());
  in_draft_ = 0;
}

std::filesystem::path draft_of(const std::filesystem::path& file) {
  return file.string() + ".part";
}

void commit_draft(const std::filesystem::path& file) {
  const int descriptor = ::open(draft_of(file).c_str(), O_WRONLY | O_CLOEXEC);
  const int reason = descriptor < 0 || ::fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) ::close(descriptor);
  abandon_draft_if(reason, file);
  move_draft_into_place(file);
}

void require_room(const std::filesystem::path& file, double bytes) {
  abandon_draft_if(put_text(draft_of(file), "\n", O_TRUNC), file);
  int reason = set_space_aside(draft_of(file), bytes);
  if (reason != 0 && !means_no_room(reason)) {  // this file system cannot set space aside
    std::error_code unknown;
    const std::uintmax_t available = std::filesystem::space(draft_of(file), unknown).available;
    reason = !unknown && static_cast<double>(available) < bytes ? ENOSPC : 0;
  }
  abandon_draft_if(reason, file);
  ::unlink(draft_of(file).c_str());
}

void require_known_format(const std::filesystem::path& file, double found, int newest) {
  if (found <= newest) return;
  throw BadInput(fmt::format("{} has format {}, and this ghostcell reads up to {}: use a newer one",
                             file.string(), found, newest));
}

std::string read_file(const std::filesystem::path& file) { return read_bytes(file, SIZE_MAX); }

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(::open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
  // Some cluster file systems have no locks: only a lock that is known to be held is an error.
  if (descriptor_ >= 0 && ::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(descriptor_);
    throw BadInput("another ghostcell is writing into " + folder.string() +
                   ". Wait for it, or choose another folder with --out");
  }
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

}  // namespace ghostcell
