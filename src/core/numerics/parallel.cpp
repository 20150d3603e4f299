#include "core/numerics/parallel.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace surplus {

void run_in_parallel(int tasks, int threads, double total,
                     const std::function<void(int, Work&)>& task,
                     const std::function<void(double)>& progress) {
  Work work;
  std::atomic<int> next{0};
  std::mutex mutex;
  std::condition_variable has_finished;
  std::exception_ptr failure;
  int finished = 0;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (!failure) failure = std::current_exception();
      work.should_stop = true;
    }
  };
  const auto worker = [&] {
    guarded([&] {
      for (int i = next++; i < tasks && !work.should_stop; i = next++) task(i, work);
    });
    const std::lock_guard<std::mutex> lock(mutex);
    ++finished;
    has_finished.notify_one();
  };

  std::vector<std::thread> workers;
  guarded([&] {
    while (static_cast<int>(workers.size()) < std::min(threads, tasks))
      workers.emplace_back(worker);
    const auto are_done = [&] { return finished == static_cast<int>(workers.size()); };
    while (true) {
      std::unique_lock<std::mutex> lock(mutex);
      if (has_finished.wait_for(lock, std::chrono::milliseconds(50), are_done)) break;
      lock.unlock();
      progress(static_cast<double>(work.done) / total);
    }
  });
  for (std::thread& thread : workers) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace surplus
