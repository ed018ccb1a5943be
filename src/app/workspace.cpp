#include "app/workspace.h"

#include "app/window.h"
#include "io/scene_files.h"

namespace wobble {

Workspace::Workspace(const Scene& scene, int threads) : runner_(scene, threads, Window::wake), news_(runner_.latest()) {
  greet_scene();
}

bool Workspace::refresh() {
  const std::shared_ptr<const Publication> old = std::exchange(news_, runner_.latest());
  if (snapshot().openings != old->snapshot.openings) greet_scene();
  if (snapshot().refusals != old->snapshot.refusals) notify(snapshot().refusal, true);
  if (!scene().has(selection))
    selection = scene().has({Section::body, 0}) ? TableId{Section::body, 0} : TableId{Section::world, 0};
  return news_ != old;
}

void Workspace::greet_scene() {
  const Table& compare = scene()[Section::compare];
  view = view_of(*frame().setup);
  show_plots = compare.choice("plot") > 0;
  if (show_plots) plot = static_cast<PlotKind>(compare.choice("plot") - 1);
  selection = {scene().all(Section::body).empty() ? Section::emitter : Section::body, 0};
  if (!scene().has(selection)) selection = {Section::world, 0};
}

void Workspace::notify(std::string text, bool error) {
  notice = {std::move(text), error, Publication::Clock::now() + std::chrono::seconds(error ? 12 : 4)};
}

bool Workspace::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::runtime_error& error) {
    notify(error.what(), true);
    return false;
  }
}

void Workspace::open(const std::string& file_or_name) {
  attempt([&] { send(command::Open{load_scene(file_or_name)}); });
}

}  // namespace wobble
