#include "io/cleanup.h"

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <tuple>
#include <utility>

namespace treepack::cli {
namespace {

constexpr std::array kFatalSignals{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU, SIGABRT};

std::atomic<const Cleanup*> pending{nullptr};
const pthread_t kWritingThread = pthread_self();

sigset_t fatal_signals() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : kFatalSignals) sigaddset(&set, signal);
  return set;
}

void watch(const Cleanup* cleanup) {
  pending = cleanup;
  struct sigaction action{};
  action.sa_handler = die_by_signal;
  action.sa_mask = fatal_signals();
  for (const int signal : kFatalSignals) {
    struct sigaction before{};
    sigaction(signal, nullptr, &before);
    // A signal that the caller ignores, as under nohup, stays ignored.
    if (before.sa_handler != SIG_IGN) sigaction(signal, &action, nullptr);
  }
}

}  // namespace

Cleanup::Cleanup(std::string path) : path_(std::move(path)) { watch(this); }

Cleanup::Cleanup(int file, off_t size, std::string tail)
    : file_(file), size_(size), tail_(std::move(tail)) {
  watch(this);
}

Cleanup::~Cleanup() {
  if (pending == this) undo();
  cancel();
}

void Cleanup::cancel() { pending = nullptr; }

void Cleanup::undo() const {
  if (file_ < 0) {
    unlink(path_.c_str());
  } else if (ftruncate(file_, size_) == 0) {
    std::ignore = write(file_, tail_.data(), tail_.size());
  }
}

SignalsHeld::SignalsHeld() {
  const sigset_t held = fatal_signals();
  pthread_sigmask(SIG_BLOCK, &held, &before_);
}

SignalsHeld::~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

void die_by_signal(int signal) {
  // On another thread, the writer could go on writing after its work had been undone.
  if (pthread_equal(pthread_self(), kWritingThread) == 0) {
    pthread_kill(kWritingThread, signal);
    for (;;) pause();
  }
  if (const Cleanup* cleanup = pending) cleanup->undo();
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(signal);
  _exit(128 + signal);
}

}  // namespace treepack::cli
