#include "lab/runner.h"

namespace wobble {
namespace {

using Clock = Publication::Clock;
using Seconds = std::chrono::duration<double>;

// A drag sends a stream of commands of which only the last matters.
bool supersedes(const Command& next, const Command& queued) {
  if (std::holds_alternative<command::Seek>(next)) return std::holds_alternative<command::Seek>(queued);
  if (next.index() != queued.index()) return false;
  if (const auto* edit = std::get_if<command::SetValue>(&next))
    return edit->key == std::get<command::SetValue>(queued).key;
  const auto* intervention = std::get_if<Intervention>(&next);
  if (intervention == nullptr || intervention->index() != std::get<Intervention>(queued).index()) return false;
  return std::holds_alternative<command::MoveHold>(*intervention) ||
         std::holds_alternative<command::Blow>(*intervention) ||
         std::holds_alternative<command::ReplaceScene>(*intervention);
}

}  // namespace

Runner::Runner(const Start& start, int threads, std::function<void()> on_news)
    : laboratory_(start, threads), on_news_(std::move(on_news)) {
  publish();
  thread_ = std::thread([this] { run(); });
}

Runner::~Runner() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Runner::send(Command command) {
  {
    const std::scoped_lock lock(mutex_);
    if (!queue_.empty() && supersedes(command, queue_.back())) {
      queue_.back() = std::move(command);
    } else {
      queue_.push_back(std::move(command));
      ++commands_sent_;
    }
  }
  wake_.notify_one();
}

std::shared_ptr<const Publication> Runner::latest() const {
  const std::scoped_lock lock(mutex_);
  return latest_;
}

bool Runner::busy() const {
  const std::scoped_lock lock(mutex_);
  return latest_->commands_done < commands_sent_;
}

void Runner::publish() {
  auto publication = std::make_shared<const Publication>(
      Publication{laboratory_.view_state(), stepped_, pace_, commands_done_, resting_});
  const std::scoped_lock lock(mutex_);
  latest_.swap(publication);
}

void Runner::run() {
  constexpr auto longest_debt = std::chrono::milliseconds(50);  // Beyond it, slow down and do not race to catch up.
  Clock::time_point due = Clock::now();
  double interval = 0;  // s between frames, smoothed
  while (true) {
    std::vector<Command> commands;
    {
      std::unique_lock lock(mutex_);
      const auto called = [&] { return stopping_ || !queue_.empty(); };
      if (laboratory_.playing() && !resting_) {
        wake_.wait_until(lock, due, called);
      } else {
        wake_.wait(lock, called);
        stepped_ = due = Clock::now();
      }
      if (stopping_) return;
      commands.swap(queue_);
    }
    for (const Command& command : commands) laboratory_.apply(command);
    commands_done_ += commands.size();
    resting_ = false;

    if (laboratory_.playing() && Clock::now() >= due) {
      const double frame = 1 / laboratory_.runs().panes[0]->model().solver.frame_rate;
      laboratory_.advance();
      resting_ = laboratory_.at_rest();
      const Clock::time_point now = Clock::now();
      const double took = Seconds(now - stepped_).count();
      interval = interval == 0 ? frame : interval + std::min(0.5, 1.5 * std::max(took, interval)) * (took - interval);
      pace_ = frame / interval;
      stepped_ = now;
      due = std::max(due + std::chrono::duration_cast<Clock::duration>(Seconds(frame / laboratory_.speed())),
                     now - longest_debt);
    }
    publish();
    on_news_();
  }
}

}  // namespace wobble
