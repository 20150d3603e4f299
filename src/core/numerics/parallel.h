// Runs numbered tasks on worker threads while the calling thread reports progress.
#pragma once

#include <atomic>
#include <functional>

namespace surplus {

// Shared with the tasks, which count their work in `done` and return early when told to stop.
struct Work {
  std::atomic<long> done{0};
  std::atomic<bool> should_stop{false};
};

// `progress(done / total)` runs on the calling thread alone, so it may call R. If it throws, or a
// task does, the workers stop and the exception is thrown on from here.
void run_in_parallel(int tasks, int threads, double total,
                     const std::function<void(int, Work&)>& task,
                     const std::function<void(double)>& progress);

}  // namespace surplus
