#include "workbench/step_job.hpp"

#include <fcntl.h>
#include <pty.h>
#include <spawn.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>

#include "base/error.hpp"
#include "workbench/spawn_attributes.hpp"

namespace tripcheck::workbench {
namespace {

constexpr std::size_t most_message_bytes = 200'000;
constexpr std::string_view wipe_line = "\x1b[K";

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words)
    pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::string& scratch) {
  std::vector<std::string> settings{"TMPDIR=" + scratch};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with("TMPDIR="))
      settings.emplace_back(*entry);
  }
  return settings;
}

}  // namespace

StepJob::StepJob(std::vector<std::string> arguments, const std::filesystem::path& folder,
                 const std::filesystem::path& scratch) {
  // The commands show their progress only on a terminal, so their standard error is one.
  termios raw{};
  cfmakeraw(&raw);
  int other_end = -1;
  if (openpty(&terminal_, &other_end, nullptr, &raw, nullptr) != 0)
    throw usage_error(std::string("cannot start a command: ") + std::strerror(errno));

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, other_end, STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawnattr_t attributes;
  init_with_no_blocked_signal(attributes);

  arguments.insert(arguments.begin(), "tripcheck");
  std::vector<std::string> environment = environment_with(scratch);
  const int error = posix_spawn(&process_, "/proc/self/exe", &actions, &attributes,
                                pointers_to(arguments).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  close(other_end);
  if (error != 0) {
    close(terminal_);
    throw usage_error(std::string("cannot start a command: ") + std::strerror(error));
  }
  follower_ = std::thread([this] { follow(); });
}

StepJob::~StepJob() {
  cancel();
  follower_.join();
  close(terminal_);
}

StepJob::Status StepJob::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void StepJob::cancel() {
  const std::lock_guard lock(mutex_);
  if (status_.exit_code)
    return;
  status_.is_cancelled = true;
  kill(process_, SIGKILL);
}

void StepJob::follow() {
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; (size = read(terminal_, buffer.data(), buffer.size())) > 0;)
    take_output({buffer.data(), static_cast<std::size_t>(size)});

  // The process keeps its number until it is reaped, so cancel() can never hit another.
  siginfo_t ending{};
  waitid(P_PID, static_cast<id_t>(process_), &ending, WEXITED | WNOWAIT);
  const std::lock_guard lock(mutex_);
  waitpid(process_, nullptr, 0);
  constexpr int could_not_run = 2;
  status_.exit_code = ending.si_code == CLD_EXITED ? ending.si_status : could_not_run;
  status_.is_cancelled = status_.is_cancelled && ending.si_code != CLD_EXITED;
  if (ending.si_code != CLD_EXITED && !status_.is_cancelled)
    status_.messages += "The command was stopped by signal " + std::to_string(ending.si_status) + ".\n";
  status_.progress.clear();
}

void StepJob::take_output(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  for (const char byte : bytes) {
    if (byte != '\r' && byte != '\n') {
      if (line_.size() < most_message_bytes)
        line_ += byte;
      if (line_.ends_with(wipe_line))
        line_.resize(line_.size() - wipe_line.size());
      continue;
    }
    if (byte == '\r')
      status_.progress = line_;
    else if (status_.messages.size() < most_message_bytes)
      status_.messages += line_ + '\n';
    line_.clear();
  }
}

}  // namespace tripcheck::workbench
