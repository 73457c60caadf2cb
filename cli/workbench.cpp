#include <fmt/core.h>
#include <spawn.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "workbench/spawn_attributes.hpp"
#include "workbench/workbench_server.hpp"

namespace tripcheck::cli {
namespace {

void open_in_browser(std::string url) {
  posix_spawnattr_t attributes;
  init_with_no_blocked_signal(attributes);
  const auto start = [&](std::string opener) {
    std::array<char*, 3> words{opener.data(), url.data(), nullptr};
    pid_t process = 0;
    return posix_spawnp(&process, opener.c_str(), nullptr, &attributes, words.data(), environ) == 0;
  };
  // wslview opens Windows' own browser.
  if (!start("wslview") && !start("xdg-open"))
    tell("No browser was started. Open the address yourself.");
  posix_spawnattr_destroy(&attributes);
}

class Workbench final : public Command {
 public:
  void declare(Options& options) override {
    options.optional_argument("FOLDER", folder_, "Where the plant's files are kept (default: this folder)");
    options.option("--port", "N", port_, 0, 65535, "The port on this computer (default: a free one)");
    options.flag("--no-browser", no_browser_, "Only print the address");
  }

  int run() override {
    sigset_t stops;
    sigemptyset(&stops);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP})
      sigaddset(&stops, signal);
    pthread_sigmask(SIG_BLOCK, &stops, nullptr);

    const workbench::WorkbenchServer server(folder_.empty() ? "." : folder_,
                                            static_cast<int>(port_.value_or(0)));
    fmt::print("{}\n", server.url());
    std::fflush(stdout);
    tell("The workbench runs at this address. Press Ctrl+C to stop it.");
    if (!no_browser_)
      open_in_browser(server.url());

    int signal = 0;
    sigwait(&stops, &signal);
    return 0;
  }

 private:
  std::string folder_;
  std::optional<std::int64_t> port_;
  bool no_browser_ = false;
};

const Registration<Workbench> workbench_command(
    "workbench", "Go from a spreadsheet and logs to a signed record, in the browser",
    {"tripcheck workbench my-plant", "tripcheck workbench my-plant --port 8123 --no-browser"});

}  // namespace
}  // namespace tripcheck::cli
