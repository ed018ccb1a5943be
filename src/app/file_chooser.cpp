#include "app/file_chooser.h"

#include <algorithm>
#include <utility>

#include "app/browser.h"
#include "app/widgets.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

void FileChooser::ask(FileRequest request) {
  if (asking()) return;
  if constexpr (in_browser) {
    if (!request.saving) return browser::ask_for_files();
  }
  request_ = std::move(request);
  name_ = request_.suggested_name;
  replacing_.clear();
  std::error_code ignored;
  enter(folder_.empty() ? fs::current_path(ignored) : folder_);
  start_helper();
  open_ = !helper_;
}

void FileChooser::cancel() {
  open_ = false;
  helper_.reset();
}

void FileChooser::start_helper() {
  if (environment("WOBBLE_OWN_DIALOGS")) return;
  std::string patterns;
  for (const std::string& extension : request_.extensions) patterns += " *" + extension;
  const std::string start = (folder_ / name_).string();
  if (program_exists("zenity")) {
    std::vector<std::string> words{"zenity", "--file-selection", "--title=" + request_.title, "--filename=" + start,
                                   "--file-filter=" + patterns.substr(1)};
    if (request_.saving) words.insert(words.end(), {"--save", "--confirm-overwrite"});
    helper_ = std::make_unique<Process>(words);
  } else if (program_exists("kdialog")) {
    helper_ = std::make_unique<Process>(std::vector<std::string>{
        "kdialog", "--title", request_.title, request_.saving ? "--getsavefilename" : "--getopenfilename", start,
        patterns.substr(1)});
  }
}

void FileChooser::enter(const fs::path& folder) {
  folder_ = (folder / "").lexically_normal();
  entries_.clear();
  std::error_code error;
  for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    std::error_code ignored;
    if (name.starts_with('.')) continue;
    if (entry->is_directory(ignored)) {
      entries_.push_back(name + '/');
    } else if (has_ending(entry->path())) {
      entries_.push_back(name);
    }
  }
  std::ranges::sort(entries_, {},
                    [](const std::string& name) { return std::pair(!name.ends_with('/'), lower_case(name)); });
  if (folder_ != folder_.root_path()) entries_.insert(entries_.begin(), "../");
}

void FileChooser::finish(const fs::path& path) {
  cancel();
  folder_ = path.parent_path();
  const auto then = std::move(request_.then);
  then(path);
}

// A dot in a name such as "lab 1.2" is no ending.
bool FileChooser::has_ending(const fs::path& path) const {
  return std::ranges::count(request_.extensions, lower_case(path.extension().string())) > 0;
}

void FileChooser::accept() {
  if (in_browser) std::ranges::replace(name_, '/', '_');
  fs::path path = folder_ / name_;
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    name_ = request_.suggested_name;
    return enter(path);
  }
  if (request_.saving && !has_ending(path)) path += request_.extensions.front();
  if (request_.saving && !in_browser && fs::exists(path, ignored) && std::exchange(replacing_, name_) != name_) return;
  finish(path);
}

std::optional<std::string> FileChooser::draw_folder() const {
  ui::paragraph(folder_.string());
  std::optional<std::string> clicked;
  ui::begin_list("entries", -2 * ImGui::GetFrameHeightWithSpacing(), theme::panel);
  for (const std::string& entry : entries_) {
    if (ui::selectable(entry, entry == name_)) clicked = entry;
  }
  ImGui::EndChild();
  return clicked;
}

void FileChooser::draw_dialog() {
  ui::title(request_.title);
  const std::optional<std::string> clicked = in_browser ? std::nullopt : draw_folder();
  if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1);
  bool accepted = ui::text_field("file name", name_, "A name or a path",
                                 ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  const bool warned = !name_.empty() && replacing_ == name_;
  const char* verb = !request_.saving ? "Open this" : in_browser ? "Download" : "Save here";
  accepted = ui::button(warned ? "Replace" : verb, {}, true) || accepted;
  ImGui::SameLine();
  if (ui::button("Cancel")) cancel();
  ImGui::SameLine();
  if (warned) ui::text("That file exists.", theme::caution);

  if (clicked && clicked->ends_with('/')) return enter(folder_ / *clicked);
  if (clicked) accepted = std::exchange(name_, *clicked) == *clicked;
  if (accepted && !name_.empty()) accept();
}

void FileChooser::draw() {
  if (helper_ && helper_->finished()) {
    const ProcessResult result = helper_->wait();
    helper_.reset();
    fs::path path = result.output.substr(0, result.output.rfind('\n'));
    if (result.status == 0 && request_.saving && !has_ending(path)) {
      // The helper has not checked the completed name, so the dialog here takes over if that exists.
      enter(path.parent_path());
      name_ = path.filename().string();
      open_ = true;
      accept();
    } else if (result.status == 0) {
      finish(path);
    } else {
      open_ = result.status != 1;  // 1 is a cancel. Anything else means the helper does not work.
    }
  }
  if (!ui::begin_dialog("files", open_, in_browser ? glm::vec2(420, 0) : glm::vec2(560, 460))) return;
  draw_dialog();
  ImGui::EndPopup();
}

}  // namespace wobble
