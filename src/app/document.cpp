#include "app/document.h"

#include <fmt/format.h>

#include "app/browser.h"
#include "app/workspace.h"
#include "io/data_table.h"
#include "io/input_file.h"
#include "io/meshes/mesh_file.h"
#include "io/save_scene.h"
#include "io/scene_files.h"
#include "scene/toml_writer.h"
#include "scene/words.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

bool only_tuned(const Scene& a, const Scene& b) {
  const auto only_live = [](const Table& x, const Table& y) {
    return x.difference(y).value_or(Effect::live) == Effect::live;
  };
  return std::ranges::all_of(repeating_sections, [&](Section section) {
    return std::ranges::equal(a.all(section), b.all(section), only_live);
  });
}

bool has_same_tables(const Scene& a, const Scene& b) {
  return std::ranges::all_of(repeating_sections,
                             [&](Section section) { return a.all(section).size() == b.all(section).size(); });
}

// What has been built from a built-in scene is no longer what that one's words describe.
void retitle(Scene& scene, const Scene& built_in, const std::string& title) {
  if (has_same_tables(scene, built_in)) return;
  Table& top = scene[Section::top];
  for (const std::string_view key : {"title", "description", "topic"}) {
    if (top.text(key) == built_in[Section::top].text(key)) top.reset(key);
  }
  if (!top.gives("title") && !title.empty()) top.set("title", title);
}

// The scene with the window's camera and panes.
Scene as_seen(const Workspace& workspace) {
  Scene scene = workspace.scene();
  const Camera& camera = workspace.view.camera;
  if (camera != camera_of(*workspace.frame().setup)) {
    const auto short_form = [](float value) { return std::stod(fmt::format("{}", value)); };
    Table& table = scene[Section::camera];
    table.set("target", glm::clamp(glm::dvec3(short_form(camera.target.x), short_form(camera.target.y),
                                              short_form(camera.target.z)),
                                   -1e6, 1e6));
    table.set("distance", std::min(short_form(camera.distance), 1e6));
    table.set("yaw", short_form(camera.yaw));
    table.set("pitch", short_form(camera.pitch));
  }
  const Variation& variation = workspace.view_state().variation;
  Table& compare = scene[Section::compare];
  compare.set("vary", variation.path.empty() ? Value(false) : Value(variation.path));
  compare.set("values", variation.path.empty() ? Value(false) : Value::list(variation.values));
  return scene;
}

std::string saved_notice(const Scene& scene, const fs::path& path) {
  std::string saved = "Saved " + path.string();
  if (own_models(scene).empty() || has_snapshot_ending(path)) return saved;
  return fmt::format("{}. It needs the files of its models too. To have it all in one file, end the name in {}.", saved,
                     snapshot_extension);
}

}  // namespace

Start as_document(Start start, const fs::path& file) {
  if (start.state.frame == 0 && is_snapshot_file(file) && has_snapshot_ending(file) &&
      start.state == start_of(start.scene).state)
    start.scene.file = fs::absolute(file);
  return start;
}

void Document::begin() {
  saved_ = workspace_.scene();
  source_ = saved_.file;
  file_ = wobble::is_built_in(saved_) ? fs::path() : source_;
  stamp_ = modified_time(file_);
  if (!file_.empty()) note_recent(file_);
  if constexpr (in_browser) {
    // The first scene is the one that the address names.
    address_is_link_ = workspace_.view_state().openings == 1 && browser::address_is_link();
    if (workspace_.view_state().openings > 1) browser::name_in_address(is_built_in() ? source_.stem().string() : "");
    kept_ = workspace_.view_state().scene;
  }
}

// A link's scene is kept among the built-in ones, under a name with no ending.
bool Document::is_built_in() const { return file_.empty() && wobble::is_built_in(saved_) && source_.has_extension(); }

// Taking a lesson that has no file of the user's changes its scene, and is no edit.
bool Document::modified() const {
  const bool only_taken =
      file_.empty() && !saved_.all(Section::step).empty() && has_same_tables(workspace_.scene(), saved_);
  return !only_taken && workspace_.scene() != saved_;
}

std::string Document::name() const {
  const std::string& title = workspace_.scene()[Section::top].text("title");
  if (!file_.empty()) return file_.filename().string();
  return title.empty() ? "Untitled" : title;
}

void Document::note_recent(const fs::path& path) {
  settings.note_recent(fs::absolute(path).lexically_normal().string());
  workspace_.attempt([&] { settings.save(); });
}

void Document::recover(bool any_file) {
  const std::optional<Scene> edits = recovery_.adopt(any_file ? std::nullopt : std::optional(source_));
  if (!edits) return;
  // Opened as it is on disk and then edited, so that one undo lets go of them.
  try {
    if (edits->file != source_) workspace_.send(command::Open{load_scene(edits->file.string())});
  } catch (const InputError&) {
    workspace_.send(command::Open{load_built_in("empty")});
  }
  workspace_.send(command::ReplaceScene{*edits});
  workspace_.send(command::Restart{});
  workspace_.notify("Your unsaved edits are back. Undo takes them away again.");
}

void Document::follow_file() {
  const fs::file_time_type stamp = modified_time(file_);
  // An editor may remove the file, or empty it, for a moment while saving.
  if (file_.empty() || stamp == stamp_ || stamp == fs::file_time_type::min()) return;
  if (const auto age = fs::file_time_type::clock::now() - stamp; std::chrono::abs(age) < std::chrono::milliseconds(100))
    return;
  stamp_ = stamp;
  workspace_.attempt([&] {
    const bool had_edits = modified();
    Scene scene = load_scene(file_.string());
    scene.file = fs::absolute(file_);
    saved_ = start_of(scene).scene;
    workspace_.send(command::EndGesture{});
    workspace_.send(command::ReplaceScene{std::move(scene)});
    workspace_.notify(fmt::format("Reloaded {}.{}", name(), had_edits ? " Undo brings back your unsaved edits." : ""));
  });
}

void Document::update() {
  follow_file();
  if (workspace_.busy() || ImGui::IsAnyMouseDown() ||
      std::exchange(kept_, workspace_.view_state().scene) == workspace_.view_state().scene)
    return;
  if constexpr (in_browser) {
    const std::optional<std::string> text = address_is_link_ ? link_text() : std::nullopt;
    if (address_is_link_) text ? browser::link_in_address(*text, false) : browser::name_in_address("");
  }
  if (!modified()) return recovery_.discard();
  workspace_.attempt([&] { recovery_.keep(as_seen(workspace_), source_); });
}

bool Document::has_unsaved_work() const {
  return modified() && !(file_.empty() && only_tuned(workspace_.scene(), saved_));
}

void Document::unless_edits_are_lost(bool tuning_counts, std::function<void()> action) {
  if (tuning_counts ? !modified() : !has_unsaved_work()) return action();
  waiting_ = std::move(action);
}

void Document::open(const std::string& file_or_name) {
  if (is_mesh_file(file_or_name) && !is_snapshot_file(file_or_name)) {
    models_.emplace_back(file_or_name);
    return;
  }
  unless_edits_are_lost(false, [this, file_or_name] {
    if (is_snapshot_file(file_or_name) && fs::exists(file_or_name)) note_recent(file_or_name);
    workspace_.send(command::Load{[=] {
      return is_snapshot_file(file_or_name) ? as_document(read_snapshot(file_or_name), file_or_name)
                                            : start_of(load_scene(file_or_name));
    }});
  });
}

void Document::open_dropped(std::span<const std::string> files) {
  const auto is_scene = [](const fs::path& file) {
    return has_snapshot_ending(file) || lower_case(file.extension().string()) == ".toml";
  };
  if (const auto scene = std::ranges::find_if(files, is_scene); scene != files.end()) return open(*scene);
  if (std::ranges::none_of(files, is_mesh_file))
    return is_data_file(files.front()) ? workspace_.fitting.open(files.front()) : open(files.front());
  for (const std::string& file : files) {
    if (is_mesh_file(file)) open(file);
  }
}

void Document::choose_and_open() {
  workspace_.chooser.ask({"Open a scene or a snapshot",
                          false,
                          {".toml", std::string(snapshot_extension)},
                          "",
                          [this](const fs::path& path) { open(path.string()); }});
}

void Document::choose_and_import() {
  workspace_.chooser.ask(
      {"Import a model", false, {mesh_extensions.begin(), mesh_extensions.end()}, "", [this](const fs::path& path) {
         open(path.string());
       }});
}

void Document::write(const fs::path& path, const std::function<void()>& then) {
  Scene scene = as_seen(workspace_);
  if (is_built_in()) retitle(scene, saved_, decode_text(path.stem().string(), path.string()));
  if (!workspace_.attempt([&] { save_scene(scene, path); })) return;
  source_ = file_ = path;
  stamp_ = modified_time(path);
  saved_ = workspace_.scene();
  if (std::exchange(saved_[Section::top], scene[Section::top]) != scene[Section::top])
    workspace_.send(command::Edit{[top = scene[Section::top]](Scene& own, const Frame&) { own[Section::top] = top; }});
  recovery_.discard();
  workspace_.notify(saved_notice(scene, path));
  note_recent(path);
  if (then) then();
}

// A download is one file, so in a browser a scene's own models must go inside it.
void Document::save(const std::function<void()>& then) {
  const bool leaves_models = in_browser && !has_snapshot_ending(file_) && !own_models(as_seen(workspace_)).empty();
  file_.empty() || leaves_models ? save_as(then) : write(file_, then);
}

void Document::save_as(const std::function<void()>& then) {
  std::vector<std::string> endings{".toml", std::string(snapshot_extension)};
  const bool has_models = !own_models(as_seen(workspace_)).empty();
  if (has_snapshot_ending(file_) || (has_models && (in_browser || file_.empty()))) std::swap(endings[0], endings[1]);
  if (has_models && in_browser) endings.pop_back();
  const std::string title = endings[0] == snapshot_extension ? "Save the scene with its models" : "Save the scene";
  const std::string stem = file_.empty() ? "scene" : file_.stem().string();
  workspace_.chooser.ask(
      {title, true, endings, stem + endings[0], [this, then](const fs::path& path) { write(path, then); }});
}

void Document::save_snapshot() {
  Scene scene = workspace_.frame().scene();
  scene[Section::camera] = as_seen(workspace_)[Section::camera];
  scene[Section::compare] = Table(Section::compare);
  const auto store = [this, scene, frame = workspace_.runs().panes[0]](const fs::path& path) {
    if (!workspace_.attempt([&] { write_snapshot(path, scene, frame->state); })) return;
    workspace_.notify("Saved " + path.string());
    note_recent(path);
  };
  workspace_.chooser.ask({"Save this moment", true, {std::string(snapshot_extension)}, "moment.wobble", store});
}

std::optional<std::string> Document::link_text() const {
  // As among the built-in scenes, whose meshes the receiver has too.
  Scene scene = as_if_saved_in(as_seen(workspace_), built_in_path("link"));
  if (is_built_in()) retitle(scene, saved_, "");
  return own_models(scene).empty() ? std::optional(scene_to_toml(scene)) : std::nullopt;
}

void Document::copy_link() {
  const std::optional<std::string> text = link_text();
  if (!text)
    return workspace_.notify("A link cannot hold your own models or textures. Save a snapshot, and send that.", true);
  if constexpr (in_browser) browser::link_in_address(*text, true);
  address_is_link_ = true;
  workspace_.notify("The link is copied. The address bar has it too, and follows your edits.");
}

void Document::quit() {
  unless_edits_are_lost(true, [this] {
    recovery_.discard();
    workspace_.quitting = true;
  });
}

}  // namespace wobble
